using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Compiled;

/// <summary><c>exp(-gamma |s - x|^2)</c>. The bounds are derived in docs/derivations.md, "RBF kernel".</summary>
public readonly struct RbfKernel(double gamma) : IKernel<RbfKernel>
{
    static bool IKernel<RbfKernel>.IsRadial => true;

    static RbfKernel IKernel<RbfKernel>.Of<TShape>(TShape shape) => new(shape.Gamma);

    /// <summary>The value at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Value(in FeatureSums sums) => Elementary.Exp(sums.Argument * -gamma);

    /// <summary>The range over a box, from its nearest and farthest points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Range(in FeatureSums sums, in Tolerance tolerance) => new(Range(sums.InLanes, tolerance.Terms));

    /// <summary>The Chebyshev line over a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Line(in FeatureSums sums, in Tolerance tolerance) => new(Line(sums.InLanes, tolerance.Terms));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Form<TLanes> IKernel<RbfKernel>.Range<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding) => Range(sums, rounding);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Form<TLanes> IKernel<RbfKernel>.Line<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding) => Line(sums, rounding);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    TLanes IKernel<RbfKernel>.Swing<TLanes>(Sums<TLanes, double> sums, Form<TLanes> line, in RoundingTerms rounding)
    {
        // exp is its own slope, and stays under the top of its line.
        TLanes steepest = TLanes.MultiplyAdd(line.Slope, sums.Reach * TLanes.Broadcast(2 * gamma), line.Value + line.Error);
        return /* term: rbf-swing */ steepest * Farthest(sums, rounding).Doubt;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    TLanes IKernel<RbfKernel>.Value<TLanes>(TLanes sum) => Elementary.Exp(sum * TLanes.Broadcast(-gamma));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    (TLanes Value, TLanes Error) IKernel<RbfKernel>.Estimate<TLanes>(TLanes argument, SingleErrors errors)
    {
        TLanes value = Elementary.SingleDecay(-argument),
            fixedShare = TLanes.Broadcast(errors.OfArgument + errors.OfValue);
        return (value, value * TLanes.MultiplyAdd(argument, TLanes.Broadcast(errors.PerArgument), fixedShare));
    }

    /// <summary>exp and its first two derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Derivatives At(Vector256<double> y)
    {
        Vector256<double> exp = Elementary.Exp(y);
        return new(exp, exp, exp);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Form<TLanes> Range<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        (TLanes farthest, TLanes doubt) = Farthest(sums, rounding);
        TLanes least = Elementary.Exp(-farthest - doubt),
            most = Elementary.Exp(doubt - (sums.Nearest * TLanes.Broadcast(gamma)));
        TLanes pad = TLanes.MultiplyAdd(most, TLanes.Broadcast(rounding.Pad), TLanes.Broadcast(Rounding.Tiny));
        return Form<TLanes>.Between(least, most, default, pad);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Form<TLanes> Line<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        // The exponent is middle + t + noise, where the noise takes in -gamma |d|^2 and all rounding.
        TLanes halfSquare = TLanes.Broadcast(0.5 * (gamma * rounding.SquaredRadius));
        TLanes noise = halfSquare + Farthest(sums, rounding).Doubt;
        TLanes middle = (sums.Argument * TLanes.Broadcast(-gamma)) - halfSquare;
        TLanes reach = TLanes.MultiplyAdd(sums.Reach, TLanes.Broadcast(2 * gamma), noise);
        TLanes low = middle - reach,
            high = middle + reach;

        // The tangent parallel to the chord. Its place needs no accuracy: the slope is taken from it afterwards.
        TLanes touch = TLanes.Min(TLanes.Max(middle + ContactOffset(reach), low), high);
        TLanes slope = Elementary.Exp(touch),
            atLow = Elementary.Exp(low),
            atHigh = Elementary.Exp(high);

        TLanes top = TLanes.Max(atLow - (slope * (low - middle)), atHigh - (slope * (high - middle)));
        TLanes bottom = slope * (TLanes.Broadcast(1) + (middle - touch));
        TLanes width = TLanes.Broadcast(1) + (high - low);
        TLanes pad = ((atHigh + (slope * width)) * TLanes.Broadcast(rounding.Pad)) + (width * TLanes.Broadcast(Rounding.Tiny));
        return Form<TLanes>.Between(bottom, top, slope, TLanes.MultiplyAdd(slope, noise, pad));
    }

    /// <summary>About <c>log(sinh(reach) / reach)</c>: how far right of the middle exp has its chord's slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes ContactOffset<TLanes>(TLanes reach)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        TLanes square = reach * reach,
            fourth = square * square;
        TLanes tail = TLanes.MultiplyAdd(square, TLanes.Broadcast(-1.0 / 37800), TLanes.Broadcast(1.0 / 2835));
        TLanes series = TLanes.MultiplyAdd(
            fourth,
            TLanes.MultiplyAdd(square, tail, TLanes.Broadcast(-1.0 / 180)),
            square * TLanes.Broadcast(1.0 / 6)
        );

        // The series is good enough up to here, which spares most terms a logarithm.
        const double FarthestForSeries = 0.75;
        TLanes limit = TLanes.Broadcast(FarthestForSeries);
        return TLanes.AnyLess(limit, reach) ? TLanes.IfLess(limit, reach, FarContactOffset(reach), series) : series;
    }

    [MethodImpl(Jit.OwnMethod)]
    private static TLanes FarContactOffset<TLanes>(TLanes reach)
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        reach + TLanes.RoughLog((TLanes.Broadcast(1) - Elementary.Exp(reach * TLanes.Broadcast(-2.0))) / (reach + reach));

    /// <summary>Gamma times the greatest squared distance, and the most that any exponent is off.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (TLanes Farthest, TLanes Doubt) Farthest<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        TLanes squared = sums.Argument + (sums.Reach + sums.Reach) + TLanes.Broadcast(rounding.SquaredRadius),
            farthest = squared * TLanes.Broadcast(gamma);
        return (
            farthest,
            TLanes.MultiplyAdd(TLanes.Abs(farthest), TLanes.Broadcast(rounding.Relative), TLanes.Broadcast(rounding.Absolute))
        );
    }
}
