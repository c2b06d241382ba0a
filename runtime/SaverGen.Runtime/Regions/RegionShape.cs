using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>A perturbation other than the plain L-infinity ball: what it allows each column, before clipping.</summary>
internal abstract class RegionShape
{
    /// <summary>The length of the rows that it is for, or null if it suits any.</summary>
    public abstract long? ColumnCount { get; }

    /// <summary>Whether the region around a sample always holds that sample.</summary>
    public virtual bool HoldsItsSample => true;

    /// <summary>
    /// Whether each column's radius is in proportion to the perturbation's, so that the largest safe one can be sought.
    /// </summary>
    public virtual bool HasRadius => false;

    /// <summary>
    /// A number may take any value from <c>Low - Radius</c> to <c>High + Radius</c>, in exact arithmetic. A radius that is
    /// not a double is rounded up if <paramref name="outward"/>, and otherwise down.
    /// </summary>
    public abstract (double Low, double High, double Radius) Allow(
        int column,
        double value,
        in Perturbation perturbation,
        FeatureMap map,
        bool outward
    );

    /// <summary>Null if the region around the sample fills the ranges that <see cref="Allow"/> gives.</summary>
    public virtual Outline? OutlineAround(ReadOnlySpan<double> sample, in Perturbation perturbation, FeatureMap map) => null;

    /// <summary>
    /// Whether a column belongs to a <see cref="Choice"/>, so that no radius moves it and no clip range applies to it.
    /// </summary>
    public virtual bool Pins(int column) => false;

    /// <summary>What the numbers are allowed, as <see cref="PerturbationText"/> reads it.</summary>
    public abstract string Describe(double radius);

    /// <summary>Throws if the caller seems to ask that a category change within a box.</summary>
    public virtual void RequireFixed(int column, double category) { }
}

/// <summary>A column's radius is its own times the perturbation's, as rounded.</summary>
/// <param name="radii">One for each column, or one for all.</param>
/// <param name="isForAll">Whether there is one for all.</param>
internal sealed class RadiiShape(ColumnRadius[] radii, bool isForAll = false) : RegionShape
{
    public static RadiiShape Relative { get; } = new([ColumnRadius.Relative(1)], isForAll: true);

    public static RadiiShape Scaled { get; } = new([ColumnRadius.Scaled(1)], isForAll: true);

    public override long? ColumnCount => isForAll ? null : radii.Length;

    public override bool HasRadius => true;

    public override (double Low, double High, double Radius) Allow(
        int column,
        double value,
        in Perturbation perturbation,
        FeatureMap map,
        bool outward
    ) => (value, value, radii[isForAll ? 0 : column].InRawUnits(perturbation.Radius, column, value, map, outward));

    public override string Describe(double radius) =>
        (isForAll ? "" : "radii ") + string.Join(", ", radii.Select(own => own.Times(radius)));
}

internal sealed class FrameShape(int thickness, int height, int width) : RegionShape
{
    public override long? ColumnCount => (long)height * width;

    public override (double Low, double High, double Radius) Allow(
        int column,
        double value,
        in Perturbation perturbation,
        FeatureMap map,
        bool outward
    )
    {
        (int y, int x) = Math.DivRem(column, width);
        int fromEdge = Math.Min(Math.Min(y, height - 1 - y), Math.Min(x, width - 1 - x));
        return fromEdge < thickness ? (perturbation.ClipLow, perturbation.ClipHigh, 0) : (value, value, 0);
    }

    public override string Describe(double radius) => $"frame {thickness}, {height}, {width}";
}

internal sealed class BoxShape(double[] lower, double[] upper) : RegionShape
{
    public override long? ColumnCount => lower.Length;

    public override bool HoldsItsSample => false;

    public override (double Low, double High, double Radius) Allow(
        int column,
        double value,
        in Perturbation perturbation,
        FeatureMap map,
        bool outward
    ) => (lower[column], upper[column], 0);

    public override string Describe(double radius) => "box " + string.Join(", ", lower.Zip(upper, PerturbationText.Range));

    public override void RequireFixed(int column, double category)
    {
        if (Math.Ceiling(lower[column]) != category || Math.Floor(upper[column]) != category)
        {
            throw new ArgumentException($"A box cannot change a category: its bounds at index {column} must hold the sample's alone.");
        }
    }
}
