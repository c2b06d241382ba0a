using SaverGen.Models;

namespace SaverGen.Generator.Emission;

/// <summary>
/// Writes <see cref="PackedFormat"/> without loss, in the order in which the runtime's <c>ModelUnpacker</c> reads it.
/// </summary>
internal sealed class ModelPacker(BinaryWriter writer, CancellationToken cancellation)
{
    /// <summary>The largest packed model that is compiled. The compiler needs about twenty times as much memory.</summary>
    public const int MostBytes = 100 << 20;

    public static ArraySegment<byte> Pack(PreparedModel model, CancellationToken cancellation)
    {
        using MemoryStream stream = new();
        using BinaryWriter writer = new(stream);
        new ModelPacker(writer, cancellation).Write(model);
        return new ArraySegment<byte>(stream.GetBuffer(), 0, (int)stream.Length);
    }

    private void Write(PreparedModel model)
    {
        PackedParts parts = PartsOf(model.Linear) | (model.Header.Map.IsColumnwise ? PackedParts.None : PackedParts.Pipeline);
        parts |= model.Dual?.Norms is null ? PackedParts.None : PackedParts.Norms;
        parts |= model.Dual?.Primal is null ? PackedParts.None : PackedParts.Primal;
        parts |= model.Header.Rule.ConfidenceBreaksDraws ? PackedParts.ConfidenceBreaksDraws : PackedParts.None;
        Write(parts == PackedParts.None ? PackedFormat.Version : PackedFormat.VersionWithParts);
        if (parts != PackedParts.None)
        {
            Write((int)parts);
        }

        Write(model.Header);
        Write(model.SupportVectorCount);
        Write(model.FeatureLows, model.FeatureHighs);
        if (model.Linear is { } linear)
        {
            Write(linear);
        }
        else if (model.Dual is { } dual)
        {
            Write([.. new[] { dual.Norms, dual.Primal }.OfType<double[]>()]);
            Write(dual.Biases, dual.SquaredNorms);
            Write(dual.FeaturePlaces);
            Write(dual.ChunkCount);
            Write(dual.Coefficients);
            Write(dual.Vectors.Matrix);
        }
    }

    private static PackedParts PartsOf(LinearWeights? linear) =>
        (linear?.Rows is SparseWeightRows ? PackedParts.SparseWeights : PackedParts.None)
        | (linear?.DualTermSizes.Length > 0 ? PackedParts.DualTermSizes : PackedParts.None);

    private void Write(LinearWeights linear)
    {
        if (linear.Rows is SparseWeightRows sparse)
        {
            Write(sparse.Vectors);
            Write(sparse.Coefficients);
            Write(sparse.Largest);
        }
        else
        {
            Write(((DenseWeightRows)linear.Rows).Weights);
        }

        Write(linear.Biases, linear.WeightErrors, linear.BiasErrors);
        if (linear.DualTermSizes.Length > 0)
        {
            Write(linear.DualTermSizes);
        }
    }

    private void Write(ModelHeader header)
    {
        Write(header.Format);
        Write(header.Labels);
        Write(header.FeatureCount);
        Write((int)header.Kernel.Kind);
        writer.Write(header.Kernel.Gamma);
        writer.Write(header.Kernel.Coef0);
        Write(header.Kernel.Degree);
        Write((int)header.Rule.Scheme);
        writer.Write(header.Rule.ZeroGoesToFirst);
        writer.Write(header.Rule.TiesAreDraws);
        writer.Write(header.NumericLabels);
        Write(header.ColumnNames);
        Write(header.FirstIndex);
        Write((int)header.Dimension);
        Write(header.Notes);
        writer.Write(header.Map.Scaler is not null);
        if (header.Map.Scaler is { } scaler)
        {
            Write(scaler.Subtract, scaler.Multiply, scaler.Divide, scaler.Add);
        }

        if (header.Map.Pipeline is { } pipeline)
        {
            FlatPipeline flat = FlatPipeline.Of(pipeline);
            Write(flat.Counts);
            Write(flat.Numbers);
            Write(flat.Texts);
        }
    }

    private void Write(SparseMatrix matrix)
    {
        Write(matrix.RowStarts);
        Dictionary<long, int> codes = WriteDictionary(matrix.Values);
        for (int row = 0; row < matrix.RowCount; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            WriteRuns(matrix.ColumnsOf(row));
            Write(matrix.ValuesOf(row), codes);
        }
    }

    /// <summary>Each run of consecutive columns, as the gap since the last run and then its length.</summary>
    private void WriteRuns(ReadOnlySpan<int> columns)
    {
        for (int start = 0, next = 0, end = 1; start < columns.Length; end++)
        {
            if (end == columns.Length || columns[end] != columns[end - 1] + 1)
            {
                Write(columns[start] - next);
                Write(end - start);
                (start, next) = (end, columns[end - 1] + 1);
            }
        }
    }

    private void Write(params double[][] arrays)
    {
        foreach (double[] numbers in arrays)
        {
            cancellation.ThrowIfCancellationRequested();
            Dictionary<long, int> codes = WriteDictionary(numbers);
            Write(numbers.Length);
            Write(numbers, codes);
        }
    }

    /// <summary>Each number as its position in the dictionary, or in full if the dictionary is empty.</summary>
    private void Write(ReadOnlySpan<double> numbers, Dictionary<long, int> codes)
    {
        foreach (double number in numbers)
        {
            if (!codes.TryGetValue(BitConverter.DoubleToInt64Bits(number), out int code))
            {
                writer.Write(number);
                continue;
            }

            writer.Write((byte)Math.Min(code, PackedFormat.Escape));
            if (code >= PackedFormat.Escape)
            {
                writer.Write((ushort)code);
            }
        }
    }

    /// <summary>Writes the distinct values, and returns the position of each, by its bits.</summary>
    private Dictionary<long, int> WriteDictionary(double[] numbers)
    {
        long[] distinct = Distinct(numbers);
        Write(distinct.Length);
        Array.ForEach(distinct, writer.Write);
        return Enumerable.Range(0, distinct.Length).ToDictionary(code => distinct[code]);
    }

    /// <summary>The distinct values' bits, commonest first, or none if there are too many for a dictionary to save room.</summary>
    private static long[] Distinct(double[] numbers)
    {
        Dictionary<long, int> counts = [];
        foreach (double number in numbers)
        {
            long bits = BitConverter.DoubleToInt64Bits(number);
            counts[bits] = counts.TryGetValue(bits, out int count) ? count + 1 : 1;
            if (counts.Count > Math.Min(PackedFormat.MostDistinctValues, numbers.Length / 2))
            {
                return [];
            }
        }

        return [.. counts.OrderByDescending(value => value.Value).ThenBy(value => value.Key).Select(value => value.Key)];
    }

    private void Write(int[] counts)
    {
        Write(counts.Length);
        Array.ForEach(counts, Write);
    }

    private void Write(string[] texts)
    {
        Write(texts.Length);
        Array.ForEach(texts, Write);
    }

    // As UTF-16, which keeps even a lone surrogate.
    private void Write(string text)
    {
        Write(text.Length);
        foreach (char c in text)
        {
            writer.Write((ushort)c);
        }
    }

    // Seven bits to a byte, lowest first. A byte's top bit says that another follows.
    private void Write(int count)
    {
        for (; count >= 0x80; count >>= 7)
        {
            writer.Write((byte)(count | 0x80));
        }

        writer.Write((byte)count);
    }
}
