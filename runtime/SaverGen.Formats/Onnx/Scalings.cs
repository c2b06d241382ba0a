using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>The operators that shift or scale each feature by a constant.</summary>
internal static class Scalings
{
    /// <summary><c>Scaler</c>: <c>(x - offset) * scale</c>.</summary>
    public static FeatureTensor Scaler(OnnxNode node, FeatureTensor input)
    {
        FeatureTensor centred = Apply(node, input, '+', [.. node.Floats("offset").Select(offset => -offset)]);
        return Apply(node, centred, '*', [.. node.Floats("scale")]) with { Type = DataType.Float };
    }

    /// <summary><c>Add</c>, <c>Sub</c>, <c>Mul</c> or <c>Div</c>, whose other operand must be constant.</summary>
    public static FeatureTensor Arithmetic(OnnxNode node, FeatureTensor input, string operand)
    {
        double[] constants = ConstantRow(node, operand);
        return node.Operator switch
        {
            "Add" => Apply(node, input, '+', constants),
            "Sub" => Apply(node, input, '+', Array.ConvertAll(constants, term => -term)),
            "Mul" => Apply(node, input, '*', constants),
            _ => constants.Contains(0) ? throw node.Error($"divides by zero.") : Apply(node, input, '/', constants),
        };
    }

    /// <summary>A constant that is the same for every sample. A whitening PCA takes the root of one inside the graph.</summary>
    public static double[] ConstantRow(OnnxNode node, string tensor)
    {
        OnnxNode? root = node.Graph.FindProducer(tensor, "Sqrt");
        OnnxTensor constant = root?.ConstantInput(0) ?? node.Constant(tensor);
        double[] values = constant.IsRow
            ? constant.Reals()
            : throw node.Refuse($"treats samples differently.", Advice.ExportLaterSteps);
        return root is null ? values
            : values.All(value => value >= 0) ? Array.ConvertAll(values, Math.Sqrt)
            : throw root.Error($"takes the root of a negative number.");
    }

    public static FeatureTensor Apply(OnnxNode node, FeatureTensor input, char sign, double[] constants)
    {
        if (constants.Length != 1 && (constants.Length == 0 || constants.Length != (input.Width ?? constants.Length)))
        {
            throw node.Error($"has {constants.Length} constants, which is neither one nor one for each feature.");
        }

        return input.Select((feature, column) => feature.Then(new ScalingStep(sign, constants[column % constants.Length]))) with
        {
            Width = constants.Length > 1 ? constants.Length : input.Width,
        };
    }
}
