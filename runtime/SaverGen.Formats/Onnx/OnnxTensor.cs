using System.Buffers.Binary;
using Onnx;
using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>A constant of a graph. Writers store its values either in a typed list or as raw bytes.</summary>
internal sealed class OnnxTensor(TensorProto tensor, OnnxGraph graph)
{
    private delegate T Decoder<T>(ReadOnlySpan<byte> bytes);

    public IReadOnlyList<long> Shape => tensor.Dims;

    /// <summary>Whether it is a scalar or a single row, and so broadcasts along the features.</summary>
    public bool IsRow => Shape is [] or [_] or [1, _];

    public double[] Reals()
    {
        double[] values = (DataType)tensor.DataType switch
        {
            DataType.Float => [.. Values(tensor.FloatData, sizeof(float), BinaryPrimitives.ReadSingleLittleEndian)],
            DataType.Double => Values(tensor.DoubleData, sizeof(double), BinaryPrimitives.ReadDoubleLittleEndian),
            _ => throw Error($"is not of type float or double."),
        };
        return values.All(double.IsFinite) ? values : throw Error($"has a value that is not a finite number.");
    }

    public long[] Integers() =>
        (DataType)tensor.DataType switch
        {
            DataType.Int32 => [.. Values(tensor.Int32Data, sizeof(int), BinaryPrimitives.ReadInt32LittleEndian)],
            DataType.Int64 => Values(tensor.Int64Data, sizeof(long), BinaryPrimitives.ReadInt64LittleEndian),
            _ => throw Error($"is not of type int32 or int64."),
        };

    public OnnxLabel[] Labels() =>
        (DataType)tensor.DataType switch
        {
            DataType.String => Checked(tensor.StringData.Select(text => OnnxLabel.Of(text, graph)).ToArray()),
            DataType.Float => [.. Reals().Select(value => OnnxLabel.Of((float)value))],
            DataType.Double => [.. Reals().Select(OnnxLabel.Of)],
            _ => [.. Integers().Select(OnnxLabel.Of)],
        };

    private T[] Values<T>(IEnumerable<T> typed, int size, Decoder<T> decode)
    {
        if (tensor.DataLocation == TensorProto.Types.DataLocation.External)
        {
            throw Error($"is stored in another file. Save the model with its data inside.");
        }

        ReadOnlyMemory<byte> raw = tensor.RawData.Memory;
        return raw.IsEmpty ? Checked<T>([.. typed])
            : raw.Length % size == 0
                ? Checked<T>([.. Enumerable.Range(0, raw.Length / size).Select(i => decode(raw.Span[(i * size)..]))])
            : throw Error($"ends in the middle of a value.");
    }

    private T[] Checked<T>(T[] values) =>
        values.Length > 0
        && Shape.All(length => length > 0)
        && Shape.Aggregate(1.0, (product, length) => product * length) == values.Length
            ? values
            : throw Error($"has {values.Length} values, which does not fit its shape.");

    private SvmFormatException Error(FormattableString predicate) =>
        graph.Error($"The constant {Quoting.Excerpt(tensor.Name)} {FormattableString.Invariant(predicate)}");
}
