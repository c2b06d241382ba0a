namespace SaverGen.Models;

/// <summary>
/// A <see cref="ColumnPipeline"/> without loss as three plain lists, for the packed constants and the hash. Compiled libraries
/// hold these lists, so their order never changes. No count is negative.
/// </summary>
internal sealed record FlatPipeline(int[] Counts, double[] Numbers, string[] Texts)
{
    public static FlatPipeline Of(ColumnPipeline pipeline)
    {
        List<int> counts = [pipeline.Encodings.Length, pipeline.EncodedCount];
        List<double> numbers = [];
        List<string> texts = [];
        foreach ((Column column, int[] targets, Scaler scaler, SparseMatrix vectors) in pipeline.Encodings)
        {
            counts.Add((int)column.Kind);
            if (column.Kind == ColumnKind.Unused)
            {
                continue;
            }

            counts.Add(column.AllowsMissing ? 1 : 0);
            if (column.Kind == ColumnKind.Numeric)
            {
                counts.AddRange([targets.Length, .. targets]);
                numbers.AddRange([column.Unit ?? 0, .. scaler.Subtract, .. scaler.Multiply, .. scaler.Divide, .. scaler.Add]);
            }
            else
            {
                counts.AddRange([column.AllowsUnknown ? 1 : 0, (int)column.CategoryType, column.Categories.Count]);
                texts.AddRange(column.Categories);
            }

            Add(vectors);
        }

        counts.Add(pipeline.Projection is null ? 0 : 1);
        if (pipeline.Projection is { } projection)
        {
            Add(projection.Weights);
            numbers.AddRange(projection.Offsets);
        }

        return new([.. counts], [.. numbers], [.. texts]);

        void Add(SparseMatrix matrix)
        {
            counts.AddRange([matrix.RowStarts.Length, .. matrix.RowStarts, .. matrix.Columns]);
            numbers.AddRange(matrix.Values);
        }
    }

    public FeatureMap ToMap()
    {
        (int counted, int numbered, int named) = (0, 0, 0);
        (int columns, int encodedCount) = (Count(), Count());
        ColumnEncoding[] encodings = [.. Enumerable.Range(0, columns).Select(_ => Encoding((ColumnKind)Count()))];
        SparseMatrix? weights = Count() == 0 ? null : Matrix();
        return FeatureMap.Of(encodings, encodedCount, weights is null ? null : new Projection(weights, Some(weights.RowCount)));

        ColumnEncoding Encoding(ColumnKind kind)
        {
            if (kind == ColumnKind.Unused)
            {
                return ColumnEncoding.Unused;
            }

            bool allowsMissing = Count() != 0;
            if (kind == ColumnKind.Numeric)
            {
                int[] targets = Take(Counts, ref counted, Count());
                (double unit, int n) = (Numbers[numbered++], targets.Length);
                Scaler scaler = new(Some(n), Some(n), Some(n), Some(n));
                return new(Column.Numeric(unit > 0 ? unit : null, allowsMissing), targets, scaler, Matrix());
            }

            bool allowsUnknown = Count() != 0;
            Column column = Column.Categorical((CategoryType)Count(), Take(Texts, ref named, Count()), allowsUnknown, allowsMissing);
            return ColumnEncoding.Unused with { Column = column, Vectors = Matrix() };
        }

        SparseMatrix Matrix()
        {
            int[] starts = Take(Counts, ref counted, Count());
            int entries = starts[starts.Length - 1];
            return new(starts, Take(Counts, ref counted, entries), Some(entries));
        }

        int Count() => Counts[counted++];

        double[] Some(int length) => Take(Numbers, ref numbered, length);
    }

    private static T[] Take<T>(T[] items, ref int place, int length) => items.AsSpan((place += length) - length, length).ToArray();
}
