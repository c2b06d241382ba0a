namespace SaverGen.Regions;

/// <summary>A perturbation other than the plain L-infinity ball: what it allows each column, before clipping.</summary>
internal abstract class Allowance
{
    public abstract long ColumnCount { get; }

    /// <summary>Whether the region around a sample always holds that sample.</summary>
    public virtual bool HoldsItsSample => true;

    /// <summary>The column may take any value from <c>Low - Radius</c> to <c>High + Radius</c>, in exact arithmetic.</summary>
    public abstract (double Low, double High, double Radius) Allow(int column, double value, in Perturbation perturbation);
}

/// <summary>A column's radius is its own times the perturbation's, as rounded. Only the radius search has a factor other than 1.</summary>
internal sealed class RadiiAllowance(double[] radii) : Allowance
{
    public double[] Radii => radii;

    public override long ColumnCount => radii.Length;

    public override (double Low, double High, double Radius) Allow(int column, double value, in Perturbation perturbation) =>
        (value, value, radii[column] * perturbation.Radius);
}

internal sealed class FrameAllowance(int thickness, int height, int width) : Allowance
{
    public override long ColumnCount => (long)height * width;

    public override (double Low, double High, double Radius) Allow(int column, double value, in Perturbation perturbation)
    {
        (int y, int x) = Math.DivRem(column, width);
        int fromEdge = Math.Min(Math.Min(y, height - 1 - y), Math.Min(x, width - 1 - x));
        return fromEdge < thickness ? (perturbation.ClipLow, perturbation.ClipHigh, 0) : (value, value, 0);
    }
}

internal sealed class BoxAllowance(double[] lower, double[] upper) : Allowance
{
    public override long ColumnCount => lower.Length;

    public override bool HoldsItsSample => false;

    public override (double Low, double High, double Radius) Allow(int column, double value, in Perturbation perturbation) =>
        (lower[column], upper[column], 0);
}
