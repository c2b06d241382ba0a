using SaverGen.Formats.Onnx;

namespace SaverGen.Formats.Tests;

/// <summary>What only some formats have must survive conversion and the generator too.</summary>
public class ConvertedModelTests
{
    [Theory]
    [InlineData("two rows")]
    [InlineData("column transformer")]
    [InlineData("ML.NET binary")]
    public void ONNX_predicts_alike_when_compiled(string graph) =>
        AssertCompilesAlike(OnnxReader.Read(Graphs.Supported[graph]().Build(), "m"));

    [Fact]
    public void A_bias_feature_and_a_range_file_predict_alike_when_compiled() =>
        AssertCompilesAlike(Texts.Read(Examples.LibLinear, Texts.WithRange(Examples.Range + "4 0 1\n")));

    [Fact]
    public void The_manuals_example_is_a_model()
    {
        string example = File.ReadAllText(Repository.PathOf("docs/formats.md"))
            .Split("```\n")
            .Single(block => block.StartsWith(NativeFormat.Signature, StringComparison.Ordinal));

        Assert.Equal(
            ["setosa", "versicolor"],
            Points.Predict(
                Texts.Read(example),
                [
                    [4.8, 3.4],
                    [6.1, 2.8],
                ]
            )
        );
    }

    private static void AssertCompilesAlike(SvmModel model)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("converted.svm", Texts.Write(model));
        double[][] points = Points.Near(model);

        Assert.All(["unrolled", "tables"], strategy =>
            Points.AssertSameLabels(Points.Predict(model, points), Compiler.Compile(path, strategy).Predict(points))
        );
    }
}
