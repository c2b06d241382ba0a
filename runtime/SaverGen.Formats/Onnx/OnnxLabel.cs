using System.Globalization;
using Google.Protobuf;
using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>A value that a label tensor can hold.</summary>
/// <param name="Text">How it is shown.</param>
/// <param name="Number">Its value, unless it is a string or an integer too large for a double.</param>
/// <param name="IsInteger">Whether the tensor is of an integer type.</param>
internal readonly record struct OnnxLabel(string Text, double? Number, bool IsInteger)
{
    public static OnnxLabel Of(long value) =>
        new(
            value.ToString(CultureInfo.InvariantCulture),
            value is >= -Casts.ExactInDouble and <= Casts.ExactInDouble ? value : null,
            IsInteger: true
        );

    /// <summary>Shown in a float's digits, as data files have it: 0.1, not 0.10000000149011612.</summary>
    public static OnnxLabel Of(float value) =>
        new((value == 0 ? 0 : value).ToString(CultureInfo.InvariantCulture), value, IsInteger: false);

    public static OnnxLabel Of(double value) => new(NumberText.Format(value == 0 ? 0 : value), value, IsInteger: false);

    public static OnnxLabel Of(ByteString text, OnnxGraph graph) => new(graph.Text(text), null, IsInteger: false);

    /// <summary>The label after a cast, or null if the cast would change its value.</summary>
    public OnnxLabel? CastTo(DataType type) =>
        type switch
        {
            DataType.String when IsInteger || Number is null => new OnnxLabel(Text, null, IsInteger: false),
            DataType.Int64 when IsInteger => this,

            // ML.NET looks an integer label up as text, and casts that.
            not DataType.Bool when !IsInteger && Number is null && SpeltInteger() is OnnxLabel spelt => spelt.CastTo(type),
            _ when Casts.RangeOf(type) is var (least, greatest) => AsInteger(least, greatest),
            DataType.Float when Number is double value && (float)value == value => this with { IsInteger = false },
            DataType.Double when Number is not null => this with { IsInteger = false },
            _ => null,
        };

    private OnnxLabel? SpeltInteger() =>
        long.TryParse(Text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value) ? Of(value) : null;

    private OnnxLabel? AsInteger(long least, long greatest) =>
        Number is double value && double.IsInteger(value) && value >= least && value <= greatest ? Of((long)value) : null;
}
