using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Numerics;

/// <summary>
/// The kernels' functions, written here because .NET promises no accuracy for its own. Their error bounds are derived
/// in docs/derivations.md, "Elementary functions". NaN gives NaN.
/// </summary>
internal static partial class Elementary
{
    public const double LargestExponent = 709;

    private const double SmallestExponent = -700;
    private const double Log2OfE = 1.4426950408889634;

    // ln 2 in two parts. The first has 32 significant bits, so its product with an exponent is exact.
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877E-10;

    // 1.5 * 2^52: adding it leaves the nearest integer in the low bits.
    private const double Shifter = 6755399441055744;

    /// <summary>Within a relative <c>Rounding.Elementary</c>; zero below -700, and infinite above 709.</summary>
    /// <remarks>
    /// These are the steps of <see cref="Exp{TLanes}"/>, to the bit. They are spelt out for one width because unrolled code
    /// inlines dozens of copies, and the JIT gives up on that many wrapped operations.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Exp(Vector256<double> x)
    {
        Vector256<double> shifted = MultiplyAddEstimate(x, Create(Log2OfE), Create(Shifter));
        Vector256<double> k = shifted - Create(Shifter);
        Vector256<double> r = MultiplyAddEstimate(k, Create(-Ln2Low), MultiplyAddEstimate(k, Create(-Ln2High), x));

        // Taylor's series to degree 13, summed as a tree, since the time goes in waiting for each step.
        Vector256<double> r2 = r * r,
            r4 = r2 * r2;
        Vector256<double> from2 = MultiplyAddEstimate(r2, Terms(r, 1.0 / 24, 1.0 / 120), Terms(r, 1.0 / 2, 1.0 / 6));
        Vector256<double> from6 = MultiplyAddEstimate(r2, Terms(r, 1.0 / 40320, 1.0 / 362880), Terms(r, 1.0 / 720, 1.0 / 5040));
        Vector256<double> from10 = MultiplyAddEstimate(
            r2,
            Terms(r, 1.0 / 479001600, 1.0 / 6227020800),
            Terms(r, 1.0 / 3628800, 1.0 / 39916800)
        );
        Vector256<double> series =
            MultiplyAddEstimate(r4 * r2, MultiplyAddEstimate(r4, from10, from6), MultiplyAddEstimate(r2, from2, r))
            + Vector256<double>.One;

        Vector256<double> powerOfTwo = ((shifted.AsInt64() + Create(1023L)) << 52).AsDouble();
        Vector256<double> result = AndNot(series * powerOfTwo, LessThan(x, Create(SmallestExponent)));
        return ConditionalSelect(GreaterThan(x, Create(LargestExponent)), Create(double.PositiveInfinity), result);
    }

    /// <summary>Within an absolute <c>2 * Rounding.Elementary</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Tanh(Vector256<double> x) => Tanh(new FourLanes(x)).Lanes;

    /// <summary>By repeated squaring, which rounds no worse than <paramref name="degree"/> multiplications.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Pow(Vector256<double> x, int degree) => Pow<FourLanes, double>(new(x), degree).Lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Terms(Vector256<double> r, double constant, double linear) =>
        MultiplyAddEstimate(r, Create(linear), Create(constant));
}
