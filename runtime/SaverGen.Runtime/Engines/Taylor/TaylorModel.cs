using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Taylor;

/// <summary>
/// A goal over a region, as a polynomial in the noise of the symbols that move. Its exact value and <c>Predict</c>'s, each times
/// a factor of at least 1, lie between the polynomial less <see cref="Below"/> and the polynomial plus <see cref="Above"/>.
/// </summary>
internal sealed class TaylorModel(int mostVariables, int capacity)
{
    public CubePolynomial Polynomial { get; } = new(mostVariables, capacity);

    public double Below { get; set; }

    public double Above { get; set; }

    /// <summary>No more than one over the factor.</summary>
    public double Shrinkage { get; set; }

    /// <summary>A guess at how far the highest order that fits would still be off.</summary>
    public double BestRemainder { get; set; }

    /// <summary>Turns it into an expansion of the negated goal. The polynomial must not have been narrowed.</summary>
    public void Negate()
    {
        Polynomial.Seal(-1);
        (Below, Above) = (Above, Below);
    }

    /// <summary>Bounds the goal, tightly from below. It narrows the polynomial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Range()
    {
        double upper = Polynomial.CrudeGreatest + Above,
            lower = Polynomial.Least() - Below;
        return lower >= -Rounding.WidestRadius && upper <= Rounding.WidestRadius && lower <= upper
            ? new Interval(lower > 0 ? lower * Shrinkage : lower, upper < 0 ? upper * Shrinkage : upper)
            : Interval.Everything;
    }
}
