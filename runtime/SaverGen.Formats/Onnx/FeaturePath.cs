using Onnx;
using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>
/// The way from the graph's inputs to a classifier. It follows each tensor back, and knows which operators may occur.
/// </summary>
internal sealed class FeaturePath(OnnxGraph graph, Encoders encoders)
{
    private const int OperatorsListed = 8;

    private readonly Dictionary<string, (FeatureTensor Features, int Steps)> traced = [];

    /// <summary>The features that a classifier takes as its first input.</summary>
    public FeatureTensor Trace(OnnxNode consumer) =>
        Numbers(consumer, consumer.Input(0), 0) is { Width: not 0 } features ? features : throw consumer.Error($"has no features.");

    /// <summary>Whether an operator's first input is features, with a first dimension that counts the samples.</summary>
    public bool HasRowForEachSample(OnnxNode consumer) =>
        Trace(consumer.Input(0), 0).Shape == SampleShape.Row && graph.Inputs.All(input => ShapeOf(input).Length != 1);

    /// <summary>How many values a sample of an input has. The first dimension counts samples, unless it is the only one.</summary>
    public static int? WidthOf(OnnxGraph graph, ValueInfoProto input)
    {
        long[] shape = ShapeOf(input);
        long[] sample = shape.Length > 1 ? shape[1..] : shape;
        double width = sample.Aggregate(1.0, (product, length) => product * length);
        return sample.Length == 0 || sample.Any(length => length <= 0) ? null
            : width <= ModelLimits.Features ? (int)width
            : throw graph.Error(
                $"The input {Quoting.Excerpt(input.Name)} has more than the limit of {ModelLimits.Features:N0} features.",
                Fault.TooLarge
            );
    }

    private static long[] ShapeOf(ValueInfoProto input) =>
        [.. input.Type?.TensorType?.Shape?.Dim.Select(dimension => dimension.DimValue) ?? []];

    private FeatureTensor Rows(OnnxNode consumer, string tensor, int depth) =>
        Trace(tensor, depth) is { Shape: SampleShape.Row } rows
            ? rows
            : throw consumer.Refuse(
                $"takes samples that have more than one dimension.",
                "Export the model with each sample in one row."
            );

    private FeatureTensor Numbers(OnnxNode consumer, string tensor, int depth) =>
        Rows(consumer, tensor, depth) is { Type: not DataType.String } numbers
            ? numbers
            : throw consumer.Refuse($"is given text in place of numbers.", "Export the model with an encoder for each text column.");

    private FeatureTensor Trace(string tensor, int depth)
    {
        if (traced.TryGetValue(tensor, out (FeatureTensor Features, int) known))
        {
            return known.Features;
        }

        if (graph.InputPositions.TryGetValue(tensor, out int position))
        {
            return (traced[tensor] = (Input(position), 0)).Features;
        }

        // A path through tensors that were traced before is longer than the depth shows.
        OnnxNode node = graph.Producer(tensor, depth);
        FeatureTensor features = Apply(node, tensor, depth + 1);
        traced[tensor] = (features, graph.CheckPath(1 + node.Inputs.Max(input => traced.GetValueOrDefault(input).Steps)));
        return features;
    }

    private FeatureTensor Input(int position)
    {
        ValueInfoProto input = graph.Inputs[position];
        int? width = WidthOf(graph, input);
        var type = (DataType)(input.Type?.TensorType?.ElemType ?? 0);
        if (type is DataType.Undefined or DataType.Complex64 or DataType.Complex128)
        {
            throw graph.Error(
                $"The input {Quoting.Excerpt(input.Name)} is not a tensor of real numbers or of text.",
                Fault.Unsupported
            );
        }

        return new FeatureTensor(
            width,
            column => type == DataType.String
                ? new CategoryFeature(new Source(position, column, type), Origin: null, cell => cell, IsScaled: false, Cost: 1)
                : new NumberFeature(new Source(position, column, type)),
            type,
            ShapeOf(input).Length <= 2 ? SampleShape.Row : SampleShape.Other,
            InputIsOpen: width is null
        );
    }

    private FeatureTensor Apply(OnnxNode node, string output, int depth)
    {
        FeatureTensor At(int position) => Trace(node.Input(position), depth);
        FeatureTensor First() => Numbers(node, node.Input(0), depth);
        FeatureTensor[] All() => [At(0), .. node.Inputs.Skip(1).Select(input => Trace(input, depth))];

        return node.Operator switch
        {
            "Identity" => At(0),
            "Cast" => Casts.Apply(node, At(0), (DataType)node.Integer("to", 0)),
            "CastLike" => Casts.Apply(node, At(0), At(1).Type),
            "Flatten" when node.Integer("axis", 1) == 1 => At(0) with { Shape = SampleShape.Row },
            "Reshape" => Arrangements.Reshape(node, At(0)),
            "ArrayFeatureExtractor" or "Gather" or "GatherElements" => Arrangements.Pick(node, At(0)),
            "Split" => Arrangements.Split(node, At(0), output),
            "Concat" => Arrangements.Concat(node, All()),
            "FeatureVectorizer" => Arrangements.Vectorize(node, All()),
            "Scaler" => Scalings.Scaler(node, First()),
            "Sub" or "Div" => Scalings.Arithmetic(node, First(), node.Input(1)),
            "Add" or "Mul" when graph.Constant(node.Input(0)) is null => Scalings.Arithmetic(node, First(), node.Input(1)),
            "Add" or "Mul" => Scalings.Arithmetic(node, Numbers(node, node.Input(1), depth), node.Input(0)),
            "MatMul" => Projections.MatMul(node, First()),
            "Gemm" => Projections.Gemm(node, Numbers(node, Projections.GemmInput(node), depth)),
            "Imputer" => Imputers.Numbers(node, First()),
            "Where" when Imputers.ConstantText(graph, node.Input(1)) is Cell fill => Imputers.Text(node, At(0), fill, At(2)),
            "OneHotEncoder" => encoders.OneHot(node, Rows(node, node.Input(0), depth)),
            "LabelEncoder" => encoders.LookUp(node, At(0)),
            "ReduceSum" => Encoders.Pool(node, At(0)),
            "LinearClassifier" => throw node.Refuse(
                $"feeds the classifier with another's answer. skl2onnx writes LinearDiscriminantAnalysis this way, even as a transform.",
                Advice.UseExporter
            ),
            _ => throw Unknown(node),
        };
    }

    /// <summary>Also names what comes before the operator, since the first of a run says most about it.</summary>
    private SvmFormatException Unknown(OnnxNode node)
    {
        var earlier = new List<string>();
        for (var step = graph.FirstSource(node); step is not null && earlier.Count < OperatorsListed; step = graph.FirstSource(step))
        {
            earlier.Add(Quoting.Excerpt(step.Operator));
        }

        string after = earlier.Count == 0 ? "" : $" (after {string.Join(", ", Enumerable.Reverse(earlier))})";
        return node.Refuse(
            $"comes before the classifier{after}, where only scaling, imputing, encoding, selecting and projecting can be verified.",
            node.Operator == "Clip" ? "If it is a MinMaxScaler's, export that with clip=False." : Advice.ExportLaterSteps
        );
    }
}
