using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>The operators that fill in missing cells.</summary>
internal static class Imputers
{
    /// <summary>What skl2onnx has an imputer of integers replace: NaN, cast to an integer.</summary>
    private const long MissingInteger = long.MinValue;

    /// <summary><c>Imputer</c>. A fill value that is not a finite number leaves the cell missing.</summary>
    public static FeatureTensor Numbers(OnnxNode node, FeatureTensor input)
    {
        long[] integers = node.Integers("imputed_value_int64s");
        bool replacesMissing = integers is []
            ? node.Attribute("replaced_value_float") is { F: float.NaN }
            : node.Integer("replaced_value_int64", 0) == MissingInteger;
        if (!replacesMissing)
        {
            throw node.Refuse(
                $"replaces an ordinary number, so the features jump there.",
                "Mark missing cells with NaN, and export an imputer of NaN."
            );
        }

        double[] fills = integers is [] ? [.. node.Attribute("imputed_value_floats")?.Floats ?? []] : [.. integers];
        return fills.Length != 1 && fills.Length != input.Width
            ? input
            : input.Select((feature, column) => Fill(node, feature, fills[column % fills.Length]));
    }

    /// <summary>The string that skl2onnx fills in, which it writes as a look-up of a constant. Null for any other tensor.</summary>
    public static Cell? ConstantText(OnnxGraph graph, string tensor) =>
        graph.FindProducer(tensor, "LabelEncoder") is { } node
        && graph.Constant(node.Input(0)) is { IsRow: true } key
        && key.Integers() is [long number]
        && new LookUpTable(node).ValueOf(Cell.Of(number)) is { Text: not null } fill
            ? fill
            : null;

    /// <summary><c>Where</c>, which puts <paramref name="fill"/> in place of the string that marks a missing cell.</summary>
    public static FeatureTensor Text(OnnxNode node, FeatureTensor condition, Cell fill, FeatureTensor input)
    {
        if (
            condition is not { Width: 1, Type: DataType.Bool, Shape: SampleShape.Row }
            || input is not { Width: 1, Type: DataType.String, Shape: SampleShape.Row }
            || (condition.Column(0), input.Column(0)) is not (CategoryFeature isMarker, CategoryFeature text)
            || isMarker.Source != text.Source
        )
        {
            throw node.Refuse($"does more than fill in the missing cells of one text column.", Advice.ExportLaterSteps);
        }

        var filled = new CategoryFeature(
            text.Source,
            node,
            cell => isMarker.At(cell) is { IsNumber: true } marked ? (marked.Number != 0 ? fill : text.At(cell)) : null,
            IsScaled: false,
            isMarker.Cost + text.Cost
        );
        return input with { Column = _ => filled };
    }

    private static Feature Fill(OnnxNode node, Feature feature, double fill) =>
        feature switch
        {
            NumberFeature { Missing: null } number when double.IsFinite(fill) => number with { Missing = fill },
            CategoryFeature category => CategoryFeature.After(category, node, cell => cell.IsMissing ? Cell.Of(fill) : cell),
            _ => feature,
        };
}
