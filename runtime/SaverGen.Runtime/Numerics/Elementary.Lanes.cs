using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Models;

namespace SaverGen.Numerics;

// The same functions at any width, and in single precision.
internal static partial class Elementary
{
    /// <summary>The relative error of <see cref="SingleDecay"/>, and half the absolute error of <see cref="SingleTanh"/>.</summary>
    public const double SingleError = /* term: quick-exp */ (16 * Rounding.SingleUnit);

    /// <summary>Exceeds whatever <see cref="SingleDecay"/> flushes to zero.</summary>
    public const double SingleFlushed = 1e-34;

    private const float SmallestSingleExponent = -80;

    // ln 2 in two parts, of which the first has 9 significant bits; and 1.5 * 2^23.
    private const float SingleLn2High = 0.693359375f;
    private const float SingleLn2Low = -2.12194440e-4f;
    private const float SingleShifter = 12582912;

    /// <summary>Within a relative <c>Rounding.Elementary</c>; zero below -700, and infinite above 709.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Exp<TLanes>(TLanes x)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        if (typeof(TLanes) == typeof(FourLanes))
        {
            return Unsafe.BitCast<Vector256<double>, TLanes>(Exp(Unsafe.BitCast<TLanes, Vector256<double>>(x)));
        }

        TLanes shifted = TLanes.MultiplyAdd(x, TLanes.Broadcast(Log2OfE), TLanes.Broadcast(Shifter)),
            k = shifted - TLanes.Broadcast(Shifter);
        TLanes r = TLanes.MultiplyAdd(k, TLanes.Broadcast(-Ln2Low), TLanes.MultiplyAdd(k, TLanes.Broadcast(-Ln2High), x));
        TLanes r2 = r * r,
            r4 = r2 * r2;
        TLanes from2 = TLanes.MultiplyAdd(r2, Terms(r, 1.0 / 24, 1.0 / 120), Terms(r, 1.0 / 2, 1.0 / 6));
        TLanes from6 = TLanes.MultiplyAdd(r2, Terms(r, 1.0 / 40320, 1.0 / 362880), Terms(r, 1.0 / 720, 1.0 / 5040));
        TLanes from10 = TLanes.MultiplyAdd(r2, Terms(r, 1.0 / 479001600, 1.0 / 6227020800), Terms(r, 1.0 / 3628800, 1.0 / 39916800));
        TLanes series =
            TLanes.MultiplyAdd(r4 * r2, TLanes.MultiplyAdd(r4, from10, from6), TLanes.MultiplyAdd(r2, from2, r)) + TLanes.Broadcast(1);
        TLanes result = TLanes.IfLess(x, TLanes.Broadcast(SmallestExponent), default, series * TLanes.PowerOfTwo(shifted));
        return TLanes.IfLess(TLanes.Broadcast(LargestExponent), x, TLanes.Broadcast(double.PositiveInfinity), result);
    }

    /// <summary><c>exp(x)</c> for an x that is not positive, within a relative <see cref="SingleError"/>; zero below -80.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes SingleDecay<TLanes>(TLanes x)
        where TLanes : struct, IKernelLanes<TLanes, float>
    {
        TLanes shifted = TLanes.MultiplyAdd(x, TLanes.Broadcast((float)Log2OfE), TLanes.Broadcast(SingleShifter)),
            k = shifted - TLanes.Broadcast(SingleShifter);
        TLanes r = TLanes.MultiplyAdd(k, TLanes.Broadcast(-SingleLn2Low), TLanes.MultiplyAdd(k, TLanes.Broadcast(-SingleLn2High), x));

        // Taylor's series to degree 6, by Horner's rule.
        TLanes series = TLanes.MultiplyAdd(r, TLanes.Broadcast(1f / 720), TLanes.Broadcast(1f / 120));
        series = TLanes.MultiplyAdd(r, series, TLanes.Broadcast(1f / 24));
        series = TLanes.MultiplyAdd(r, series, TLanes.Broadcast(1f / 6));
        series = TLanes.MultiplyAdd(r, series, TLanes.Broadcast(1f / 2));
        series = TLanes.MultiplyAdd(r, series, TLanes.Broadcast(1));
        series = TLanes.MultiplyAdd(r, series, TLanes.Broadcast(1));
        return TLanes.IfLess(x, TLanes.Broadcast(SmallestSingleExponent), default, series * TLanes.PowerOfTwo(shifted));
    }

    /// <summary>Within an absolute <c>2 * Rounding.Elementary</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Tanh<TLanes>(TLanes x)
        where TLanes : struct, IKernelLanes<TLanes, double> => TanhOf<TLanes, double>(x, Exp(TLanes.Abs(x) * TLanes.Broadcast(-2)));

    /// <summary>Within an absolute <c>2 * <see cref="SingleError"/></c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes SingleTanh<TLanes>(TLanes x)
        where TLanes : struct, IKernelLanes<TLanes, float> =>
        TanhOf<TLanes, float>(x, SingleDecay(TLanes.Abs(x) * TLanes.Broadcast(-2)));

    /// <summary>By repeated squaring, which rounds no worse than <paramref name="degree"/> multiplications.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Pow<TLanes, T>(TLanes x, int degree)
        where TLanes : struct, IKernelLanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        TLanes result = (degree & 1) == 0 ? TLanes.Broadcast(T.One) : x;
        for (degree >>= 1; degree > 0; degree >>= 1)
        {
            x *= x;
            result = (degree & 1) == 0 ? result : result * x;
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes TanhOf<TLanes, T>(TLanes x, TLanes decay)
        where TLanes : struct, IKernelLanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> =>
        TLanes.CopySign((TLanes.Broadcast(T.One) - decay) / (TLanes.Broadcast(T.One) + decay), x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Terms<TLanes>(TLanes r, double constant, double linear)
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        TLanes.MultiplyAdd(r, TLanes.Broadcast(linear), TLanes.Broadcast(constant));
}
