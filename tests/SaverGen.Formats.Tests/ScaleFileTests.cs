namespace SaverGen.Formats.Tests;

/// <summary>The files of R's e1071. SaverGen.Cli.Tests compares them with R itself.</summary>
public class ScaleFileTests
{
    private const string Model =
        "svm_type c_svc\nkernel_type rbf\ngamma 1\nnr_class 2\ntotal_sv 2\nrho 0\nlabel 2 1\nnr_sv 1 1\nSV\n"
        + "1 1:-1.5 2:1\n-1 1:1 2:-2\n";

    [Theory]
    [InlineData("10 4\n-1e+05 0.5\n0 1\n")]
    [InlineData("10 4\r\n\r\n-100000\t0.5\r\n0 1\r\n")]
    public void Subtracts_each_centre_and_divides_by_each_scale(string scales)
    {
        ModelHeader header = Texts.Read(Model, Texts.WithRange(scales)).Header;

        Assert.Equal([2, 6, 7], header.Map.Apply([18, -99_997, 7], new double[3]).ToArray());
        Assert.Equal(Dimension.Stated, header.Dimension);
        Assert.Empty(header.Notes);
    }

    [Theory]
    [InlineData("", 0, "The file is empty")]
    [InlineData("10 4\n", 0, "1 line, but the model has 2 features")]
    [InlineData("10 4\n3\n", 2, "Expected the column's scale")]
    [InlineData("10 4\n3 NA\n", 2, "'NA' is not a finite number")]
    [InlineData("10 4\n3,5 1\n", 2, "Decimals are written with a point")]
    [InlineData("10 0\n3 1\n", 1, "above zero")]
    [InlineData("1 10 4\n2 3 1\n", 1, "a centre and a scale on each line")]
    public void Refuses_in_the_scale_files_name(string scales, int line, string cause) =>
        Assert.Equal("r", Texts.AssertRefused(Model, line, cause, Texts.WithRange(scales)).FileName);

    [Fact]
    public void Notes_a_last_line_that_may_be_cut_off() =>
        Assert.Contains("scale file does not end", Assert.Single(Texts.Read(Model, Texts.WithRange("1 2\n3 4")).Header.Notes));

    [Theory]
    [InlineData("label 2 1", "label 2 1", true)]
    [InlineData("label 2 1", "label 1 -1", false)]
    [InlineData("1:-1.5 2:1\n-1 1:1 2:-2", "1:-1 2:1\n-1 1:1 2:-1", false)]
    [InlineData("1:-1.5 2:1\n-1 1:1 2:-2", "1:5.1 2:3\n-1 1:6 2:2", false)]
    public void Notes_a_model_that_seems_to_lack_its_scale_file(string old, string replacement, bool notes) =>
        Assert.Equal(notes, Texts.Read(Model.Replace(old, replacement)).Header.Notes.Any(note => note.Contains("e1071")));

    [Fact]
    public void A_one_class_models_labels_of_zero_mean_nothing()
    {
        string text = Model.With("c_svc", "one_class").With("label 2 1\nnr_sv 1 1", "label 0 0\nnr_sv 0 0");
        ModelHeader header = Texts.Read(text, Texts.WithRange("0 1\n0 1\n")).Header;

        Assert.Equal(["1", "-1"], header.Labels);
        Assert.Empty(header.Notes);
    }
}
