using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>
/// The rows that a perturbation allows around one sample, and the part of them that is being examined. A point of that
/// part is named by its noise: a number in [-1, 1] for each feature, which is its place between the box's two ends.
/// </summary>
internal abstract class Region(ModelHeader header)
{
    /// <summary>The whole region, rounded inward. A counterexample lies within these bounds.</summary>
    public abstract RawBounds Inner { get; }

    /// <summary>The part that is being examined, rounded outward.</summary>
    public abstract RawBounds Outer { get; }

    /// <summary>The features of that part.</summary>
    public abstract Box Box { get; }

    protected FeatureMap Map { get; } = header.Map;

    /// <summary>Writes the row whose features are about <c>centre + radius * noise</c>.</summary>
    public void RowAt(ReadOnlySpan<double> noise, Span<double> row)
    {
        ReadOnlySpan<double> low = Outer.Low,
            high = Outer.High;
        for (int feature = 0; feature < noise.Length; feature++)
        {
            (int column, int direction) = Map.SourceOf(feature);
            double place = direction < 0 ? -noise[feature] : noise[feature];
            row[column] = (0.5 * (1 - place) * low[column]) + (0.5 * (1 + place) * high[column]);
        }
    }

    /// <summary>Writes the row that has about these features. Under the identity map it has exactly them.</summary>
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
            noise[feature] = (features[feature] - Box.Centre[feature]) / Box.Radius[feature];
        }

        RowAt(noise, row);
    }

    /// <summary>Cuts the part in two across a feature, at a double that both halves include. Null if there is no such double.</summary>
    public Cut? Halve(int feature)
    {
        int column = Map.SourceOf(feature).Column;
        double low = Outer.Low[column],
            high = Outer.High[column],
            middle = (0.5 * low) + (0.5 * high);
        return low < middle && middle < high ? new Cut(column, low, middle, high) : null;
    }
}

/// <summary>A column's range, and where it is cut.</summary>
internal readonly record struct Cut(int Column, double Low, double Middle, double High);
