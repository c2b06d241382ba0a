using SaverGen.Models;

namespace SaverGen.Numerics;

/// <summary>The limits of a table's number type. See docs/derivations.md, "Kernel arguments".</summary>
/// <param name="Unit">The relative error of one operation.</param>
/// <param name="NormFloor">Added to each norm. Its square times the unit exceeds all that a row's sum loses to underflow.</param>
/// <param name="LargestNorm">Up to this norm, no row's sum overflows.</param>
/// <param name="Negligible">A smaller factor is dropped from a sum of rows. It also exceeds any product's underflow.</param>
internal sealed record Precision(double Unit, double NormFloor, double LargestNorm, double Negligible)
{
    public static Precision Double { get; } = new(Rounding.Unit, 1e-120, 1e150, Rounding.Tiny);

    public static Precision Single { get; } = new(Rounding.SingleUnit, 1e-12, 1e15, 1e-30);
}
