namespace SaverGen.Formats.Tests;

public class LabelNamingTests
{
    [Theory]
    [InlineData("2 1", "a,b", "b|a")]
    [InlineData("1 -1", "no, yes", "yes|no")]
    [InlineData("10 9", "a;b", "b|a")]
    [InlineData("3 2", "a,b,c", "c|b")]
    [InlineData("2 1", "2,1", "1|2")]
    [InlineData("2 1", "<=50K,>50K", ">50K|<=50K")]
    [InlineData("1 -1", "-1 = <=50K, +1.0=>50K", ">50K|<=50K")]
    [InlineData("1 10", "10=ten,1=one", "one|ten")]
    [InlineData("1 2", "\"a, \"\"b\"\"\",c;d", "a, \"b\"|c;d")]
    public void Names_go_to_the_labels_by_value_and_not_by_the_files_order(string labels, string names, string expected)
    {
        SvmModel model = Texts.Read(Model(labels), Named(names));

        Assert.Equal(expected.Split('|'), model.Header.Labels);
        Assert.Equal(model.Header.Labels, Texts.Read(Texts.Write(model)).Header.Labels);
    }

    [Theory]
    [InlineData("1 2", "a", "2 labels, but the list of names has 1")]
    [InlineData("0 1", "a,b,c", "2 labels, but the list of names has 3")]
    [InlineData("1 2", "a,a", "Two labels are given the name 'a'")]
    [InlineData("1 2", "a,", "The label '2' is given no name")]
    [InlineData("1 2", "1=a", "The label '2' is given no name")]
    [InlineData("1 2", "1=a,3=b", "'3=b' is not LABEL=NAME")]
    [InlineData("1 2", "1=a,1=b,2=c", "'1=b' is not LABEL=NAME")]
    public void Refuses_names_that_do_not_fit(string labels, string names, string cause) =>
        Texts.AssertRefused(Model(labels), 0, cause, Named(names));

    [Fact]
    public void Notes_a_name_that_no_label_has() =>
        Assert.Contains("never answers 'a'", Assert.Single(Texts.Read(Model("2 3"), Named("a,b,c")).Header.Notes));

    [Fact]
    public void Labels_of_text_are_named_in_pairs()
    {
        string text = Texts.Write(Texts.Read(Model("1 2"), Named("<=50K,>50K")));

        Assert.Equal(["low", "high"], Texts.Read(text, Named(">50K=high,<=50K=low")).Header.Labels);
        Texts.AssertRefused(text, 0, "LABEL=NAME", Named("low,high"));
    }

    [Fact]
    public void A_quote_must_be_closed() => Assert.Null(LabelNaming.Split("\"a,b"));

    private static ReadOptions Named(string names) => new() { LabelNames = LabelNaming.Split(names) };

    private static string Model(string labels) =>
        $"svm_type c_svc\nkernel_type linear\nnr_class 2\ntotal_sv 2\nrho 0\nlabel {labels}\nnr_sv 1 1\nSV\n1 1:1\n-1 1:-1\n";
}
