namespace SaverGen.Models;

/// <summary>
/// The map from a row of the user's columns to the features that the SVM sees: <c>W encode(row) + t</c>. Only the code that
/// reads or writes a model looks at its steps; everything else asks it for columns, points, boxes and directions.
/// </summary>
internal sealed class FeatureMap
{
    public FeatureMap(Scaler scaler) => Scaler = scaler;

    private FeatureMap(ColumnPipeline? pipeline) => (Pipeline, IsIdentity) = (pipeline, pipeline is null);

    /// <summary>Each column is a feature as it stands, however many there are.</summary>
    public static FeatureMap Identity { get; } = new(pipeline: null);

    /// <summary>The one step of a map that only scales, for the code that writes a model.</summary>
    public Scaler? Scaler { get; }

    /// <summary>The steps of a map that does more than scale, for the code that writes a model.</summary>
    public ColumnPipeline? Pipeline { get; }

    public bool IsIdentity { get; }

    /// <summary>
    /// Whether feature j is a function of column j alone, and every cell is a finite number: the identity or a scaler.
    /// </summary>
    public bool IsColumnwise => Pipeline is null;

    /// <summary>Whether a feature may depend on several columns, so that a box around a region's features is loose.</summary>
    public bool HasProjection => Pipeline?.Projection is not null;

    /// <summary>The map with these steps, as a plain scaler if that says as much.</summary>
    /// <param name="encodings">One for each column.</param>
    /// <param name="encodedCount">The number of encoded values. Those that no cell sets are zero.</param>
    /// <param name="projection">Null if the encoded values are the features.</param>
    public static FeatureMap Of(ColumnEncoding[] encodings, int encodedCount, Projection? projection)
    {
        if (projection is not null || encodedCount != encodings.Length || !encodings.Select(OnlyScales).All(scales => scales))
        {
            return new(new ColumnPipeline(encodings, encodedCount, projection));
        }

        return new(
            new Scaler(
                [.. encodings.Select(encoding => encoding.Scaler.Subtract[0])],
                [.. encodings.Select(encoding => encoding.Scaler.Multiply[0])],
                [.. encodings.Select(encoding => encoding.Scaler.Divide[0])],
                [.. encodings.Select(encoding => encoding.Scaler.Add[0])]
            )
        );

        static bool OnlyScales(ColumnEncoding encoding, int column) =>
            encoding is { Column.AllowsMissing: false, Targets: [int target] }
            && target == column
            && (encoding.Column.Unit ?? 1) == (encoding.Scaler.UnitOf(0) ?? 1);
    }

    /// <summary>The length of a row that gives this many features.</summary>
    public int ColumnCount(int featureCount) => Pipeline?.Encodings.Length ?? Scaler?.Subtract.Length ?? featureCount;

    /// <summary>
    /// What a column may hold. Under a plain scaler this allocates, unlike <see cref="UnitOf"/> and <see cref="Moves"/>.
    /// </summary>
    public Column ColumnAt(int column) =>
        Pipeline?.Encodings[column].Column ?? (Scaler is null ? Column.Plain : Column.Numeric(UnitOf(column), allowsMissing: false));

    /// <inheritdoc cref="Column.Unit"/>
    public double? UnitOf(int column) => Pipeline is null ? Scaler?.UnitOf(column) : Pipeline.Encodings[column].Column.Unit;

    /// <inheritdoc cref="Column.Moves"/>
    public bool Moves(int column, double cell) => Pipeline?.Encodings[column].Column.Moves(cell) ?? true;

    /// <summary>
    /// A row's features: the row itself under the identity, and otherwise the start of <paramref name="room"/>. A cell that
    /// its column does not accept gives features that are not finite.
    /// </summary>
    public ReadOnlySpan<double> Apply(ReadOnlySpan<double> row, Span<double> room)
    {
        if (Scaler is not { } scaler)
        {
            return Pipeline is null ? row : Apply(Pipeline, row, room.Slice(0, Pipeline.FeatureCount));
        }

        for (int j = 0; j < row.Length; j++)
        {
            room[j] = scaler.Apply(j, row[j]);
        }

        return room.Slice(0, row.Length);
    }

    /// <summary>
    /// Replaces a box of rows by a box that holds the exact and the computed features of each. The map must be columnwise.
    /// </summary>
    public void Enclose(Span<double> centre, Span<double> radius)
    {
        if (!IsColumnwise)
        {
            throw new InvalidOperationException("This map's columns are not its features.");
        }

        for (int j = 0; Scaler is not null && j < centre.Length; j++)
        {
            (centre[j], radius[j]) = Scaler.Enclose(j, centre[j], radius[j]);
        }
    }

    /// <summary>
    /// Writes a box that holds the exact and the computed features of each row within <paramref name="reaches"/> of
    /// <paramref name="cells"/>. A cell that cannot move has a reach of zero.
    /// </summary>
    public void Enclose(ReadOnlySpan<double> cells, ReadOnlySpan<double> reaches, Span<double> centre, Span<double> radius)
    {
        if (Pipeline is not null)
        {
            Pipeline.Enclose(cells, reaches, centre, radius, withReach: true);
            return;
        }

        cells.CopyTo(centre);
        reaches.CopyTo(radius);
        Enclose(centre, radius);
    }

    /// <summary>
    /// For each row x within <paramref name="reaches"/> of <paramref name="cells"/>, the exact and the computed features lie
    /// within <paramref name="error"/> of <c>centre + sum_j (x_j - cells_j) slopes_j</c>, with the exact <see cref="SlopesOf"/>.
    /// </summary>
    public void Linearise(ReadOnlySpan<double> cells, ReadOnlySpan<double> reaches, Span<double> centre, Span<double> error)
    {
        if (Pipeline is not null)
        {
            Pipeline.Enclose(cells, reaches, centre, error, withReach: false);
            return;
        }

        for (int j = 0; j < cells.Length; j++)
        {
            (centre[j], error[j]) =
                Scaler is null ? (cells[j], 0) : (Scaler.Apply(j, cells[j]), Scaler.RoundingOver(j, cells[j], reaches[j]));
        }
    }

    /// <summary>
    /// Estimates each feature's error in a library that takes the steps with this unit roundoff. It is no bound, and serves only a
    /// warning. See docs/derivations.md, "Other libraries' rounding".
    /// </summary>
    public void EstimateRounding(ReadOnlySpan<double> row, double unit, Span<double> errors)
    {
        errors.Clear();
        Pipeline?.AddRounding(row, unit, errors);
        for (int j = 0; Scaler is not null && j < row.Length; j++)
        {
            errors[j] = Scaler.Roundings * unit * Scaler.RoundedSize(j, row[j]);
        }
    }

    /// <summary>How far the exact features move when a column's number rises by one. Only a numeric column has any slopes.</summary>
    public FeatureShift SlopesOf(int column) =>
        Pipeline is not null ? Pipeline.SlopesOf(column)
        : Scaler is null ? new([column], [1], [0])
        : Scaler.Direction(column) == 0 ? FeatureShift.None
        : new([column], [Scaler.Slope(column)], [Scaler.ErrorOfSlope(Scaler.Slope(column))]);

    /// <summary>
    /// What a category, an unknown category or a missing cell adds to the exact features, whatever the other cells are.
    /// Changing the category changes them by the difference of two of these. Without a projection there is no error.
    /// </summary>
    public FeatureShift OffsetsOf(int column, double cell) =>
        Moves(column, cell) || !ColumnAt(column).Accepts(cell)
            ? throw new ArgumentOutOfRangeException(nameof(cell), cell, "The cell is a number, or its column does not accept it.")
        : ColumnAt(column).Kind == ColumnKind.Unused ? FeatureShift.None
        : Pipeline!.OffsetsOf(column, cell);

    /// <summary>
    /// The column that moves a feature. The direction is 1 if they rise together, -1 if not, and 0 if the feature is fixed.
    /// If the map is not columnwise, this is a slow guess for messages: the column that weighs most, with no direction.
    /// </summary>
    public (int Column, int Direction) SourceOf(int feature) =>
        Pipeline is null ? (feature, Scaler?.Direction(feature) ?? 1) : (Pipeline.MainColumnOf(feature), 0);

    private static Span<double> Apply(ColumnPipeline pipeline, ReadOnlySpan<double> row, Span<double> features)
    {
        pipeline.Apply(row, features);
        return features;
    }
}
