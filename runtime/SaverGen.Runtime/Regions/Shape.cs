namespace SaverGen.Regions;

/// <summary>A perturbation other than the plain L-infinity ball: what it allows each feature, before clipping.</summary>
internal abstract class Shape
{
    public abstract long FeatureCount { get; }

    /// <summary>Whether the region around a sample always holds that sample.</summary>
    public virtual bool HoldsItsSample => true;

    /// <summary>The feature may take any value from <c>Low - Radius</c> to <c>High + Radius</c>, in exact arithmetic.</summary>
    public abstract (double Low, double High, double Radius) Allow(int feature, double value, in Perturbation perturbation);
}

/// <summary>A feature's radius is its own times the perturbation's, as rounded. Only the radius search has a factor other than 1.</summary>
internal sealed class RadiiShape(double[] radii) : Shape
{
    public double[] Radii => radii;

    public override long FeatureCount => radii.Length;

    public override (double Low, double High, double Radius) Allow(int feature, double value, in Perturbation perturbation) =>
        (value, value, radii[feature] * perturbation.Radius);
}

internal sealed class FrameShape(int thickness, int height, int width) : Shape
{
    public override long FeatureCount => (long)height * width;

    public override (double Low, double High, double Radius) Allow(int feature, double value, in Perturbation perturbation)
    {
        (int row, int column) = Math.DivRem(feature, width);
        int fromEdge = Math.Min(Math.Min(row, height - 1 - row), Math.Min(column, width - 1 - column));
        return fromEdge < thickness ? (perturbation.ClipLow, perturbation.ClipHigh, 0) : (value, value, 0);
    }
}

internal sealed class BoxShape(double[] lower, double[] upper) : Shape
{
    public override long FeatureCount => lower.Length;

    public override bool HoldsItsSample => false;

    public override (double Low, double High, double Radius) Allow(int feature, double value, in Perturbation perturbation) =>
        (lower[feature], upper[feature], 0);
}
