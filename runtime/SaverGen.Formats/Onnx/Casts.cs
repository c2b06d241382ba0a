using System.Globalization;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>Changes of a feature's type. One that can change a number's value leaves a function of categories.</summary>
internal static class Casts
{
    /// <summary>Up to here, a double holds every integer.</summary>
    public const long ExactInDouble = 1L << 53;

    /// <summary>The values of an integer type that a double holds exactly, or null for any other type.</summary>
    public static (long Least, long Greatest)? RangeOf(DataType type) =>
        type switch
        {
            DataType.Int64 => (-ExactInDouble, ExactInDouble),
            DataType.Uint64 => (0, ExactInDouble),
            DataType.Int32 => (int.MinValue, int.MaxValue),
            DataType.Uint32 => (0, uint.MaxValue),
            DataType.Int16 => (short.MinValue, short.MaxValue),
            DataType.Uint16 => (0, ushort.MaxValue),
            DataType.Int8 => (sbyte.MinValue, sbyte.MaxValue),
            DataType.Uint8 => (0, byte.MaxValue),
            DataType.Bool => (0, 1),
            _ => null,
        };

    public static bool IsInteger(DataType type) => RangeOf(type) is not null;

    public static FeatureTensor Apply(OnnxNode node, FeatureTensor input, DataType type)
    {
        Func<Feature, Feature>? cast = type switch
        {
            _ when type == input.Type && (type is DataType.Float or DataType.Double or DataType.String || IsInteger(type)) => Keep,
            _ when input.Type == DataType.String => null,
            DataType.Double => Keep,
            DataType.Float => feature => Narrow(node, feature),
            DataType.String when IsInteger(input.Type) && input.Type != DataType.Bool => feature => Change(node, feature, ToText),
            _ when IsInteger(type) => feature =>
                type == DataType.Int64 && IsWhole(feature) ? feature : Change(node, feature, cell => ToInteger(cell, type)),
            _ => null,
        };
        return cast is not null
            ? input.Select((feature, _) => cast(feature)) with { Type = type }
            : throw node.Refuse($"turns {input.Type} values into {type} before the classifier.", Advice.ExportLaterSteps);

        static Feature Keep(Feature feature) => feature;
    }

    private static Feature Narrow(OnnxNode node, Feature feature) =>
        feature switch
        {
            NumberFeature { IsScaled: false, Source.Type: not DataType.Float } number => number with { WasNarrowed = true },
            CategoryFeature { IsScaled: false } => Change(node, feature, cell => cell.IsNumber ? Cell.Of((float)cell.Number) : cell),
            _ => feature,
        };

    private static bool IsWhole(Feature feature) =>
        feature is NumberFeature { IsScaled: false, Source.Type: not DataType.Uint64 } number
        && IsInteger(number.Source.Type)
        && double.IsInteger(number.Missing ?? 0);

    private static CategoryFeature Change(OnnxNode node, Feature feature, Func<Cell, Cell?> function) =>
        feature is ColumnFeature { IsScaled: false } column
            ? CategoryFeature.After(column, node, function)
            : throw node.Refuse($"rounds scaled values to whole numbers, so they change in jumps.", Advice.ExportLaterSteps);

    private static Cell? ToText(Cell cell) =>
        cell.IsUnknown ? cell
        : cell.IsMissing ? null
        : Cell.Of(((long)cell.Number).ToString(CultureInfo.InvariantCulture));

    /// <summary>A narrower type could wrap an unknown category round to a known one.</summary>
    private static Cell? ToInteger(Cell cell, DataType type)
    {
        (long least, long greatest) = RangeOf(type)!.Value;
        double whole = type == DataType.Bool ? (cell.Number == 0 ? 0 : 1) : Math.Truncate(cell.Number);
        return cell.IsUnknown ? (type == DataType.Int64 ? cell : null)
            : !cell.IsMissing && whole >= least && whole <= greatest ? Cell.Of(whole)
            : null;
    }
}
