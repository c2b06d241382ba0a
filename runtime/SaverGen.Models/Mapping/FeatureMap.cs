namespace SaverGen.Models;

/// <summary>
/// The map from a row of the user's columns to the features that the SVM sees. Only the code that reads or writes a model
/// looks at its steps; everything else asks it for points, boxes and directions.
/// </summary>
internal sealed class FeatureMap
{
    public FeatureMap(Scaler scaler) => Scaler = scaler;

    private FeatureMap() { }

    /// <summary>Each column is a feature as it stands, however many there are.</summary>
    public static FeatureMap Identity { get; } = new();

    /// <summary>The map's one step, for the code that writes a model. The identity has none.</summary>
    public Scaler? Scaler { get; }

    public bool IsIdentity => Scaler is null;

    /// <summary>The length of a row that gives this many features.</summary>
    public int ColumnCount(int featureCount) => Scaler?.Subtract.Length ?? featureCount;

    /// <summary>A row's features: the row itself under the identity, and otherwise the start of <paramref name="room"/>.</summary>
    public ReadOnlySpan<double> Apply(ReadOnlySpan<double> row, Span<double> room)
    {
        if (Scaler is not { } scaler)
        {
            return row;
        }

        for (int j = 0; j < row.Length; j++)
        {
            room[j] = scaler.Apply(j, row[j]);
        }

        return room.Slice(0, row.Length);
    }

    /// <summary>Replaces a box of rows by a box that holds the exact and the computed features of each.</summary>
    public void Enclose(Span<double> centre, Span<double> radius)
    {
        for (int j = 0; Scaler is not null && j < centre.Length; j++)
        {
            (centre[j], radius[j]) = Scaler.Enclose(j, centre[j], radius[j]);
        }
    }

    /// <summary>The column that moves a feature. The direction is 1 if they rise together, -1 if not, and 0 if the feature is fixed.</summary>
    public (int Column, int Direction) SourceOf(int feature) => (feature, Scaler?.Direction(feature) ?? 1);
}
