using SaverGen.Models;

namespace SaverGen;

/// <summary>How far one column's number may move, either way. The default radius fixes it.</summary>
public readonly struct ColumnRadius
{
    // Above this a product's rounding error is itself a double, so a fused multiply-add finds it exactly.
    private const double SmallestExactProduct = 1e-290;

    private readonly double _size;
    private readonly Measure _measure;

    private ColumnRadius(double size, Measure measure, string name)
    {
        Perturbation.RequireRadius(size, name);
        (_size, _measure) = (size, measure);
    }

    private enum Measure
    {
        Absolute,
        Relative,
        Scaled,
    }

    /// <summary>A radius in the column's own units.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is negative or not finite.</exception>
    public static ColumnRadius Absolute(double radius) => new(radius, Measure.Absolute, nameof(radius));

    /// <summary>A share of the cell's own magnitude: 0.02 is two per cent.</summary>
    /// <inheritdoc cref="Absolute" path="/exception"/>
    public static ColumnRadius Relative(double share) => new(share, Measure.Relative, nameof(share));

    /// <summary>A radius in the units that the column's scaler puts out, or in its own if it has no scaler.</summary>
    /// <inheritdoc cref="Absolute" path="/exception"/>
    public static ColumnRadius Scaled(double radius) => new(radius, Measure.Scaled, nameof(radius));

    /// <summary>The radius around a cell, after its size is multiplied by a factor. See docs/soundness.md, "Regions".</summary>
    internal double InRawUnits(double factor, int column, double cell, FeatureMap map, bool outward) =>
        _measure switch
        {
            Measure.Relative => Product(_size * factor, Math.Abs(cell), outward),
            Measure.Scaled => _size * factor * (map.UnitOf(column) ?? 1),
            _ => _size * factor,
        };

    /// <summary>The product of two numbers that are not negative, rounded up or down.</summary>
    private static double Product(double a, double b, bool up)
    {
        if (a == 0 || b == 0)
        {
            return 0;
        }

        // A residue that is NaN steps to the next double either way.
        double product = a * b,
            residue = product >= SmallestExactProduct ? Math.FusedMultiplyAdd(a, b, -product) : double.NaN;
        return up ? (residue <= 0 ? product : Math.BitIncrement(product))
            : residue >= 0 ? product
            : Math.Max(0, Math.BitDecrement(product));
    }
}
