using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>The way from the operators that compute scores to the one that picks a label, through calibration or a vote.</summary>
/// <param name="graph">The graph.</param>
/// <param name="features">Follows the scores' own inputs.</param>
/// <param name="traceLabel">Follows a tensor of labels, reached at some depth.</param>
internal sealed class ScorePath(OnnxGraph graph, FeaturePath features, Func<string, int, LabelPath> traceLabel)
{
    private readonly Dictionary<string, ScoreValue[]> traced = [];

    /// <summary>The columns of a tensor that has a row for each sample.</summary>
    public ScoreValue[] Trace(OnnxNode consumer, string tensor, int depth)
    {
        ScoreValue[] values = Find(consumer, tensor, depth);
        graph.SpendOnObjects(SizeOf(values));
        return values;
    }

    private static double SizeOf(ScoreValue[] values) =>
        values.Sum(value => 1.0 + ((value as VoteCount)?.Votes.Length ?? (value as OpaqueValue)?.Addends?.Length ?? 0));

    private static ScoreValue[] Lines(IEnumerable<Score> scores) => [.. scores.Select(score => new CurveValue(score))];

    private static bool IsRaw(OnnxNode node) => node.Word("post_transform", "NONE") == "NONE";

    /// <summary>An operand with one column is broadcast.</summary>
    private static ScoreValue[] Zip(
        OnnxNode node,
        ScoreValue[] left,
        ScoreValue[] right,
        Func<OnnxNode, ScoreValue, ScoreValue, ScoreValue> join
    )
    {
        int width = Math.Max(left.Length, right.Length);
        if (left.Length != right.Length && Math.Min(left.Length, right.Length) != 1)
        {
            throw node.Error($"has operands of {left.Length} and {right.Length} columns.");
        }

        node.Graph.Spend(width * ((SizeOf(left) / left.Length) + (SizeOf(right) / right.Length)));
        return [.. Enumerable.Range(0, width).Select(column => join(node, left[column % left.Length], right[column % right.Length]))];
    }

    private static ScoreValue[] Pick(OnnxNode node, ScoreValue[] input, long[] columns) =>
        columns.All(column => column >= 0 && column < input.Length)
            ? Array.ConvertAll(columns, column => input[column])
            : throw node.Error($"does not pick a list of its input's {input.Length} scores.");

    private static ScoreValue[] Slice(OnnxNode node, ScoreValue[] input) =>
        (node.IntegersOrInput("starts", 1), node.IntegersOrInput("ends", 2), node.IntegersOrInput("axes", 3), node.HasInput(4))
            is ([long start and >= 0], [long end], [1 or -1], false)
        && start < end
        && end <= input.Length
            ? input[(int)start..(int)end]
            : throw ScoreArithmetic.Refusal(node);

    private static ScoreValue[] Clip(OnnxNode node, ScoreValue[] input)
    {
        double Limit(string name, int position, double open) =>
            !node.HasInput(position) ? node.Attribute(name)?.F ?? open
            : node.ConstantInput(position).Reals() is [double limit] ? limit
            : throw node.Error($"has more than one '{name}'.");

        (double least, double greatest) = (Limit("min", 1, double.NegativeInfinity), Limit("max", 2, double.PositiveInfinity));
        ScoreValue[] clipped = [.. input.Select(value => ScoreArithmetic.Clip(node, value, least, greatest))];
        return clipped.Length > 1 && clipped.Any(value => value is CurveValue { Curve: Curve.Clamp })
            ? throw Decisions.ClippedScores(node)
            : clipped;
    }

    /// <summary>For two classes without probabilities, ONNX Runtime puts out the pair's score after its negation.</summary>
    private static ScoreValue[] SvmScores(OnnxNode node, Classifier svm) =>
        svm.OnlyScore is not Score score || !IsRaw(node) ? throw ScoreArithmetic.Refusal(node)
        : SvmOperator.HasProbabilities(node) ? [Probability(node), Probability(node)]
        : Lines([score.Negated, score]);

    private static OpaqueValue Probability(OnnxNode node) =>
        new(() => node.Refuse($"gives estimates of probability (probability=True), which decide the label.", Advice.CalibrateOnce));

    /// <summary>Like <see cref="Trace"/>, for an operator whose work does not grow with the tensor's size.</summary>
    private ScoreValue[] Find(OnnxNode consumer, string tensor, int depth) =>
        traced[tensor] = traced.GetValueOrDefault(tensor)
            ?? (
                graph.Constant(tensor) is null
                    ? Apply(graph.Producer(tensor, depth + 1), tensor, depth + 1)
                    : [.. Scalings.ConstantRow(consumer, tensor).Select(number => new ConstantValue(number))]
            );

    private ScoreValue[] Apply(OnnxNode node, string output, int depth)
    {
        ScoreValue[] At(int position) => Trace(node, node.Input(position), depth);
        ScoreValue[] Each(Func<ScoreValue, ScoreValue> change) => Array.ConvertAll(At(0), value => change(value));
        ScoreValue[] Negated(ScoreValue[] values) => Array.ConvertAll(values, value => ScoreArithmetic.Negate(node, value));
        IEnumerable<ScoreValue[]> Others() => node.Inputs.Skip(1).Select(input => Trace(node, input, depth));
        bool castsToReal = node.Operator == "Cast" && (DataType)node.Integer("to", 0) is DataType.Float or DataType.Double,
            isSecondOutput = output != node.Outputs[0];

        return node.Operator switch
        {
            "LinearRegressor" when IsRaw(node) =>
                Lines(LinearOperators.ReadAttributes(node, features.Trace(node), node.Integer("targets", 1))),
            "MatMul" => Lines(LinearOperators.ReadProduct(node, features.Trace(node))),
            "LinearClassifier" when isSecondOutput && IsRaw(node) && node.Floats("intercepts").Count is > 1 and int rows =>
                Lines(LinearOperators.ReadAttributes(node, features.Trace(node), rows)),
            "SVMClassifier" when isSecondOutput => SvmScores(node, SvmOperator.Read(node, features.Trace(node))),
            "Cast" when castsToReal && IsColumnOfLabels(node.Input(0)) => [Decisions.Vote(node, traceLabel(output, depth))],
            "Cast" when (DataType)node.Integer("to", 0) == DataType.Bool => Each(value => ScoreArithmetic.IsNotZero(node, value)),
            "Cast" when castsToReal => At(0),
            "Identity" => At(0),
            "Reshape" when KeepsRows(node, At(0).Length) => At(0),
            "Concat" when node.Integer("axis", 0) is 1 or -1 => [.. At(0), .. Others().SelectMany(part => part)],
            "ArrayFeatureExtractor" when graph.Constant(node.Input(0)) is not null => throw node.Refuse(
                $"looks the scores up in a table, as isotonic calibration does, so the label is no SVM's.",
                Advice.CalibrateOnce
            ),
            "ArrayFeatureExtractor" =>
                Skl2OnnxFaults.CheckPicked(node, Pick(node, Find(node, node.Input(0), depth), node.ConstantInput(1).Integers())),
            "Slice" => Skl2OnnxFaults.CheckPicked(node, Slice(node, At(0))),
            "Add" => Zip(node, At(0), At(1), ScoreArithmetic.Add),
            "Sum" => Others().Aggregate(At(0), (total, next) => Zip(node, total, next, ScoreArithmetic.Add)),
            "ReduceSum" when node.SummedAxis() is 1 or -1 =>
            [
                At(0).Aggregate((total, next) => ScoreArithmetic.Add(node, total, next)),
            ],
            "Sub" => Skl2OnnxFaults.CheckDifference(node, At(0), Zip(node, At(0), Negated(At(1)), ScoreArithmetic.Add)),
            "Mul" => Zip(node, At(0), At(1), ScoreArithmetic.Multiply),
            "Div" when BreaksTies(node) =>
                Each(value => value.IsFinite ? new TieBreakValue(value) : throw ScoreArithmetic.Refusal(node)),
            "Div" => Zip(node, At(0), At(1), ScoreArithmetic.Divide),
            "Reciprocal" => Zip(node, [new ConstantValue(1)], At(0), ScoreArithmetic.Divide),
            "Neg" => Negated(At(0)),
            "Not" => Each(value =>
                value is ConstantValue truth ? new ConstantValue(1 - truth.Number) : throw ScoreArithmetic.Refusal(node)
            ),
            "Exp" => Each(value => ScoreArithmetic.Bend(node, value, Curve.Exp)),
            "Sigmoid" => Each(value => ScoreArithmetic.Bend(node, value, Curve.Sigmoid)),
            "Clip" => Clip(node, At(0)),
            "Less" => throw node.Refuse(
                $"counts votes that the graph then ranks in its own way, as the calibration of an SVC with three or more classes does.",
                Advice.ExportClassifier
            ),
            _ => throw ScoreArithmetic.Refusal(node),
        };
    }

    private bool IsColumnOfLabels(string tensor) =>
        graph.FindProducer(tensor, "Reshape") is { } reshape
        && LabelPath.HoldsLabels(graph, tensor)
        && reshape.ConstantInput(1).Integers() is [-1, 1];

    /// <summary>Whether the new shape is [-1, width], or [samples, -1] with the number of samples taken from the features.</summary>
    private bool KeepsRows(OnnxNode reshape, int width)
    {
        if (graph.FindProducer(reshape.Input(1), "Concat") is not { Inputs: [string samples, string rest] })
        {
            return reshape.ConstantInput(1).Integers() is [-1, long stated] && stated == width;
        }

        return graph.Constant(rest)?.Integers() is [-1]
            && graph.FindProducer(samples, "Gather") is { } first
            && first.ConstantInput(1).Integers() is [0]
            && graph.FindProducer(first.Input(0), "Shape") is { } shape
            && shape.Attribute("start") is null
            && features.HasRowForEachSample(shape);
    }

    /// <summary>
    /// Whether a division is <c>c / ((|c| + 1) * 3)</c>, with which scikit-learn squeezes confidences between votes.
    /// </summary>
    private bool BreaksTies(OnnxNode division)
    {
        string? Before(string? tensor, string name, double constant) =>
            tensor is not null
            && graph.FindProducer(tensor, name) is { Inputs: [string computed, string operand] }
            && graph.Constant(operand) is { IsRow: true } value
            && value.Reals() is [double number]
            && number == constant
                ? computed
                : null;

        return Before(Before(division.Input(1), "Mul", 3), "Add", 1) is string magnitude
            && graph.FindProducer(magnitude, "Abs")?.Input(0) == division.Input(0);
    }
}
