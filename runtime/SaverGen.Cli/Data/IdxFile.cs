using System.Buffers.Binary;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>An array in MNIST's IDX format: a type, big-endian sizes, then the values of each item in turn.</summary>
internal sealed class IdxFile
{
    private const byte UnsignedByte = 8,
        SignedByte = 9,
        Int16 = 11,
        Int32 = 12,
        Single = 13,
        Double = 14;
    private const int MaxItemLength = 1 << 24;

    private readonly ContentStream _stream;
    private readonly byte _type;
    private readonly int _valueSize;
    private byte[]? _item;
    private long _read;

    public IdxFile(ContentStream bytes)
    {
        Name = bytes.Name;
        if (!Recognises(bytes))
        {
            throw Fault("this is not an IDX file");
        }

        _stream = bytes;
        byte[] magic = ReadHeader(4),
            sizes = ReadHeader(4 * magic[3]);
        _type = magic[2];
        _valueSize = _type switch
        {
            Int16 => 2,
            Int32 or Single => 4,
            Double => 8,
            _ => 1,
        };
        Count = BinaryPrimitives.ReadUInt32BigEndian(sizes);
        Shape = new int[magic[3] - 1];
        for (int i = 0; i < Shape.Length; i++)
        {
            Shape[i] = BinaryPrimitives.ReadInt32BigEndian(sizes.AsSpan(4 * (i + 1)));
            if (Shape[i] <= 0 || (long)ItemLength * Shape[i] > MaxItemLength)
            {
                throw Fault($"the header gives a size that is not from 1 to {Show.Count(MaxItemLength, "value")} an item");
            }

            ItemLength *= Shape[i];
        }
    }

    public string Name { get; }

    public long Count { get; }

    /// <summary>The sizes of one item: none for a label, height and width for an image.</summary>
    public int[] Shape { get; }

    public int ItemLength { get; } = 1;

    public static bool Recognises(ContentStream bytes) =>
        bytes.Peek(4) is [0, 0, UnsignedByte or SignedByte or (>= Int16 and <= Double), >= 1 and <= 4];

    public bool Read(Span<double> values)
    {
        if (_read == Count)
        {
            return _stream.Peek(1).IsEmpty
                ? false
                : throw Fault($"the header states {Show.Count(Count, "item")}, but more data follows them");
        }

        _item ??= new byte[ItemLength * _valueSize];
        if (_stream.ReadAtLeast(_item, _item.Length, throwOnEndOfStream: false) < _item.Length)
        {
            throw Fault($"the header states {Show.Count(Count, "item")}, but the file ends after {_read}");
        }

        for (int i = 0; i < values.Length; i++)
        {
            values[i] = _type == UnsignedByte ? _item[i] : Decode(_item.AsSpan(i * _valueSize));
        }

        _read++;
        return true;
    }

    public SvmFormatException Fault(string cause) => new(Name, 0, cause);

    private double Decode(ReadOnlySpan<byte> bytes)
    {
        double value = _type switch
        {
            SignedByte => (sbyte)bytes[0],
            Int16 => BinaryPrimitives.ReadInt16BigEndian(bytes),
            Int32 => BinaryPrimitives.ReadInt32BigEndian(bytes),
            Single => BinaryPrimitives.ReadSingleBigEndian(bytes),
            _ => BinaryPrimitives.ReadDoubleBigEndian(bytes),
        };
        return double.IsFinite(value) ? value : throw Fault($"item {_read} holds {Show.Number(value)}, which is not a finite number");
    }

    private byte[] ReadHeader(int length)
    {
        byte[] bytes = new byte[length];
        return _stream.ReadAtLeast(bytes, length, throwOnEndOfStream: false) == length
            ? bytes
            : throw Fault("the file ends inside its header");
    }
}
