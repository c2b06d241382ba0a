using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Models;

namespace SaverGen.Packing;

/// <summary>A place in the bytes of <see cref="PackedFormat"/>, and the primitives that can be read there.</summary>
internal struct PackedReader(byte[] bytes)
{
    private int _at;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Count()
    {
        int value = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte part = bytes[_at++];
            value |= (part & 0x7F) << shift;
            if (part < 0x80)
            {
                return value;
            }
        }
    }

    public bool Flag() => Count() != 0;

    public double Number() => BitConverter.ToDouble(Take(sizeof(double)));

    public string Text() => new(MemoryMarshal.Cast<byte, char>(Take(sizeof(char) * Count())));

    public int[] Counts()
    {
        int[] counts = new int[Count()];
        for (int i = 0; i < counts.Length; i++)
        {
            counts[i] = Count();
        }

        return counts;
    }

    public string[] Texts()
    {
        string[] texts = new string[Count()];
        for (int i = 0; i < texts.Length; i++)
        {
            texts[i] = Text();
        }

        return texts;
    }

    /// <summary>The distinct values that the numbers after it are coded by. If there are none, they are stored as they are.</summary>
    public double[] Dictionary()
    {
        double[] dictionary = new double[Count()];
        Numbers([], dictionary);
        return dictionary;
    }

    public double[] Numbers()
    {
        double[] dictionary = Dictionary(),
            numbers = new double[Count()];
        Numbers(dictionary, numbers);
        return numbers;
    }

    /// <summary>A sparse row: its columns as runs, each with the gap before it and its length, and then its values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Row(double[] dictionary, Span<int> columns, Span<double> values)
    {
        for (int column = 0; !columns.IsEmpty;)
        {
            column += Count();
            Span<int> run = columns[..Count()];
            for (int k = 0; k < run.Length; k++)
            {
                run[k] = column++;
            }

            columns = columns[run.Length..];
        }

        Numbers(dictionary, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Numbers(double[] dictionary, Span<double> numbers)
    {
        if (dictionary.Length == 0)
        {
            Take(sizeof(double) * numbers.Length).CopyTo(MemoryMarshal.AsBytes(numbers));
            return;
        }

        byte[] codes = bytes;
        int at = _at;
        for (int i = 0; i < numbers.Length; i++)
        {
            int code = codes[at++];
            numbers[i] = dictionary[code < PackedFormat.Escape ? code : codes[at++] | (codes[at++] << 8)];
        }

        _at = at;
    }

    private ReadOnlySpan<byte> Take(int length) => new(bytes, (_at += length) - length, length);
}
