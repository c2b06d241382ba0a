namespace SaverGen.Formats.Tests;

public class SaverTests
{
    [Fact]
    public void Reads_every_field()
    {
        SvmModel model = Texts.Read(Examples.Saver);

        Assert.Equal(["cat", "dog", "eel"], model.Header.Labels);
        Assert.Equal(new Kernel(KernelKind.Polynomial, Gamma: 1, Coef0: 0.5, Degree: 3), model.Header.Kernel);
        Assert.Equal(new DecisionRule(Scheme.OneVsOne, ZeroGoesToFirst: true, TiesAreDraws: true), model.Header.Rule);
        Assert.Equal(
            [
                [1, 0],
                [0, 2],
                [3, 4],
                [5, 6],
            ],
            model.Vectors.Dense(model.Header.FeatureCount)
        );
        Assert.Equal(
            [
                [11, -21, -31, 0],
                [12, 0, 0, -41],
                [0, 22, 0, -42],
            ],
            model.Coefficients.Dense(4)
        );
        Assert.Equal([0.25, -0.5, 0.75], model.Biases);
        Assert.Empty(model.Header.Notes);
    }

    [Fact]
    public void Takes_line_breaks_anywhere() =>
        Assert.Equal(
            Texts.Write(Texts.Read(Examples.Saver)),
            Texts.Write(Texts.Read(Examples.Saver.With("\n", "\t").With(" ", "\r\n") + "\n"))
        );

    [Theory]
    [InlineData("ovo", "ovr", 1, "only one-vs-one")]
    [InlineData("ovo 2", "ovo 0", 1, "no features")]
    [InlineData("ovo 2", "ovo 2000000000", 1, "the limit is 16,777,216")]
    [InlineData("2 3\n", "2 1001\n", 1, "the limit is 1,000")]
    [InlineData("2 3\n", "2 1\n", 1, "at least 2 classes")]
    [InlineData("polynomial", "sigmoid", 2, "Expected a kernel")]
    [InlineData("3.0", "2.5", 2, "the degree (a whole number")]
    [InlineData("polynomial 3.0 0.5", "rbf -1", 2, "cannot be negative")]
    [InlineData("dog", "cat", 4, "'cat' appears twice")]
    [InlineData("dog", "d\uFFFDg", 4, "not valid UTF-8")]
    [InlineData("dog 2", "dog 2000000000", 4, "the limit is 16,777,216")]
    [InlineData("dog 2", "dog 16777216", 4, "the limit is 16,777,216")]
    [InlineData("dog 2", "dog 3", 12, "the file ends")]
    [InlineData("dog 2", "dog 1", 11, "follows the last bias")]
    [InlineData("3 4", "3 nan", 10, "'nan' is not a finite number")]
    public void Refuses(string old, string replacement, int line, string cause) =>
        Texts.AssertRefused(Examples.Saver.With(old, replacement), line, cause);

    [SkippableFact]
    public void Reads_a_published_model_from_its_archive()
    {
        string path = Directory
            .GetFiles(Repository.Reference("saver-data"), "rbf-1k.dat.zip", SearchOption.AllDirectories)
            .Single(file => !file.Contains("fashion", StringComparison.OrdinalIgnoreCase));

        SvmModel model = ModelFile.Read(path, null, null, false);

        Assert.Equal((784, 900, 0.05), (model.Header.FeatureCount, model.Vectors.RowCount, model.Header.Kernel.Gamma));
        Assert.Equal((0.0296374416187, 0.133579653928), (model.Coefficients.Values[0], model.Biases[44]));
    }
}
