using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>
/// Recognises the graphs in which skl2onnx contradicts scikit-learn. They are read as they stand, with a warning.
/// A mistake in a score is marked on that score, so there is no warning unless the label depends on it.
/// </summary>
internal static class Skl2OnnxFaults
{
    private const string Unwrap = "Export the model with savergen_export.py, or fit it without the OneVsRestClassifier around it.";

    private static readonly string ReversedSvc = Warning(
        "reversed the sign of an SVC's score, as it does inside a OneVsRestClassifier or a wrapped pipeline or search",
        "Export the model with savergen_export.py, or convert it with the option raw_scores=True for the SVC and for any "
            + "OneVsRestClassifier."
    );

    private static readonly string ReversedLinear = Warning("reversed the sign of a two-class OneVsRestClassifier's score", Unwrap);

    private static readonly string CutAtOneHalf = Warning("cuts a two-class OneVsRestClassifier's score at 0.5 instead of 0", Unwrap);

    private static readonly string DroppedThreshold = Warning(
        "dropped the threshold of a TunedThresholdClassifierCV",
        "Deploy the classifier inside it instead, and move its boundary with class_weight."
    );

    /// <summary>skl2onnx picks one column of a two-class classifier's scores when it wants the second class's.</summary>
    public static ScoreValue[] CheckPicked(OnnxNode node, ScoreValue[] picked) =>
        picked switch
        {
            _ when !node.Graph.IsFromSkl2Onnx => picked,

            // An SVM's sum favours its first class, and so does the first of a linear classifier's two rows.
            [CurveValue { Curve: Curve.Line, Score: { Sums.Coefficients: not null, Slope: 1 } } line] => Mark(line, ReversedSvc),
            [CurveValue { Curve: Curve.Line, Score: { Sums: { Coefficients: null, Vectors.RowCount: 2 } } score } line]
                when score.Slope == (score.Row == 0 ? 1 : -1) => Mark(line, ReversedLinear),
            _ => picked,
        };

    /// <summary>One minus a probability is the other class's. One minus a raw score is not.</summary>
    public static ScoreValue[] CheckDifference(OnnxNode node, ScoreValue[] minuend, ScoreValue[] difference) =>
        node.Graph.IsFromSkl2Onnx && minuend is [ConstantValue { Number: 1 }] && difference is [CurveValue { Curve: Curve.Line } line]
            ? Mark(line, CutAtOneHalf)
            : difference;

    /// <summary>The mistakes that show in the graph as a whole.</summary>
    public static IEnumerable<string> WarningsAbout(OnnxGraph graph, LabelPath path)
    {
        if (!graph.IsFromSkl2Onnx)
        {
            yield break;
        }

        // The names of two tensors are all that is left of the threshold.
        if (graph.Nodes.SelectMany(node => node.Outputs).Any(name => name is "label_tuned" or "proba_tuned"))
        {
            yield return DroppedThreshold;
        }

        // Only the scores' names, or the type of the output, tell what the classes were called.
        OnnxNode? names = graph.Nodes.FirstOrDefault(node => node.Operator == "ZipMap");
        string[] classes = [.. names?.Labels("classlabels_strings", "classlabels_int64s").Select(label => label.Text) ?? []];
        bool haveNames = classes is []
            ? graph.Outputs.Any(output => output.Type?.TensorType?.ElemType == (int)DataType.String)
            : !classes.SequenceEqual(path.Labels.Select(label => label.Text));
        if (haveNames && path is { Renamings: 0, Classifier.Node.Operator: "ArgMax" })
        {
            yield return Warning(
                "gives the position of a OneVsOneClassifier's class instead of its label",
                "Export the model with savergen_export.py, or fit it on the labels 0, 1, 2 and so on."
            );
        }
    }

    private static ScoreValue[] Mark(CurveValue line, string warning) =>
        [line with { Score = line.Score with { Warning = line.Score.Warning ?? warning } }];

    private static string Warning(string mistake, string cure) =>
        NoteText.Warning($"The graph contradicts scikit-learn, because skl2onnx {mistake}. SaverGen follows the graph. {cure}");
}
