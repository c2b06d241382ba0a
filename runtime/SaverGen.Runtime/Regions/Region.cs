using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>
/// The rows that a perturbation allows around one sample, and the part of them that is being examined. A point of that
/// part is named by its noise, which <see cref="FeatureRegion"/> defines. Where a map is too large for a zonotope, not every noise is
/// that of a row, and a row that leans the same way stands in.
/// </summary>
internal abstract class Region(ModelHeader header)
{
    /// <summary>The whole region, rounded inward. A counterexample lies within these bounds.</summary>
    public abstract RawBounds Inner { get; }

    /// <summary>The part that is being examined, rounded outward.</summary>
    public abstract RawBounds Outer { get; }

    /// <summary>The features of that part.</summary>
    public FeatureRegion Features { get; protected set; } = new Box(0);

    protected FeatureMap Map { get; } = header.Map;

    /// <summary>Writes the row at about this noise.</summary>
    public void RowAt(ReadOnlySpan<double> noise, Span<double> row)
    {
        ReadOnlySpan<double> low = Outer.Low,
            high = Outer.High;
        if (!Map.IsColumnwise)
        {
            for (int column = 0; column < row.Length; column++)
            {
                bool moves = low[column] < high[column];
                row[column] = moves
                    ? At(Features.IsAligned ? PlaceOf(column, noise) : noise[column], low[column], high[column])
                    : low[column];
            }

            return;
        }

        for (int feature = 0; feature < noise.Length; feature++)
        {
            (int column, int direction) = Map.SourceOf(feature);
            double place = direction < 0 ? -noise[feature] : noise[feature];
            row[column] = At(place, low[column], high[column]);
        }
    }

    /// <summary>
    /// Writes the row that has about these features, which must be the symbols. Under the identity map it has exactly them.
    /// </summary>
    public void RowWith(ReadOnlySpan<double> features, Span<double> row)
    {
        if (Map.IsIdentity)
        {
            features.CopyTo(row);
            return;
        }

        double[] noise = new double[features.Length];
        for (int feature = 0; feature < noise.Length; feature++)
        {
            noise[feature] = (features[feature] - Features.Centre[feature]) / Features.Radius[feature];
        }

        RowAt(noise, row);
    }

    /// <summary>Cuts the part in two across a symbol, at a double that both halves include. Null if there is no such double.</summary>
    public Cut? Halve(int symbol)
    {
        int column = Map.IsColumnwise || !Features.IsAligned ? symbol : WidestColumnOf(symbol);
        if (column < 0)
        {
            return null;
        }

        double low = Outer.Low[column],
            high = Outer.High[column],
            middle = (0.5 * low) + (0.5 * high);
        return low < middle && middle < high ? new Cut(column, low, middle, high) : null;
    }

    private static double At(double place, double low, double high) => (0.5 * (1 - place) * low) + (0.5 * (1 + place) * high);

    /// <summary>Each feature pulls the column by its noise, as strongly as the column moves it across the box.</summary>
    private double PlaceOf(int column, ReadOnlySpan<double> noise)
    {
        (int[] features, double[] slopes, _) = Map.SlopesOf(column);
        double pull = 0,
            strongest = 0;
        for (int k = 0; k < features.Length; k++)
        {
            double strength = slopes[k] / Features.Radius[features[k]];
            (pull, strongest) = (pull + (strength * noise[features[k]]), Math.Max(strongest, Math.Abs(strength)));
        }

        return strongest > 0 ? Math.Clamp(pull / strongest, -1, 1) : 0;
    }

    /// <summary>The column that moves a feature furthest within the part, or -1 if none moves it.</summary>
    private int WidestColumnOf(int feature)
    {
        (int widest, double furthest) = (-1, 0);
        for (int column = 0; column < Outer.Low.Length; column++)
        {
            (int[] features, double[] slopes, _) = Map.SlopesOf(column);
            int k = Array.BinarySearch(features, feature);
            double reach = k < 0 ? 0 : Math.Abs(slopes[k]) * (Outer.High[column] - Outer.Low[column]);
            (widest, furthest) = reach > furthest ? (column, reach) : (widest, furthest);
        }

        return widest;
    }
}

/// <summary>A column's range, and where it is cut.</summary>
internal readonly record struct Cut(int Column, double Low, double Middle, double High);
