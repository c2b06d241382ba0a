using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>The operators that pick, split and join features without changing them.</summary>
internal static class Arrangements
{
    /// <summary>Reshaping keeps the order of a sample's values, so it is harmless if each sample stays one row.</summary>
    public static FeatureTensor Reshape(OnnxNode node, FeatureTensor input) =>
        node.ConstantInput(1).Integers() switch
        {
            [0 or 1, -1] => input with { Shape = SampleShape.Row },
            [_, long width and > 0 and <= ModelLimits.Features] when width == (input.Width ?? width) => input with
            {
                Width = (int)width,
                Shape = SampleShape.Row,
            },
            _ => throw node.Refuse($"does not keep each sample in one row.", Advice.ExportLaterSteps),
        };

    public static FeatureTensor Pick(OnnxNode node, FeatureTensor input)
    {
        RequireAlong(node, input, node.Operator == "ArrayFeatureExtractor" ? -1 : node.Integer("axis", 0));
        int width = input.KnownWidth(node);
        OnnxTensor indices = node.ConstantInput(1);

        // An encoder that drops its only category picks nothing.
        long[] picked = indices.Shape is [0] ? [] : indices.Integers();
        bool isList = node.Operator switch
        {
            "Gather" => indices.Shape is [_],
            "GatherElements" => indices.Shape is [1, _] && input.Shape == SampleShape.Row,
            _ => true,
        };
        return isList && picked.All(index => index >= 0 && index < width)
            ? input with { Width = picked.Length, Column = column => input.Column((int)picked[column]) }
            : throw node.Error($"does not pick a list of its input's {width} features.");
    }

    public static FeatureTensor Split(OnnxNode node, FeatureTensor input, string output)
    {
        RequireAlong(node, input, node.Integer("axis", 0));
        int width = input.KnownWidth(node);
        long[] sizes = node.IntegersOrInput("split", 1);
        if (sizes.Length != node.Outputs.Count || sizes.Any(size => size < 0 || size > width) || sizes.Sum() != width)
        {
            throw node.Error($"does not list how its input's {width} features are shared among its outputs.");
        }

        int part = node.Outputs.TakeWhile(name => name != output).Count(),
            start = (int)sizes.Take(part).Sum();
        return input with { Width = (int)sizes[part], Column = column => input.Column(start + column) };
    }

    public static FeatureTensor Concat(OnnxNode node, FeatureTensor[] parts)
    {
        RequireAlong(node, parts[0], node.Integer("axis", 0));
        return parts.All(part => part.Shape == parts[0].Shape && (part.Type == DataType.String) == (parts[0].Type == DataType.String))
            ? Join(node, parts)
            : throw node.Error($"joins tensors of different ranks or types.");
    }

    /// <summary><c>FeatureVectorizer</c>, which also flattens its inputs and casts them to single precision.</summary>
    public static FeatureTensor Vectorize(OnnxNode node, FeatureTensor[] parts)
    {
        Array.ForEach(parts, part => RequireAlong(node, part, -1));
        return node.Integers("inputdimensions").SequenceEqual(parts.Select(part => (long)part.KnownWidth(node)))
            ? Join(node, [.. parts.Select(part => Casts.Apply(node, part, DataType.Float) with { Shape = SampleShape.Row })])
            : throw node.Refuse($"pads or cuts its inputs.", Advice.ExportLaterSteps);
    }

    public static void RequireAlong(OnnxNode node, FeatureTensor input, long axis)
    {
        if (!input.RunsAlong(axis))
        {
            throw node.Refuse($"works across samples, or on samples that have more than one dimension.", Advice.ExportLaterSteps);
        }
    }

    private static FeatureTensor Join(OnnxNode node, FeatureTensor[] all)
    {
        FeatureTensor[] parts = Array.FindAll(all, part => part.Width != 0);
        if (parts.Length <= 1)
        {
            return parts.FirstOrDefault(all[0]);
        }

        int[] starts = new int[parts.Length + 1];
        for (int part = 0; part < parts.Length; part++)
        {
            starts[part + 1] = starts[part] + parts[part].KnownWidth(node) is int end and <= ModelLimits.Features
                ? end
                : throw node.Error($"joins more than the limit of {ModelLimits.Features:N0} features.", Fault.TooLarge);
        }

        return parts[0] with { Width = starts[^1], Column = ColumnAt };

        Feature ColumnAt(int column)
        {
            int found = Array.BinarySearch(starts, column),
                part = found >= 0 ? found : ~found - 1;
            return parts[part].Column(column - starts[part]);
        }
    }
}
