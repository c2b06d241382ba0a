using SaverGen.Cli.Data;

namespace SaverGen.Cli.Tests;

/// <summary>Headers of numbers, as pandas and R write for columns that have no names.</summary>
public sealed class NumberedHeaderTests : DataTest
{
    private const string Fractions = "0.5,0.25,0.125,0\n0.75,0.5,0.25,1\n0.25,0.75,0.5,0\n",
        WholeNumbers = "34,120,7,0\n51,140,9,1\n29,110,8,0\n";

    private string Three => Line(["1", "0"]);

    private string Four => Files.Write("four", TinyRbf.Replace("-1 2:1", "-1 4:1", StringComparison.Ordinal));

    [Theory]
    [InlineData("0,1,2,3,0", "{0},{1}")]
    [InlineData("0,1,2,3,0.1", "{0},{1}")]
    [InlineData("0,1,2,3,4", "{0},{1}")]
    [InlineData("0,1,2,3,y", "{0},{1}")]
    [InlineData("\"0\",\"1\",\"2\",\"3\",\"0\"", "{0},{1}")]
    [InlineData("A title\n0,1,2,3,0", "{0},{1}")]
    [InlineData("0,0,1,2,3", "{1},{0}")]
    [InlineData("4,0,1,2,3", "{1},{0}")]
    [InlineData(",0,1,2,3,0", "{2},{0},{1}")]
    [InlineData(",0,2,5,7,0", "{2},{0},{1}")]
    [InlineData("Unnamed: 0,0,1,2,3,4", "{2},{0},{1}")]
    [InlineData("\"\",\"1\",\"2\",\"3\",\"4\",\"5\"", "\"{2}\",{0},{1}")]
    public void A_sure_header_is_no_sample(string header, string layout)
    {
        string Row(int label, int index) => string.Format(null, layout, "0.5,0.25,0.75,0.125", label, index) + "\n";
        ProcessResult result = Read(Four, header + "\n" + Row(1, 7) + Row(-1, 3) + Row(1, 12));
        Assert.Equal(["1: 0.5 0.25 0.75 0.125", "-1: 0.5 0.25 0.75 0.125", "1: 0.5 0.25 0.75 0.125"], result.Lines);
        Assert.Contains("pass --header no if it is a sample", result.Error);
    }

    [Theory]
    [InlineData(",0,1,2\n0,5,6,7\n1,8,9,4\n")]
    [InlineData("\t0\t1\t2\n0\t5\t6\t7\n1\t8\t9\t4\n")]
    [InlineData(";0;1;2\n41;5;6;7\n17;8;9;4\n")]
    public void An_unnamed_index_shows_a_header(string text) => Assert.Equal([": 5 6 7", ": 8 9 4"], Read(Three, text).Lines);

    [Theory]
    [InlineData("0,1,2,0\n" + Fractions)]
    [InlineData("0,1,2,y\n" + Fractions)]
    [InlineData("1,2,3,0\n" + Fractions)]
    [InlineData("0,4,9,0\n" + Fractions)]
    [InlineData("2,0,1,0\n" + Fractions)]
    [InlineData("0,1,2,0\n" + WholeNumbers)]
    [InlineData("0.0,1.0,2.0,3.0\n" + Fractions)]
    [InlineData("0,1,2,3\n" + WholeNumbers)]
    public void A_row_that_may_be_either_needs_the_flag(string text)
    {
        string[] command = ["predict", Three, Data(text), "--label", "last"];
        Run(command).Refused("data.csv(1)", "--header yes or --header no");
        Assert.Equal(3, Json([.. command, "--header", "yes"]).Samples().Length);
        Assert.Equal(4, Json([.. command, "--header", "no"]).Samples().Length);
    }

    [Theory]
    [InlineData("0,1,0,1\n1,0,0,0\n0,0,1,1\n1,1,0,0\n")]
    [InlineData("0,1,2,0\n2,1,0,1\n1,0,3,0\n0,2,2,1\n")]
    [InlineData("1,2,3,0\n" + WholeNumbers)]
    [InlineData("0,0,0,0\n" + Fractions)]
    [InlineData("0,1,2.5,0\n" + Fractions)]
    public void An_ordinary_first_row_stays_a_sample(string text) =>
        Assert.Equal(4, Read(Three, new DataSettings(Data(text)) { Label = "last" }).Lines.Length);

    [Theory]
    [InlineData(",1,2,0\n" + Fractions)]
    [InlineData(",1,2,0\n" + WholeNumbers)]
    public void A_sample_that_lacks_its_first_value_is_no_header(string text) =>
        Run("predict", Three, Data(text), "--label", "last").Refused("data.csv(1)", "column 1 is empty");

    [Fact]
    public void A_flag_counts_columns_from_1_and_warns_of_a_name_that_is_that_number()
    {
        string data = Data("0,0,1,2,3\n1,0.5,0.5,0.5,0.5\n-1,0.5,0.5,0.5,0.5\n1,0.5,0.5,0.5,0.5\n");
        ProcessResult result = Read(Four, new DataSettings(data) { Label = "1" });
        Assert.Equal("-1: 0.5 0.5 0.5 0.5", result.Lines[1]);
        Assert.Contains("--label 1 is one column's name and another's number, and is taken for column 1 ('0')", result.Error);
    }

    [Fact]
    public void The_flags_that_an_error_offers_choose_the_columns_that_it_says()
    {
        string[] command = ["predict", Three, Data("0,1,2,3\n1,5,6,0\n0,7,8,1\n"), "--header", "yes"];
        Run(command).Refused("--label 0 for features by position from columns 2-4");
        Assert.Equal(["1", "0"], Json([.. command, "--label", "0"]).Each("label"));
    }
}
