namespace SaverGen.Models;

/// <summary>
/// The rounding policy. All arithmetic rounds to nearest, and every bound is widened by a term that is derived, in
/// docs/derivations.md, from the constants here. The tables add the limits of their number type.
/// </summary>
internal static class Rounding
{
    /// <summary>2^-53: the relative error of one operation on doubles.</summary>
    public const double Unit = /* term: unit */ 1.1102230246251565E-16;

    /// <summary>2^-1000: the absolute error of 2^70 operations that underflow, or of an exponential flushed to zero.</summary>
    public const double Tiny = /* term: tiny */ 9.332636185032189E-302;

    /// <summary>2^-24: the relative error of one operation in single precision.</summary>
    public const double SingleUnit = Unit * (1 << 29);

    /// <summary>The relative error of the runtime's exponential, and half the absolute error of its tanh.</summary>
    public const double Elementary = 128 * Unit;

    /// <summary>
    /// No wider bound is trusted. A bound's radius is at least <see cref="Unit"/> times the magnitudes summed, so below
    /// this no partial sum overflows, in any order.
    /// </summary>
    public const double WidestRadius = 1e280;

    /// <summary>
    /// The relative error of a few sums of <paramref name="terms"/> products each, in any order, fused or not, with
    /// sixteen operations to spare around each.
    /// </summary>
    public static double OfSums(double terms, double unit) => 4 * (terms + 16) * unit;

    /// <summary>The same, in double precision.</summary>
    public static double OfSums(double terms) => OfSums(terms, Unit);
}
