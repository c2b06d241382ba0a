namespace SaverGen.Models;

/// <summary>
/// The general map: each column is encoded on its own, and the encoded values are the features, or are projected onto them.
/// The rounding terms are derived in docs/derivations.md, "Maps".
/// </summary>
internal sealed class ColumnPipeline(ColumnEncoding[] encodings, int encodedCount, Projection? projection)
{
    // A row for each encoded value, so that each can be added to the features as soon as it is known.
    private readonly SparseMatrix? _spread = projection?.Weights.Transpose(encodedCount);
    private readonly double _sumRounding = Rounding.OfSums(encodedCount);
    private readonly FeatureShift?[] _slopes = new FeatureShift?[encodings.Length];

    public ColumnEncoding[] Encodings => encodings;

    public int EncodedCount => encodedCount;

    public Projection? Projection => projection;

    public int FeatureCount => projection?.Offsets.Length ?? encodedCount;

    /// <summary>Writes a row's features. They are NaN if a column does not accept its cell.</summary>
    public void Apply(ReadOnlySpan<double> row, Span<double> features)
    {
        Start(features);
        for (int column = 0; column < encodings.Length; column++)
        {
            ColumnEncoding encoding = encodings[column];
            double cell = row[column];
            if (!encoding.Column.Accepts(cell))
            {
                features.Fill(double.NaN);
                return;
            }

            if (encoding.Column.Moves(cell))
            {
                for (int k = 0; k < encoding.Targets.Length; k++)
                {
                    Add(encoding.Targets[k], encoding.Scaler.Apply(k, cell), features);
                }
            }
            else if (encoding.Column.Kind != ColumnKind.Unused)
            {
                SparseMatrix vectors = encoding.Vectors;
                for (int vector = encoding.VectorOf(cell), k = vectors.RowStarts[vector]; k < vectors.RowStarts[vector + 1]; k++)
                {
                    Add(vectors.Columns[k], vectors.Values[k], features);
                }
            }
        }
    }

    /// <summary>
    /// Writes a box around the features of a box of rows or, without <paramref name="withReach"/>, only its rounding terms.
    /// </summary>
    public void Enclose(
        ReadOnlySpan<double> cells,
        ReadOnlySpan<double> reaches,
        Span<double> centre,
        Span<double> radius,
        bool withReach
    )
    {
        Apply(cells, centre);
        radius.Clear();
        for (int column = 0; column < encodings.Length; column++)
        {
            ColumnEncoding encoding = encodings[column];
            double cell = cells[column];

            // Ends that overflowed leave a centre that is NaN, which must not pass for a missing cell.
            if (!encoding.Column.Accepts(cell) || !(encoding.Column.Moves(cell) || reaches[column] == 0))
            {
                radius.Fill(double.PositiveInfinity);
                return;
            }

            if (encoding.Column.Moves(cell))
            {
                for (int k = 0; k < encoding.Targets.Length; k++)
                {
                    (double value, double reach) = encoding.Scaler.Enclose(k, cell, reaches[column]);
                    double doubt = withReach ? reach : encoding.Scaler.RoundingOver(k, cell, reaches[column]);
                    Add(encoding.Targets[k], doubt, Math.Abs(value) + reach, radius);
                }
            }
            else if (projection is not null && encoding.Column.Kind != ColumnKind.Unused)
            {
                SparseMatrix vectors = encoding.Vectors;
                for (int vector = encoding.VectorOf(cell), k = vectors.RowStarts[vector]; k < vectors.RowStarts[vector + 1]; k++)
                {
                    Add(vectors.Columns[k], 0, Math.Abs(vectors.Values[k]), radius);
                }
            }
        }

        for (int i = 0; projection is not null && i < radius.Length; i++)
        {
            double total =
                radius[i]
                + /* term: projection-offset */ (_sumRounding * Math.Abs(projection.Offsets[i]))
                + /* term: projection-underflow */ Rounding.Tiny;
            radius[i] = total <= Rounding.WidestRadius ? total : double.PositiveInfinity;
        }
    }

    /// <inheritdoc cref="FeatureMap.EstimateRounding"/>
    public void AddRounding(ReadOnlySpan<double> row, double unit, Span<double> errors)
    {
        // The errors of a projection's partial sums add like independent ones.
        double scaling = Scaler.Roundings * unit,
            summing = projection is null ? 0 : (1 + Math.Sqrt(encodedCount)) * unit;
        for (int column = 0; column < encodings.Length; column++)
        {
            (Column kind, int[] targets, Scaler scaler, SparseMatrix vectors) = encodings[column];
            double cell = row[column];
            if (kind.Moves(cell))
            {
                for (int k = 0; k < targets.Length; k++)
                {
                    double error = (scaling * scaler.RoundedSize(k, cell)) + (summing * Math.Abs(scaler.Apply(k, cell)));
                    AddError(targets[k], error, errors);
                }
            }
            else if (kind.Kind != ColumnKind.Unused && kind.Accepts(cell))
            {
                // An imputer's number is scaled like any other, so it was about as large as the term that is added to it.
                for (int k = 0; k < targets.Length; k++)
                {
                    AddError(targets[k], 2 * scaling * Math.Abs(scaler.Add[k]), errors);
                }

                int vector = encodings[column].VectorOf(cell);
                for (int k = vectors.RowStarts[vector]; k < vectors.RowStarts[vector + 1]; k++)
                {
                    AddError(vectors.Columns[k], (scaling + summing) * Math.Abs(vectors.Values[k]), errors);
                }
            }
        }

        for (int i = 0; projection is not null && i < errors.Length; i++)
        {
            errors[i] += scaling * Math.Abs(projection.Offsets[i]);
        }
    }

    public FeatureShift SlopesOf(int column)
    {
        if (_slopes[column] is not { } slopes)
        {
            (_, int[] targets, Scaler scaler, _) = encodings[column];
            int[] moved = [.. Enumerable.Range(0, targets.Length).Where(k => scaler.Direction(k) != 0)];
            _slopes[column] = slopes = Project([.. moved.Select(k => targets[k])], [.. moved.Select(scaler.Slope)], areRounded: true);
        }

        return slopes;
    }

    public FeatureShift OffsetsOf(int column, double cell)
    {
        ColumnEncoding encoding = encodings[column];
        int vector = encoding.VectorOf(cell);
        return Project(encoding.Vectors.ColumnsOf(vector).ToArray(), encoding.Vectors.ValuesOf(vector).ToArray(), areRounded: false);
    }

    /// <summary>The column behind the encoded value that weighs most in a feature.</summary>
    public int MainColumnOf(int feature)
    {
        int target = feature;
        if (projection is not null)
        {
            double[] sizes = [.. projection.Weights.ValuesOf(feature).ToArray().Select(Math.Abs)];
            target = sizes.Length == 0 ? -1 : projection.Weights.ColumnsOf(feature)[Array.IndexOf(sizes, sizes.Max())];
        }

        return Math.Max(0, Array.FindIndex(encodings, encoding => encoding.Targets.Concat(encoding.Vectors.Columns).Contains(target)));
    }

    private void Start(Span<double> features)
    {
        if (projection is null)
        {
            features.Clear();
        }
        else
        {
            projection.Offsets.AsSpan().CopyTo(features);
        }
    }

    private void Add(int target, double value, Span<double> features)
    {
        if (_spread is not { } spread)
        {
            features[target] = value;
            return;
        }

        ReadOnlySpan<int> places = spread.ColumnsOf(target);
        ReadOnlySpan<double> weights = spread.ValuesOf(target);
        for (int k = 0; k < places.Length; k++)
        {
            features[places[k]] += weights[k] * value;
        }
    }

    /// <summary>Widens the features for an encoded value that is in doubt by so much, and is at most of this size.</summary>
    private void Add(int target, double doubt, double size, Span<double> radius)
    {
        if (_spread is not { } spread)
        {
            radius[target] = doubt;
            return;
        }

        double widened =
            doubt + /* term: projection-sums */ (_sumRounding * size) + /* term: projection-inner-underflow */ Rounding.Tiny;
        ReadOnlySpan<int> places = spread.ColumnsOf(target);
        ReadOnlySpan<double> weights = spread.ValuesOf(target);
        for (int k = 0; k < places.Length; k++)
        {
            radius[places[k]] += Math.Abs(weights[k]) * widened;
        }
    }

    private void AddError(int target, double error, Span<double> errors)
    {
        if (_spread is not { } spread)
        {
            errors[target] += error;
            return;
        }

        for (int entry = spread.RowStarts[target]; entry < spread.RowStarts[target + 1]; entry++)
        {
            errors[spread.Columns[entry]] += Math.Abs(spread.Values[entry]) * error;
        }
    }

    private FeatureShift Project(int[] targets, double[] values, bool areRounded)
    {
        if (_spread is not { } spread)
        {
            return new(targets, values, [.. values.Select(value => areRounded ? Scaler.ErrorOfSlope(value) : 0)]);
        }

        SortedDictionary<int, (double Value, double Error)> sums = [];
        for (int k = 0; k < targets.Length; k++)
        {
            double doubt =
                (/* term: shift-sums */ Rounding.OfSums(targets.Length) * Math.Abs(values[k]))
                + /* term: shift-inner-underflow */ Rounding.Tiny;
            for (int entry = spread.RowStarts[targets[k]]; entry < spread.RowStarts[targets[k] + 1]; entry++)
            {
                (int feature, double weight) = (spread.Columns[entry], spread.Values[entry]);
                sums.TryGetValue(feature, out (double Value, double Error) sum);
                sums[feature] =
                    (
                        sum.Value + (weight * values[k]),
                        sum.Error + (Math.Abs(weight) * doubt) + /* term: shift-underflow */ Rounding.Tiny
                    );
            }
        }

        return new([.. sums.Keys], [.. sums.Values.Select(sum => sum.Value)], [.. sums.Values.Select(sum => sum.Error)]);
    }
}
