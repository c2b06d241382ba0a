using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Tests;

/// <summary>Graphs in the shapes that skl2onnx and ML.NET write, with seeded weights. Each has its label in "label".</summary>
internal static class Graphs
{
    public static IReadOnlyDictionary<string, Func<GraphBuilder>> Supported { get; } =
        new Dictionary<string, Func<GraphBuilder>>
        {
            ["linear kernel"] = () => Svm("LINEAR", 4),
            ["polynomial kernel"] = () => Svm("POLY", 3),
            ["RBF kernel"] = () => Svm("RBF", 5),
            ["sigmoid kernel"] = () => Svm("SIGMOID", 3),
            ["binary SVM"] = () => Svm("RBF", 2),
            ["binary SVM with positive coefficients"] = () =>
                Svm("LINEAR", 2).Set("SVMClassifier", "coefficients", new float[] { 1, 2, 1, 1, 3 }),
            ["probabilities"] = () =>
                Svm("RBF", 3)
                    .Set("SVMClassifier", "prob_a", Noise(3, 1))
                    .Set("SVMClassifier", "prob_b", Noise(3, 2))
                    .Node("Normalizer", "scores", "shares", ("norm", "L1"))
                    .Output("shares", DataType.Float),
            ["string labels"] = () =>
                Start()
                    .AddSvm("x", "label", "RBF", 3)
                    .Set("SVMClassifier", "classlabels_ints", null)
                    .Set("SVMClassifier", "classlabels_strings", new[] { "猫", "b \"c\"", "1.0" })
                    .Output("label", DataType.String),
            ["open width"] = () => Before(new GraphBuilder().Input("z", DataType.Float, -1, -1)),
            ["scaler"] = () => Before(Start().Scale("x", "z")),
            ["scaler of one value"] = () =>
                Before(Start().Node("Scaler", "x", "z", ("offset", new[] { 3f }), ("scale", new[] { -0.5f }))),
            ["imputer"] = () =>
                Before(Start().Node("Imputer", "x", "z", ("imputed_value_floats", new[] { 1f }), ("replaced_value_float", float.NaN))),
            ["min-max scaler"] = () =>
                Before(
                    Start()
                        .Constant("a", Noise(4, 3))
                        .Constant("b", Noise(4, 4), 1, 4)
                        .Node("Cast", "x", "c", ("to", DataType.Float))
                        .Node("Mul", "a c", "m")
                        .Node("Add", "m b", "z")
                ),
            ["dividing scaler"] = () =>
                Before(Start().Constant("a", Noise(4, 3)).Constant("b", Noise(4, 4)).Node("Sub", "x a", "m").Node("Div", "m b", "z")),
            ["image"] = () =>
                Before(
                    new GraphBuilder()
                        .Input("x", DataType.Float, -1, 2, 2)
                        .Constant("shape", new long[] { -1, 4 })
                        .Node("Reshape", "x shape", "z")
                ),
            ["column transformer"] = () =>
                Before(
                    new GraphBuilder()
                        .Input("x", DataType.Float, -1, 6)
                        .Constant("i", new long[] { 4, 0 })
                        .Constant("j", new long[] { 3, 1 })
                        .Node("ArrayFeatureExtractor", "x i", "p")
                        .Node("Scaler", "p", "s", ("offset", new[] { 5f, 1 }), ("scale", new[] { 0.1f, 3 }))
                        .Node("Gather", "x j", "q", ("axis", 1))
                        .Node("Concat", "s q", "z", ("axis", 1))
                ),
            ["linear classifier"] = () => Start().AddLinear("x", "label", 4).Output("label", DataType.Int64),
            ["one row"] = () => Start().AddLinear("x", "label", 1).Output("label", DataType.Int64),
            ["two rows"] = () => Start().AddLinear("x", "label", 2).Output("label", DataType.Int64),
            ["mirrored rows"] = () =>
                Start()
                    .AddLinear("x", "label", 2)
                    .Output("label", DataType.Int64)
                    .Set("LinearClassifier", "coefficients", new float[] { -1, 2, 0, -1, 1, -2, 0, 1 })
                    .Set("LinearClassifier", "intercepts", new float[] { 1, -1 }),
            ["double precision"] = () =>
                Start()
                    .Constant("w", Array.ConvertAll(Noise(12, 5), value => (double)value), 4, 3)
                    .Constant("b", new[] { 0.1, 0, -0.2 }, 1, 3)
                    .Constant("classes", new[] { 8, 3, 5 })
                    .Constant("shape", new long[] { -1 })
                    .Node("Cast", "x", "d", ("to", DataType.Double))
                    .Node("MatMul", "d w", "p")
                    .Node("Add", "p b", "s")
                    .Node("ArgMax", "s", "i", ("axis", 1))
                    .Node("ArrayFeatureExtractor", "classes i", "c")
                    .Node("Cast", "c", "f", ("to", DataType.Float))
                    .Node("Reshape", "f shape", "r")
                    .Node("Cast", "r", "label", ("to", DataType.Int64))
                    .Output("label", DataType.Int64),
            ["ML.NET multiclass"] = () =>
                Columns()
                    .AddLinear("z", "key", 3)
                    .Node("Unsqueeze", "key", "u", ("axes", new long[] { 1 }))
                    .Node("Cast", "u", "predicted", ("to", DataType.Uint32))
                    .Node("Cast", "predicted", "k", ("to", DataType.Int64))
                    .Node("LabelEncoder", "k", "label", ("keys_int64s", Labels(3)), ("values_floats", new[] { 0.1f, 20, -3 }))
                    .Output("predicted", DataType.Uint32)
                    .Output("label", DataType.Float),
            ["ML.NET binary"] = () =>
                Columns()
                    .AddRegressor("score", 1)
                    .Node("Binarizer", "score", "above", ("threshold", 0.25f))
                    .Node("Cast", "above", "label", ("to", DataType.Bool))
                    .Output("score", DataType.Float)
                    .Output("label", DataType.Bool),
            ["ML.NET one-versus-all"] = () =>
                Columns()
                    .AddRegressor("s1", 1)
                    .AddRegressor("s2", 2)
                    .AddRegressor("s3", 3)
                    .Constant("one", new long[] { 1 })
                    .Node("Concat", "s1 s2 s3", "s", ("axis", 1))
                    .Node("ArgMax", "s", "i", ("axis", 1))
                    .Node("Add", "i one", "k")
                    .Node("Cast", "k", "label", ("to", DataType.Uint32))
                    .Output("label", DataType.Uint32),
        };

    public static GraphBuilder Start() => new GraphBuilder().Input("x", DataType.Float, -1, 4);

    public static GraphBuilder Svm(string kernel, int classes) =>
        Start()
            .AddSvm("x", "vote", kernel, classes)
            .Node("Cast", "vote", "label", ("to", DataType.Int64))
            .Output("label", DataType.Int64);

    /// <summary>Ends a graph that computes the features "z" with an SVM.</summary>
    public static GraphBuilder Before(GraphBuilder start) => start.AddSvm("z", "label", "RBF", 3).Output("label", DataType.Int64);

    public static GraphBuilder Scale(this GraphBuilder graph, string input, string output) =>
        graph.Node("Scaler", input, output, ("offset", new[] { 10f, -3, 0, 0.5f }), ("scale", new[] { 0.1f, 2, 1, -4 }));

    public static GraphBuilder AddSvm(
        this GraphBuilder graph,
        string input,
        string label,
        string kernel,
        int classes,
        string scores = "scores"
    )
    {
        long[] sizes = [.. Enumerable.Range(0, classes).Select(index => 2L + (index % 2))];
        int count = (int)sizes.Sum();
        return graph.Node(
            "SVMClassifier",
            input,
            $"{label} {scores}",
            ("classlabels_ints", Labels(classes)),
            ("kernel_type", kernel),
            ("kernel_params", new[] { 0.7f, -0.2f, 3 }),
            ("vectors_per_class", sizes),
            ("support_vectors", Noise(count * 4, 6)),
            ("coefficients", Noise(count * (classes - 1), 7)),
            ("rho", Array.ConvertAll(Noise(classes * (classes - 1) / 2, 8), rho => rho / 4))
        );
    }

    private static GraphBuilder AddLinear(this GraphBuilder graph, string input, string label, int rows) =>
        graph.Node(
            "LinearClassifier",
            input,
            $"{label} scores",
            ("classlabels_ints", Labels(Math.Max(rows, 2))),
            ("post_transform", "LOGISTIC"),
            ("coefficients", Noise(rows * 4, 9)),
            ("intercepts", Noise(rows, 10))
        );

    private static GraphBuilder AddRegressor(this GraphBuilder graph, string score, int seed) =>
        graph.Node("LinearRegressor", "z", score, ("coefficients", Noise(4, seed)), ("intercepts", Noise(1, seed + 10)));

    private static GraphBuilder Columns() =>
        new GraphBuilder()
            .Input("A", DataType.Float, -1, 1)
            .Input("B", DataType.Float, -1, 1)
            .Input("C", DataType.Float, -1, 1)
            .Input("D", DataType.Float, -1, 1)
            .Node("FeatureVectorizer", "C A D B", "joined", ("inputdimensions", new long[] { 1, 1, 1, 1 }))
            .Scale("joined", "z");

    private static long[] Labels(int classes) => new long[] { 7, 2, 30, 4, 0 }[..classes];

    public static float[] Noise(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextSingle()) - 1)];
    }
}
