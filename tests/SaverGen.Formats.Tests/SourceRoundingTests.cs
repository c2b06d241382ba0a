using SaverGen.Formats.Onnx;

namespace SaverGen.Formats.Tests;

/// <summary>The estimate of another library's rounding, against that library itself.</summary>
public class SourceRoundingTests
{
    private const int Vectors = 40;

    [Theory]
    [InlineData("LINEAR", 1e3)]
    [InlineData("POLY", 300)]
    [InlineData("RBF", 2e6)]
    [InlineData("weights", 1e6)]
    public void Each_label_that_ONNX_Runtime_changes_is_in_doubt_after_converting_and_compiling_too(string kind, double offset)
    {
        (byte[] graph, double[][] points) = Unscaled(kind, offset);
        string[] theirs = OnnxPeer.Predict(graph, "label", points);
        using Scratch scratch = new();
        using StringWriter converted = new();
        ModelFile.Write(OnnxReader.Read(graph, "m"), converted);
        SvmVerifier loaded = SvmVerifier.From(OnnxReader.Read(graph, "m"));

        bool[] inDoubt = InDoubt(loaded, points);
        int[] changed = [.. Enumerable.Range(0, points.Length).Where(k => theirs[k] != loaded.Predict(points[k]))];
        Assert.NotEmpty(changed);
        Assert.All(changed, k => Assert.True(inDoubt[k]));
        Assert.Contains(false, inDoubt);
        Assert.Equal(inDoubt, InDoubt(Compiler.Compile(scratch.Write("m.svm", converted.ToString()), "tables"), points));
    }

    [Theory]
    [InlineData("LINEAR")]
    [InlineData("POLY")]
    [InlineData("RBF")]
    [InlineData("SIGMOID")]
    [InlineData("weights")]
    public void A_well_scaled_model_leaves_no_doubt(string kind)
    {
        (byte[] graph, double[][] points) = Unscaled(kind, offset: 0);
        Assert.DoesNotContain(true, InDoubt(SvmVerifier.From(OnnxReader.Read(graph, "m")), points));
    }

    [Theory]
    [InlineData("RBF", false)]
    [InlineData("POLY", false)]
    [InlineData("SIGMOID", false)]
    [InlineData("LINEAR", false)]
    [InlineData("RBF", true)]
    [InlineData("LINEAR", true)]
    public void Each_label_that_a_scaler_changes_by_rounding_is_in_doubt(string kernel, bool projects)
    {
        // A MinMaxScaler multiplies first, so it rounds a number near 100,000 that it then all but cancels.
        SklearnGraph graph = new();
        string product = graph.Op("Mul", $"{PipelineGraphs.Numbers(graph)} {graph.Floats(0.01f)}"),
            scaled = graph.Op("Add", $"{product} {graph.Floats(-1e5f)}");
        byte[] bytes = graph.Builder.AddSvm(projects ? graph.Pca(scaled, 4, 4) : scaled, "label", kernel, 3)
            .Output("label", global::Onnx.TensorProto.Types.DataType.Int64)
            .Build();
        Random random = new(1);
        double[][] points = [.. Enumerable.Range(0, 4000).Select(_ => new int[4].Select(_ => 1e7 + random.Next(-200, 200)).ToArray())];
        SvmVerifier verifier = SvmVerifier.From(OnnxReader.Read(bytes, "m"));

        string[] theirs = OnnxPeer.Predict(bytes, "label", points);
        bool[] inDoubt = InDoubt(verifier, points);
        int[] changed = [.. Enumerable.Range(0, points.Length).Where(k => theirs[k] != verifier.Predict(points[k]))];
        Assert.NotEmpty(changed);
        Assert.All(changed, k => Assert.True(inDoubt[k]));
        Assert.InRange(inDoubt.Count(doubt => doubt), 1, points.Length / 2);
    }

    [Fact]
    public void A_dual_sum_in_double_precision_is_in_doubt_where_it_cancels()
    {
        // The weight is 1, and LIBSVM reaches it as the difference of two products near 10^17, which are 16 apart.
        const string Model = "svm_type c_svc\nkernel_type linear\nnr_class 2\ntotal_sv 2\nrho 300000000\nlabel 1 -1\nnr_sv 1 1\nSV\n";
        using Scratch scratch = new();
        string path = scratch.Write("m.model", Model + "1 1:300000001\n-1 1:300000000\n");
        double[][] points = [[300000001], [300100000]];
        Assert.True((300000001 * points[0][0]) - (300000000 * points[0][0]) - 300000000 <= 0);
        foreach (SvmVerifier verifier in new[] { SvmVerifier.Load(path), Compiler.Compile(path) })
        {
            Assert.Equal("1", verifier.Predict(points[0]));
            Assert.Equal([true, false], InDoubt(verifier, points));
        }
    }

    private static bool[] InDoubt(SvmVerifier verifier, double[][] points) =>
        Array.ConvertAll(points, point => verifier.SourceMayDisagree(point, verifier.PredictIndex(point)));

    /// <summary>
    /// Two classes around a point far from the origin, with a boundary through it, and samples near and far from that.
    /// </summary>
    private static (byte[] Graph, double[][] Points) Unscaled(string kind, double offset)
    {
        Random random = new(1);
        double[] centre = [offset, offset, offset, offset];
        GraphBuilder graph;
        if (kind == "weights")
        {
            graph = Graphs.Supported["two rows"]()
                .Set("LinearClassifier", "coefficients", new[] { -0.7f, 0.7f, -0.3f, 0.3f, 0.7f, -0.7f, 0.3f, -0.3f })
                .Set("LinearClassifier", "intercepts", new float[2]);
        }
        else
        {
            graph = Graphs
                .Svm(kind, 2)
                .Set("SVMClassifier", "vectors_per_class", new long[] { Vectors / 2, Vectors / 2 })
                .Set(
                    "SVMClassifier",
                    "support_vectors",
                    Each(4 * Vectors, k => offset + random.NextDouble() - (k < 2 * Vectors ? 0 : 1))
                )
                .Set("SVMClassifier", "coefficients", Each(Vectors, k => k < Vectors / 2 ? 1 : -1))
                .Set("SVMClassifier", "rho", new float[1]);
            double score = SvmVerifier.From(OnnxReader.Read(graph.Build(), "m")).Scores(centre)[0];
            graph.Set("SVMClassifier", "rho", new[] { (float)-score });
        }

        double largestStep = offset == 0 ? 2 : 30;
        return (
            graph.Build(),
            [
                .. Enumerable
                    .Range(0, 400)
                    .Select(k => centre.Select(x => x + (largestStep * Math.Pow(0.97, k) * (random.NextDouble() - 0.5))).ToArray()),
            ]
        );

        static float[] Each(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(k => (float)value(k))];
    }
}
