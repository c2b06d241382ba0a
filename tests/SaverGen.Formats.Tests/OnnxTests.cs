using SaverGen.Formats.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Tests;

public class OnnxTests
{
    private static readonly Dictionary<string, Func<GraphBuilder>> RefusedByCause = new()
    {
        ["'Normalizer' operator comes before the classifier (after 'Scaler')"] = () =>
            Graphs.Before(Graphs.Start().Scale("x", "s").Node("Normalizer", "s", "z")),
        ["'Cast' operator makes the input 'x' change in jumps"] = () =>
            Graphs.Before(Graphs.Start().Node("Cast", "x", "z", ("to", DataType.Int64))),
        ["'Imputer' operator replaces an ordinary number"] = () =>
            Graphs.Supported["imputer"]().Set("Imputer", "replaced_value_float", 0f),
        ["takes a computed tensor"] = () => Graphs.Before(Graphs.Start().Node("Mul", "x x", "z")),
        ["treats samples differently"] = () => Graphs.Before(Graphs.Start().Constant("c", new float[4], 4, 1).Node("Add", "x c", "z")),
        ["divides by zero"] = () => Graphs.Before(Graphs.Start().Constant("c", new float[4]).Node("Div", "x c", "z")),
        ["neither one nor one for each"] = () => Graphs.Supported["scaler"]().Set("Scaler", "scale", new float[3]),
        ["pads or cuts"] = () =>
            Graphs.Supported["ML.NET binary"]().Set("FeatureVectorizer", "inputdimensions", new long[] { 2, 1, 1, 0 }),
        ["each sample in one row"] = () =>
            Graphs.Before(Graphs.Start().Constant("s", new long[] { -1, 2 }).Node("Reshape", "x s", "z")),
        ["more than one dimension"] = () => Graphs.Before(new GraphBuilder().Input("z", DataType.Float, -1, 2, 2)),
        ["its input's 5 features"] = () => Graphs.Before(new GraphBuilder().Input("z", DataType.Float, -1, 5)),
        ["limit of 16,777,216 features"] = () => Graphs.Before(new GraphBuilder().Input("z", DataType.Float, -1, 2_000_000_000)),
        ["a cycle"] = () => Graphs.Before(Graphs.Start().Node("Identity", "z", "y").Node("Identity", "y", "z")),
        ["no 'vectors_per_class'"] = () => Svm("vectors_per_class", null),
        ["limit of 16,777,216 support vectors"] = () => Svm("vectors_per_class", new[] { long.MaxValue, long.MaxValue, 1 }),
        ["2 values in 'rho'"] = () => Svm("rho", new float[2]),
        ["'rho' that is not a finite number"] = () => Svm("rho", new[] { 0, float.NaN, 0 }),
        ["the degree 2.5"] = () => Svm("kernel_params", new[] { 1, 0, 2.5f }),
        ["the kernel 'PRECOMPUTED'"] = () => Svm("kernel_type", "PRECOMPUTED"),
        ["same label, '1'"] = () => Svm("classlabels_ints", new long[] { 1, 2, 1 }),
        ["'Cast' operator loses the label '7'"] = () => Graphs.Svm("RBF", 3).Set("Cast", "to", DataType.Bool),
        ["'LabelEncoder' operator loses the label '30'"] = () =>
            Graphs.Supported["ML.NET multiclass"]().Set("LabelEncoder", "keys_int64s", new long[] { 7, 2, 3 }),
        ["'Neg' operator lies between"] = () => Graphs.Svm("RBF", 3).Node("Neg", "vote", "other").Output("other", DataType.Int64),
        ["'SVMClassifier' operator computes the scores"] = () =>
            Graphs.Svm("RBF", 3).Node("ArgMax", "scores", "best", ("axis", 1)).Output("best", DataType.Int64),
        ["first largest score"] = () => Graphs.Supported["double precision"]().Set("ArgMax", "select_last_index", 1),
        ["two classifiers"] = () => Graphs.Svm("RBF", 3).AddSvm("x", "second", "POLY", 3, "more").Output("second", DataType.Int64),
        ["regression ('SVMRegressor')"] = () => Graphs.Start().Node("SVMRegressor", "x", "y").Output("y", DataType.Float),
        ["Its operators are: 'TreeEnsembleClassifier'"] = () =>
            Graphs.Start().Node("TreeEnsembleClassifier", "x", "y").Output("y", DataType.Int64),
    };

    public static TheoryData<string> Supported => [.. Graphs.Supported.Keys];

    public static TheoryData<string> Refused => [.. RefusedByCause.Keys];

    [Theory]
    [MemberData(nameof(Supported))]
    public void Predicts_as_ONNX_Runtime_does(string graph) => AssertAgrees(Graphs.Supported[graph]().Build(), "label");

    [Theory]
    [MemberData(nameof(Refused))]
    public void Refuses(string cause) => AssertRefused(RefusedByCause[cause]().Build(), cause);

    [Fact]
    public void Breaks_ties_as_ONNX_Runtime_does()
    {
        GraphBuilder[] graphs =
        [
            Graphs
                .Svm("LINEAR", 3)
                .Set("SVMClassifier", "vectors_per_class", new long[] { 1, 1, 1 })
                .Set("SVMClassifier", "rho", new float[3])
                .Set("SVMClassifier", "support_vectors", new float[] { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0 })
                .Set("SVMClassifier", "coefficients", new float[] { 1, 0, 1, 0, 1, 0 }),
            Graphs.Supported["mirrored rows"](),
            Linear("one row", [1, 1, 0, 0]),
            Linear("two rows", [1, 0, 0, 0, 0, 1, 0, 0]),
            Linear("linear classifier", [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]),
        ];
        double[][] grid =
        [
            .. Enumerable.Range(0, 81).Select(index => new[] { 1, 3, 9, 27 }.Select(step => (index / step % 3) - 1.0).ToArray()),
        ];

        Assert.All(graphs, graph => AssertAgrees(graph.Build(), "label", grid));

        static GraphBuilder Linear(string name, float[] weights) =>
            Graphs
                .Supported[name]()
                .Set("LinearClassifier", "coefficients", weights)
                .Set("LinearClassifier", "intercepts", new float[weights.Length / 4]);
    }

    [Fact]
    public void Names_features_after_inputs_of_one_value_and_says_which_output_is_the_label()
    {
        ModelHeader header = OnnxReader
            .Read(Graphs.Supported["ML.NET multiclass"]().Input("Unused", DataType.Float, -1, 1).Build(), "m")
            .Header;

        Assert.Equal(["A", "B", "C", "D"], header.ColumnNames);
        Assert.Equal(["0.1", "20", "-3"], header.Labels);
        Assert.Equal(["The labels are those of the output 'label'."], header.Notes);
    }

    [Fact]
    public void Refuses_an_operator_of_another_domain()
    {
        GraphBuilder graph = Graphs.Supported["scaler"]();
        graph.Graph.Node[0].Domain = "mine";

        AssertRefused(graph.Build(), "'mine.Scaler'");
    }

    [Fact]
    public void The_tool_loads_ONNX_and_the_runtime_says_how_to_convert_it()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("model", Graphs.Svm("RBF", 3).Build());

        Assert.Equal(["7", "2", "30"], ModelLoader.Read(path, 4, null, false).Header.Labels);
        Assert.Contains(
            "4 features, not the 5",
            Assert.Throws<SvmFormatException>(() => ModelLoader.Read(path, 5, null, false)).Cause,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "savergen convert",
            Assert.Throws<SvmFormatException>(() => SvmVerifier.Load(path)).Cause,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Recognises_no_text() =>
        Assert.All([Examples.Saver, Examples.LibSvm, Examples.Native, "\b", ""], text =>
            Assert.Equal(LibraryFormat.None, LibraryFormats.Of(new(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)), "m")))
        );

    [SkippableTheory]
    [InlineData("CoderMan73", "label")]
    [InlineData("dotnet", "PredictedLabel.onnx")]
    [InlineData("jihensouissi", "label")]
    [InlineData("semmytaju", "output_label")]
    public void Predicts_a_public_model_as_ONNX_Runtime_does(string owner, string output) => AssertAgrees(Public(owner), output);

    [SkippableTheory]
    [InlineData("r1ckshot", "'SVMClassifier' operator gives estimates of probability")]
    [InlineData("imisi99", "'com.microsoft.Tokenizer'")]
    public void Says_why_a_public_model_is_refused(string owner, string cause) => AssertRefused(Public(owner), cause);

    [Fact]
    public void Warns_that_ONNX_Runtime_uses_only_some_weights_of_a_narrow_input()
    {
        GraphBuilder graph = Graphs.Supported["linear classifier"]();
        graph.Graph.Input[0].Type.TensorType.Shape.Dim[1].DimValue = 2;

        AssertAgrees(graph.Build(), "label");
        Assert.Contains(
            "declares 2 features, but has weights for 4",
            Assert.Single(OnnxReader.Read(graph.Build(), "m").Header.Notes),
            StringComparison.Ordinal
        );
    }

    private static GraphBuilder Svm(string attribute, object? value) => Graphs.Svm("POLY", 3).Set("SVMClassifier", attribute, value);

    private static byte[] Public(string owner) =>
        File.ReadAllBytes(Directory.GetFiles(Repository.Reference("wild/onnx"), owner + "__*.onnx").Single());

    private static void AssertAgrees(byte[] bytes, string output, double[][]? points = null)
    {
        SvmModel model = OnnxReader.Read(bytes, "m");
        points ??= Points.Near(model);

        Assert.Equal(LibraryFormat.Onnx, LibraryFormats.Of(new ContentStream(new MemoryStream(bytes), "m")));
        Points.AssertSameLabels(OnnxPeer.Predict(bytes, output, points), Points.Predict(Texts.Read(Texts.Write(model)), points));
    }

    private static void AssertRefused(byte[] bytes, string cause) =>
        Assert.Contains(cause, Assert.Throws<SvmFormatException>(() => OnnxReader.Read(bytes, "m")).Cause, StringComparison.Ordinal);
}
