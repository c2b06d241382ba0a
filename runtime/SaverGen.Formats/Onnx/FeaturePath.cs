using Onnx;
using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>The way from the graph's inputs to a classifier, along which features may only be picked, joined and scaled.</summary>
internal sealed class FeaturePath(OnnxGraph graph)
{
    private readonly Dictionary<string, (FeatureTensor Features, int Steps)> traced = [];

    /// <summary>The features that an operator takes as its first input.</summary>
    public FeatureTensor Trace(OnnxNode consumer) => Rows(consumer, consumer.Input(0), 0);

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

    private static FeatureTensor Scale(
        OnnxNode node,
        FeatureTensor input,
        double[] constants,
        Func<FeatureColumn, double, FeatureColumn?> step
    )
    {
        if (constants.Length != 1 && (constants.Length == 0 || constants.Length != (input.Width ?? constants.Length)))
        {
            throw node.Error($"has {constants.Length} constants, which is neither one nor one for each feature.");
        }

        return input with
        {
            Width = constants.Length > 1 ? constants.Length : input.Width,
            Column = column =>
                step(input.Column(column), constants[column % constants.Length])
                ?? throw node.Error($"scales features that are already scaled. Only one scaler can be verified.", Fault.Unsupported),
        };
    }

    private static int KnownWidth(OnnxNode node, FeatureTensor input) =>
        input is { InputIsOpen: false, Width: int width }
            ? width
            : throw node.Error($"rearranges an input whose number of features the graph does not state.", Fault.Unsupported);

    private static FeatureTensor Pick(OnnxNode node, FeatureTensor input)
    {
        int width = KnownWidth(node, input);
        OnnxTensor indices = node.ConstantInput(1);
        long[] picked = indices.Integers();
        return picked.All(index => index >= 0 && index < width) && (node.Operator != "Gather" || indices.Shape.Count == 1)
            ? new FeatureTensor(picked.Length, column => input.Column((int)picked[column]))
            : throw node.Error($"does not pick a list of its input's {width} features.");
    }

    /// <summary>Reshaping keeps the order of a sample's values, so it is harmless if each sample stays one row.</summary>
    private static FeatureTensor Reshape(OnnxNode node, FeatureTensor input) =>
        node.ConstantInput(1).Integers() switch
        {
            [0 or 1, -1] => input with { IsFlat = true },
            [_, long width and > 0 and <= ModelLimits.Features] when width == (input.Width ?? width) => input with
            {
                Width = (int)width,
                IsFlat = true,
            },
            _ => throw node.Error($"does not keep each sample in one row.", Fault.Unsupported),
        };

    private FeatureTensor Rows(OnnxNode consumer, string tensor, int depth) =>
        Trace(tensor, depth) is { IsFlat: true } rows
            ? rows
            : throw consumer.Error($"takes samples that have more than one dimension.", Fault.Unsupported);

    private FeatureTensor Trace(string tensor, int depth)
    {
        if (traced.TryGetValue(tensor, out (FeatureTensor Features, int) known))
        {
            return known.Features;
        }

        if (graph.InputPositions.TryGetValue(tensor, out int position))
        {
            return (traced[tensor] = (Source(position), 0)).Features;
        }

        // A path through tensors that were traced before is longer than the depth shows.
        OnnxNode node = graph.Producer(tensor, depth);
        FeatureTensor features = Apply(node, depth + 1);
        traced[tensor] = (features, graph.CheckPath(1 + node.Inputs.Max(input => traced.GetValueOrDefault(input).Steps)));
        return features;
    }

    private FeatureTensor Source(int position)
    {
        ValueInfoProto input = graph.Inputs[position];
        int? width = WidthOf(graph, input);
        return
            (DataType)(input.Type?.TensorType?.ElemType ?? 0)
                is DataType.Undefined
                    or DataType.String
                    or DataType.Complex64
                    or DataType.Complex128
            ? throw graph.Error($"The input {Quoting.Excerpt(input.Name)} is not a tensor of real numbers.", Fault.Unsupported)
            : new FeatureTensor(
                width,
                column => new FeatureColumn(position, column),
                IsFlat: ShapeOf(input).Length <= 2,
                InputIsOpen: width is null
            );
    }

    private FeatureTensor Apply(OnnxNode node, int depth)
    {
        FeatureTensor First() => Rows(node, node.Input(0), depth);
        double[] Row(OnnxTensor constant) =>
            constant.IsRow ? constant.Reals() : throw node.Error($"treats samples differently.", Fault.Unsupported);

        return node.Operator switch
        {
            "Identity" => Trace(node.Input(0), depth),
            "Cast" when (DataType)node.Integer("to", 0) is DataType.Float or DataType.Double => Trace(node.Input(0), depth),

            // Samples are finite, so replacing NaN changes none.
            "Imputer" when node.Attribute("replaced_value_float") is { F: float.NaN } && node.Integers("imputed_value_int64s") is [] =>
                First(),
            "Flatten" when node.Integer("axis", 1) == 1 => Trace(node.Input(0), depth) with { IsFlat = true },
            "Reshape" => Reshape(node, Trace(node.Input(0), depth)),
            "Scaler" => Scale(
                node,
                Scale(node, First(), [.. node.Floats("offset")], (column, offset) => column.Plus(-offset)),
                [.. node.Floats("scale")],
                (column, scale) => column.Times(scale)
            ),
            "Sub" => Scale(node, First(), Row(node.ConstantInput(1)), (column, term) => column.Plus(-term)),
            "Div" => Scale(node, First(), Row(node.ConstantInput(1)), (column, divisor) =>
                divisor != 0 ? column.Over(divisor) : throw node.Error($"divides by zero.")
            ),
            "Add" or "Mul" when node.Operands() is var (computed, constant) => Scale(
                node,
                Rows(node, computed, depth),
                Row(constant),
                (column, value) => node.Operator == "Add" ? column.Plus(value) : column.Times(value)
            ),
            "ArrayFeatureExtractor" => Pick(node, First()),
            "Gather" when node.Integer("axis", 0) is 1 or -1 => Pick(node, First()),
            "FeatureVectorizer" => Join(node, depth),
            "Concat" when node.Integer("axis", 0) is 1 or -1 => Join(node, depth),
            _ => throw Unknown(node),
        };
    }

    private FeatureTensor Join(OnnxNode node, int depth)
    {
        FeatureTensor[] parts = [Rows(node, node.Input(0), depth), .. node.Inputs.Skip(1).Select(input => Rows(node, input, depth))];
        if (
            node.Operator == "FeatureVectorizer"
            && !node.Integers("inputdimensions").SequenceEqual(parts.Select(part => (long)KnownWidth(node, part)))
        )
        {
            throw node.Error($"pads or cuts its inputs.", Fault.Unsupported);
        }

        if (parts is [FeatureTensor only])
        {
            return only;
        }

        int[] starts = new int[parts.Length + 1];
        for (int part = 0; part < parts.Length; part++)
        {
            starts[part + 1] = starts[part] + KnownWidth(node, parts[part]) is int end and <= ModelLimits.Features
                ? end
                : throw node.Error($"joins more than the limit of {ModelLimits.Features:N0} features.", Fault.TooLarge);
        }

        return new FeatureTensor(starts[^1], column =>
        {
            int found = Array.BinarySearch(starts, column),
                part = found >= 0 ? found : ~found - 1;
            return parts[part].Column(column - starts[part]);
        });
    }

    /// <summary>Also names what comes before the operator, since the first of a run says most about it.</summary>
    private SvmFormatException Unknown(OnnxNode node)
    {
        var earlier = new List<string>();
        for (OnnxNode? step = graph.FirstSource(node); step is not null && earlier.Count < 8; step = graph.FirstSource(step))
        {
            earlier.Add(Quoting.Excerpt(step.Operator));
        }

        string after = earlier.Count == 0 ? "" : $" (after {string.Join(", ", Enumerable.Reverse(earlier))})";
        return node.Error(
            $"comes before the classifier{after}. Only the scaling of single features can be verified there.",
            Fault.Unsupported
        );
    }
}
