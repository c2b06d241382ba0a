using SaverGen.Formats.Onnx;
using static SaverGen.Formats.Tests.PipelineGraphs;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Tests;

public class OnnxPipelineTests
{
    private static readonly Dictionary<string, Func<SklearnGraph, GraphBuilder>> RefusedByCause = new()
    {
        ["export that with clip=False"] = g => g.Classify(g.Op("Clip", g.MinMaxScaler(Numbers(g), 4)), 4),
        ["LinearDiscriminantAnalysis this way"] = g => g.Classify(g.LinearSvc(Numbers(g), 4, 3).Scores, 3),
        ["an encoder for each text column"] = g => g.Classify(Town(g), 1),
        ["turns String values into Float"] = g => g.Classify(g.Cast(Town(g)), 1),
        ["encodes before it scales"] = g => g.Classify(g.Ordinal(g.Scaler(g.Input("x"), 1), new[] { 1f, 2 }), 1),
        ["rounds scaled values"] = g => g.Classify(g.Cast(g.Cast(g.Scaler(Numbers(g), 4), DataType.Int64)), 4),
        ["lists a category twice"] = g => g.Classify(g.Ordinal(Town(g), new[] { "a", "a" }), 1),
        ["another type than its input"] = g => g.Classify(g.Ordinal(g.Input("x"), Towns), 1),
        ["which a double cannot hold"] = g => g.Classify(g.Ordinal(g.Input("x", DataType.Int64), new[] { 1, long.MaxValue }), 1),
        ["works across samples"] = g =>
            g.Classify(g.Reshape(g.Op("Gather", $"{g.Indicators(Town(g), Towns)} {g.Integers(0)}", ("axis", 1)), -1, 1), 1),
        ["more than the indicators of one column's"] = g => g.Classify(g.Op("ReduceSum", $"{Numbers(g)} {g.Integers(1)}"), 1),
        ["does not state"] = g => g.Classify(g.Pca(g.Input("x", DataType.Float, -1), 4, 2), 2),
        ["mixes different samples"] = g => g.Classify(g.Op("Gemm", $"{Numbers(g)} {g.Floats(1)}", ("transA", 1)), 1),
        ["as an ensemble does"] = g => g.End(g.Calibrated(2, g.Svc(Numbers(g), 4).Scores, g.Svc("x", 4).Scores)),
        ["probability=True"] = g =>
            Build("calibrated SVC").Set("SVMClassifier", "prob_a", new[] { 1f }).Set("SVMClassifier", "prob_b", new[] { 1f }),
        ["'SVMClassifier' operator computes the scores"] = g => g.End(g.Calibrated(3, g.Svc(Numbers(g), 4, 3).Scores)),
        ["'LinearClassifier' operator computes the scores"] = g =>
            Build("calibrated LinearSVC").Set("LinearClassifier", "post_transform", "SOFTMAX"),
        ["isotonic"] = g =>
            g.End(g.Calibrated(2, g.Op("ArrayFeatureExtractor", $"{g.Floats(0, 1)} {g.Op("ArgMin", g.Svc(Numbers(g), 4).Scores)}"))),
        ["raw_scores=True"] = g => g.End(g.Sgd(Numbers(g), 4, 3, "modified_huber").Label),
        ["one number for gamma"] = g => OneVsOne(g, 3, x => g.Svc(x, 4)).Set("SVMClassifier", "kernel_params", new[] { 9f, 0, 3 }),
        ["scores of different features"] = g => OneVsOne(g, 3, x => g.Svc(g.Scaler(x, 4), 4)),
        ["as a voting ensemble does"] = g => Build("one-vs-one SVC").Set("SVMClassifier", "classlabels_ints", new long[] { 1, 0 }),
        ["'Abs' operator computes the scores"] = g => OneVsOne(g, 3, x => g.Svc(x, 4), squeeze: 0.5f),
        ["for each pair of classes"] = g =>
        {
            (string, string)? only = null;
            return OneVsOne(g, 3, x => only ??= g.Svc(x, 4));
        },
        ["'ArgMax' operator computes the scores"] = g =>
            g.End(g.Op("ArgMax", g.Concat(g.Op("Sigmoid", g.Product(Numbers(g), 4, 1)), g.Product("x", 4, 1)), ("axis", 1))),
        ["'Div' operator computes the scores"] = g =>
            g.End(g.Op("ArgMax", g.Op("Div", $"{g.Op("Sigmoid", g.Product(Numbers(g), 4, 3))} {g.Product("x", 4, 1)}"), ("axis", 1))),
        ["more than the limit of 134,217,728 steps"] = g =>
            g.Classify(g.Concat(g.Ordinal(Town(g), Towns), g.Ordinal(g.Input("x", DataType.String, 1 << 24), Towns)), 2),
    };

    public static TheoryData<string> Read => [.. Supported.Keys];

    public static TheoryData<string> Refused => [.. RefusedByCause.Keys];

    [Theory]
    [MemberData(nameof(Read))]
    public void Predicts_as_ONNX_Runtime_does(string name)
    {
        byte[] graph = Build(name).Build();
        (string[] expected, string[] actual) = TableRows.Compare(graph, Texts.Read(Texts.Write(OnnxReader.Read(graph, "m"))), 900);

        Points.AssertSameLabels(expected, actual);
        Assert.True(expected.Length > 60, $"Only {expected.Length} rows were accepted.");
    }

    [Theory]
    [MemberData(nameof(Refused))]
    public void Refuses(string cause)
    {
        byte[] graph = RefusedByCause[cause](new SklearnGraph()).Build();

        Assert.Contains(cause, Assert.Throws<SvmFormatException>(() => OnnxReader.Read(graph, "m")).Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "table",
        "age: number missing scaled; town: Oslo|Bergen|猫 \"x\"|Tromsø unknown; kids: 0|1|3; income: "
            + "number missing scaled; rooms: number"
    )]
    [InlineData("imputer of text", "town: |Oslo|Bergen|猫 \"x\"|Tromsø unknown missing; age: number; income: number")]
    [InlineData(
        "imputer of integers",
        "kids: number missing scaled; rooms: number missing scaled; town: Oslo|Bergen|猫 \"x\"|Tromsø unknown"
    )]
    [InlineData("categories in a matrix of floats", "-1|2|3 missing; unused; 0|1 missing; number; number")]
    [InlineData("encoded and used as a number", "kids: 0|1|3; age: number; income: number")]
    [InlineData("two encoders that differ", "town: Oslo|Bergen; age: number; income: number")]
    [InlineData("SGD, two classes", "number missing; number missing; number missing; number missing")]
    public void Says_what_each_column_may_hold(string name, string expected)
    {
        ModelHeader header = Model(name).Header;

        Assert.Equal(expected, string.Join("; ", Enumerable.Range(0, header.ColumnCount).Select(Describe)));

        string Describe(int place)
        {
            Column column = header.Map.ColumnAt(place);
            return column.Kind == ColumnKind.Unused
                ? "unused"
                : (header.ColumnNames is [] ? "" : header.ColumnNames[place] + ": ")
                    + (column.Kind == ColumnKind.Numeric ? "number" : string.Join('|', column.Categories))
                    + (column.AllowsUnknown ? " unknown" : "")
                    + (column.AllowsMissing ? " missing" : "")
                    + (column.Unit is null ? "" : " scaled");
        }
    }

    [Theory]
    [InlineData("SGD, logistic", "round to the same number")]
    [InlineData("calibrated LinearSVC", "round to the same number")]
    public void Notes_where_the_graph_can_give_another_label(string name, string note) =>
        Assert.Contains(note, Assert.Single(Model(name).Header.Notes), StringComparison.Ordinal);

    [Theory]
    [InlineData("one-vs-one SVC")]
    [InlineData("one-vs-one LinearSVC")]
    [InlineData("one-vs-one SGD")]
    public void Confidence_breaks_a_tied_vote(string name) => Assert.True(Model(name).Header.Rule.ConfidenceBreaksDraws);

    [Fact]
    public void A_tie_that_other_scores_break_is_a_draw()
    {
        SklearnGraph g = new();
        ModelHeader header = OnnxReader.Read(OneVsOne(g, 3, x => (g.Svc(x, 4).Label, g.Svc(x, 4).Scores)).Build(), "m").Header;

        Assert.True(header.Rule.LeavesDraws);
        Assert.Contains("calls it a draw", Assert.Single(header.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void A_calibrated_pair_is_one_score_with_nothing_to_note()
    {
        ModelHeader header = Model("calibrated SVC").Header;

        Assert.Equal(1, header.ScoreCount);
        Assert.Empty(header.Notes);
    }

    [Fact]
    public void Estimators_share_equal_support_vectors() => Assert.Equal(6, Model("one-vs-one SVC").Vectors.RowCount);

    [Fact]
    public void An_imputer_does_not_change_the_hash_of_a_graph_that_release_1_read()
    {
        SvmModel plain = OnnxReader.Read(Graphs.Svm("RBF", 3).Build(), "m"),
            imputing = OnnxReader.Read(Graphs.Supported["imputer"]().Build(), "m");

        Assert.Equal(ModelHash.Of(SvmVerifier.From(plain).Model), ModelHash.Of(SvmVerifier.From(imputing).Model));
        Assert.Contains("A missing cell is an error", Assert.Single(imputing.Header.Notes), StringComparison.Ordinal);
    }

    private static SvmModel Model(string name) => OnnxReader.Read(Build(name).Build(), "m");
}
