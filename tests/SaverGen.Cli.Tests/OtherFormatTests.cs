using System.Text;

namespace SaverGen.Cli.Tests;

/// <summary>ARFF, and the formats that are refused by their name.</summary>
public sealed class OtherFormatTests : DataTest
{
    internal const string Arff =
        "% A comment\n@RELATION 'a test'\n\n@attribute c numeric\n@ATTRIBUTE 'b b' REAL % cm\n@attribute a {7,1.5}\n"
        + "@attribute kind{up,'it\\'s down'}\n@data\n";

    private string Model => Line(["up", "it's down"], ["a", "b b", "c"]);

    [Theory]
    [InlineData("0,2,7,up\n3,0,1.5,'it\\'s down'\n")]
    [InlineData("% first\r\n0 , 2 , '7' , up % why\r\n\r\n3\t0\t1.5\t\"it's down\", {5}")]
    [InlineData("{1 2}\n{0 3, 2 1.5, 3 \"it's down\"}, {0.5}\n")]
    public void Arff_is_read_dense_or_sparse(string rows) =>
        Assert.Equal(["up: 7 2 0", "it's down: 1.5 0 3"], Read(Model, Arff + rows).Lines);

    [Fact]
    public void Arffs_last_nominal_attribute_is_the_label() =>
        Assert.Equal(
            ["0: 1 5 6", "1: 0 7 8"],
            Read(
                Line(["1", "0"]),
                "@relation r\n@attribute a real\n@attribute b real\n@attribute c real\n@attribute d {0,1}\n@data\n1,5,6,0\n0,7,8,1\n"
            ).Lines
        );

    [Theory]
    [InlineData(Arff + "0,2,7,up\n\n0,?,7,up\n", "(11)", "column 2 ('b b') is '?'")]
    [InlineData(Arff + "0,2,7,up\n0,,7,up\n", "(10)", "is empty")]
    [InlineData(Arff + "0,2,7,up\n0,2,up\n", "(10)", "3 columns")]
    [InlineData(Arff + "0,2,7,'up\n", "(9)", "never closed")]
    [InlineData(Arff + "{2 7, 1 2}\n", "(9)", "rising index")]
    [InlineData(Arff + "{1 2\n", "(9)", "closing brace")]
    [InlineData(Arff + "0,2,7,up}\n", "(9)", "brace")]
    [InlineData(Arff, ":", "no samples")]
    [InlineData("@relation r\n@attribute bag relational\n", "(2)", "multi-instance")]
    [InlineData("@relation r\n@attribute a real\n", "(2)", "before its @data")]
    public void Bad_arff_names_its_line(string text, string place, string cause) =>
        Run("predict", Model, Data(text)).Refused("data.csv" + place, cause);

    [Theory]
    [InlineData("PAR1\u0015\u0004", "Parquet")]
    [InlineData("\u0093NUMPY\u0001\0", "NumPy")]
    [InlineData("\u0089HDF\r\n", "HDF5")]
    [InlineData("MATLAB 5.0 MAT-file, Platform", "MATLAB")]
    [InlineData("\u00D0\u00CF\u0011\u00E0", "Excel")]
    [InlineData("\u0080\u0004\u0095", "pickle")]
    [InlineData("X\n\0\0\0\u0003", ".rds")]
    [InlineData("BZh91AY&SY", "bzip2")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n1 3 1\n1 1 0.5\n", "Matrix Market")]
    [InlineData("[0.1, 0.2, 0.3]\n", "JSON")]
    [InlineData("<table>\n<tr><td>1</td></tr>", "HTML")]
    [InlineData("| a | b | c |\n|---|---|---|\n| 1 | 2 | 3 |\n", "Markdown")]
    [InlineData("version https://git-lfs.github.com/spec/v1\nsize 12\n", "Git LFS")]
    [InlineData("savergen-model 1\nfeatures 3\n", "a model")]
    [InlineData("ovo 2 2\nrbf 1\n", "a model")]
    public void A_format_that_is_not_read_is_named(string bytes, string name)
    {
        string other = Files.Write("other", Encoding.Latin1.GetBytes(bytes));
        Run("predict", Line(), other).Refused("other:", name);
        Run("verify", Line(), Data(FourRows), "--regions", other).Refused("other:", name);
        Run("verify", Line(), Data(FourRows), "--feature-radii", other).Refused("other:", name);
    }
}
