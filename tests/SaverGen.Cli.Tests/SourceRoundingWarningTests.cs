namespace SaverGen.Cli.Tests;

public class SourceRoundingWarningTests : CommandTest
{
    // The weight is 1, and LIBSVM reaches it as the difference of two products near 10^17, which are 16 apart.
    private const string Unscaled =
        "svm_type c_svc\nkernel_type linear\nnr_class 2\ntotal_sv 2\nrho 300000000\nlabel 1 -1\nnr_sv 1 1\nSV\n"
        + "1 1:300000001\n-1 1:300000000\n";

    [Theory]
    [InlineData("verify", "--linf", "0.01,0.5")]
    [InlineData("radius", "--max", "1")]
    public void An_unscaled_model_gets_the_count_and_the_cure(string command, string flag, string radius)
    {
        string model = Files.Write("m.model", Unscaled),
            converted = Path.ChangeExtension(model, "svm"),
            data = Data("1,300100000\n1,300000001\n-1,300000000\n");
        Run("convert", model, converted).Succeeded();
        foreach (string path in new[] { model, converted })
        {
            string error = Run(command, path, data, flag, radius).Succeeded().Error;
            Assert.Contains("warning: LIBSVM computes this model in double precision", error);
            Assert.Contains("1 of 2 robust samples (the first is sample 1)", error);
            Assert.Contains("Scale the features", error);
            Assert.Contains("LIBSVM computes", Json(command, path, data, flag, radius).GetProperty("summary").GetRawText());
        }
    }

    [Theory]
    [InlineData("iris-linear.model", "iris.csv")]
    [InlineData("iris-poly.model", "iris.csv")]
    [InlineData("wine-rbf.model", "wine.csv")]
    public void A_well_scaled_model_gets_no_warning(string model, string data) =>
        Assert.DoesNotContain("warning", Run("verify", Sample(model), Sample(data), "--linf", "0").Succeeded().Error);
}
