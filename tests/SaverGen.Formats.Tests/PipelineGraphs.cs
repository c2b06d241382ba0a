using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Tests;

/// <summary>scikit-learn pipelines as skl2onnx writes them. Each has its label in "label".</summary>
internal static class PipelineGraphs
{
    public static string[] Towns { get; } = ["Oslo", "Bergen", "猫 \"x\"", "Tromsø"];

    public static IReadOnlyDictionary<string, Func<SklearnGraph, GraphBuilder>> Supported { get; } =
        new Dictionary<string, Func<SklearnGraph, GraphBuilder>>
        {
            ["table"] = g =>
            {
                (string age, string town, _, string kids) = (g.Input("age"), Town(g), g.Input("id", DataType.String), Kids(g));
                string numbers = g.Scaler(g.Imputer(g.Concat(g.Input("income"), age), 0.5f, -1), 2),
                    categories = g.OneHot(
                        6,
                        g.Indicators(town, Towns, true),
                        g.Keep(g.Indicators(kids, new long[] { 0, 1, 3 }), 1, 2)
                    );
                return g.Classify(g.Concat(numbers, categories, g.Cast(g.Input("rooms", DataType.Int64))), 9);
            },
            ["scalers after encoding"] = g =>
            {
                string joined = g.Concat(g.Scaler(Numbers(g, 2), 2), g.OneHot(4, g.Indicators(Town(g), Towns)));
                return g.Classify(g.MinMaxScaler(g.Scaler(joined, 6), 6), 6);
            },
            ["three scalers"] = g => g.Classify(g.Scaler(g.MinMaxScaler(g.Scaler(Numbers(g), 4), 4), 4), 4),
            ["imputer after a scaler"] = g => g.Classify(g.Scaler(g.Imputer(g.Scaler(Numbers(g), 4), 1, 2, -1, -2), 4), 4),
            ["imputer of integers"] = g =>
            {
                string kids = Kids(g),
                    rooms = g.Input("rooms", DataType.Int64),
                    joined = g.Op("FeatureVectorizer", $"{kids} {rooms}", ("inputdimensions", new long[] { 1, 1 })),
                    filled = g.Op(
                        "Imputer",
                        g.Op("CastLike", $"{joined} {kids}"),
                        ("imputed_value_int64s", new long[] { 2, -1 }),
                        ("replaced_value_int64", long.MinValue)
                    );
                return g.Classify(g.Concat(g.Scaler(filled, 2), g.Ordinal(Town(g), Towns)), 3);
            },
            ["imputer of text"] = g => Beside(g, g.OneHot(4, g.Indicators(g.TextImputer(Town(g), "", "Bergen"), Towns, true)), 4),
            ["imputer of a marker"] = g => Beside(g, g.Ordinal(g.TextImputer(Town(g), "?", "Tromsø"), Towns), 1),
            ["categories in a matrix of floats"] = g =>
            {
                string x = g.Input("codes", DataType.Float, 3),
                    filled = g.Imputer(g.Select(x, 2, 0), 1, 3),
                    first = g.Indicators(filled, new long[] { 0, 1 }, true);
                return Beside(g, g.OneHot(5, first, g.Indicators(filled, new long[] { -1, 2, 3 }, true, 1)), 5);
            },
            ["infrequent categories"] = g => Beside(g, g.OneHot(3, g.PoolInfrequent(g.Indicators(Town(g), Towns), 2, 2)), 3),
            ["only category dropped"] = g =>
            {
                string nothing = g.Keep(g.Indicators(g.Input("id", DataType.String), Towns[..1], true));
                return Beside(g, g.OneHot(4, nothing, g.Indicators(Town(g), Towns)), 4);
            },
            ["ordinal encoder"] = g =>
            {
                string town = g.Ordinal(Town(g), Towns, ("default_int64", -2)),
                    grade = g.Ordinal(g.Input("grade"), new[] { 0.1f, 1, 2.5f });
                return Beside(g, g.Scaler(g.Concat(town, grade, g.Ordinal(Kids(g), new long[] { 3, 0, 1 })), 3), 3);
            },
            ["encoded and used as a number"] = g =>
            {
                string kids = Kids(g);
                return Beside(g, g.Concat(g.Scaler(kids, 1), g.OneHot(3, g.Indicators(kids, new long[] { 0, 1, 3 }, true))), 4);
            },
            ["two encoders that differ"] = g =>
            {
                string town = Town(g);
                return Beside(g, g.Concat(g.OneHot(2, g.Indicators(town, Towns[..2])), g.Ordinal(town, Towns[1..])), 3);
            },
            ["selector after encoding"] = g =>
                g.Classify(g.Select(g.Concat(Numbers(g, 3), g.OneHot(4, g.Indicators(Town(g), Towns, true))), 0, 2, 4, 6), 4),
            ["a column twice"] = g => g.Classify(g.Concat(Numbers(g, 2), g.Scaler("x", 2)), 4),
            ["PCA"] = g => g.Classify(g.Pca(g.Scaler(Numbers(g), 4), 4, 2), 2),
            ["whitening PCA and a scaler"] = g => g.Classify(g.Scaler(g.Whiten(g.Pca(g.Imputer(Numbers(g), 1), 4, 3), 3), 3), 3),
            ["SVD of categories"] = g =>
                g.Classify(g.Product(g.Concat(Numbers(g, 2), g.OneHot(4, g.Indicators(Town(g), Towns, true))), 6, 3), 3),
            ["projections beside and after each other"] = g =>
                g.Classify(g.Concat(g.Pca(g.Pca(Numbers(g), 4, 3), 3, 2), g.Select("x", 1)), 3),
            ["PCA before a linear model"] = g => g.End(g.Sgd(g.Pca(Numbers(g), 4, 2), 2, 3, "hinge").Label),
            ["SGD, two classes"] = g => g.End(g.Sgd(g.Imputer(Numbers(g), 2), 4, 2, "hinge").Label),
            ["SGD, logistic, two classes"] = g => g.End(g.Sgd(Numbers(g), 4, 2, "log_loss").Label),
            ["SGD, logistic"] = g => g.End(g.Sgd(Numbers(g), 4, 3, "log_loss").Label),
            ["SGD, Huber, two classes"] = g => g.End(g.Sgd(Numbers(g), 4, 2, "modified_huber").Label),
            ["calibrated SVC"] = g => g.End(g.Calibrated(2, g.Svc(g.Scaler(Numbers(g), 4), 4).Scores)),
            ["calibrated LinearSVC, two classes"] = g => g.End(g.Calibrated(2, g.LinearSvc(Numbers(g), 4).Scores)),
            ["calibrated LinearSVC"] = g => g.End(g.Calibrated(4, g.LinearSvc(Numbers(g), 4, 4).Scores)),
            ["one-vs-rest SVC"] = g => g.End(g.OneVsRest(Numbers(g), 3, x => g.Svc(x, 4))),
            ["one-vs-one SVC"] = g => OneVsOne(g, 3, x => g.Svc(x, 4)),
            ["one-vs-one LinearSVC"] = g => OneVsOne(g, 4, x => g.LinearSvc(x, 4)),
            ["one-vs-one SGD"] = g => OneVsOne(g, 3, x => g.Sgd(x, 4, 2, "hinge")),
            ["one-vs-one, two classes"] = g => OneVsOne(g, 2, x => g.Svc(x, 4)),
        };

    public static GraphBuilder Build(string name) => Supported[name](new SklearnGraph());

    public static string Numbers(SklearnGraph graph, int width = 4) => graph.Input("x", DataType.Float, width);

    public static string Town(SklearnGraph graph) => graph.Input("town", DataType.String);

    public static GraphBuilder OneVsOne(SklearnGraph graph, int classes, Func<string, (string, string)> estimator, float squeeze = 3)
    {
        string x = graph.Scaler(Numbers(graph), 4);
        return graph.End(graph.OneVsOne(x, classes, () => estimator(x), squeeze));
    }

    private static string Kids(SklearnGraph graph) => graph.Input("kids", DataType.Int64);

    /// <summary>Classifies some features together with two numbers.</summary>
    private static GraphBuilder Beside(SklearnGraph graph, string features, int width) =>
        graph.Classify(graph.Concat(features, graph.Input("age"), graph.Input("income")), width + 2);
}
