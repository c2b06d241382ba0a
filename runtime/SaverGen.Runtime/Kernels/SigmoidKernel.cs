using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Compiled;

/// <summary><c>tanh(gamma s.x + coef0)</c>. The bounds are derived in docs/derivations.md, "Sigmoid kernel".</summary>
public readonly struct SigmoidKernel(double gamma, double coef0) : IKernel<SigmoidKernel>
{
    // The greatest sizes of tanh's second and fourth derivatives are 0.76981 and 4.086.
    private const double PeakCurvature = 0.77;
    private const double PeakFourthDerivative = 4.1;

    static bool IKernel<SigmoidKernel>.IsRadial => false;

    static SigmoidKernel IKernel<SigmoidKernel>.Of<TShape>(TShape shape) => new(shape.Gamma, shape.Coef0);

    /// <summary>The value at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Value(in FeatureSums sums) => Elementary.Tanh(Argument(sums.InLanes.Argument)).Lanes;

    /// <summary>The range over a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Range(in FeatureSums sums, in Tolerance tolerance) => new(Range(sums.InLanes, tolerance.Terms));

    /// <summary>The chord over a box, widened by the curvature; or the range, where that is narrower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Line(in FeatureSums sums, in Tolerance tolerance) => new(Line(sums.InLanes, tolerance.Terms));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Form<TLanes> IKernel<SigmoidKernel>.Range<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding) => Range(sums, rounding);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Form<TLanes> IKernel<SigmoidKernel>.Line<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding) => Line(sums, rounding);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    TLanes IKernel<SigmoidKernel>.Swing<TLanes>(Sums<TLanes, double> sums, Form<TLanes> line, in RoundingTerms rounding)
    {
        // tanh's slope at y is at most 1, and at most 4 exp(-2 |y|).
        TLanes nearest = TLanes.PositivePart(TLanes.Abs(Argument(sums.Argument)) - Reach(sums, rounding)),
            steepest = TLanes.Min(Elementary.Exp(nearest * TLanes.Broadcast(-2)) * TLanes.Broadcast(4), TLanes.Broadcast(1));
        return /* term: sigmoid-swing */ steepest * TLanes.Broadcast(rounding.Absolute);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    TLanes IKernel<SigmoidKernel>.Value<TLanes>(TLanes sum) => Elementary.Tanh(Argument(sum));

    // Neither tanh nor its slope exceeds 1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    (TLanes Value, TLanes Error) IKernel<SigmoidKernel>.Estimate<TLanes>(TLanes argument, SingleErrors errors) =>
        (Elementary.SingleTanh(argument), TLanes.Broadcast(errors.OfArgument + errors.OfValue));

    /// <summary>tanh and its first two derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Derivatives At(Vector256<double> y)
    {
        Vector256<double> tanh = Elementary.Tanh(y),
            slope = Vector256<double>.One - (tanh * tanh);
        return new(tanh, slope, tanh * slope * -2.0);
    }

    /// <summary>The tangent at z, and how far tanh strays from it within the reach. Rounding is the caller's to count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Form<TLanes> Tangent<TLanes>(TLanes z, TLanes reach)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        TLanes value = Elementary.Tanh(z);
        return new(
            value,
            TLanes.Broadcast(1) - (value * value),
            reach * reach * TLanes.Broadcast(/* term: tanh-bend */ (PeakCurvature / 2))
        );
    }

    /// <summary>Between two points the curvature exceeds its ends by no more than its own curvature allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector256<double> GreatestCurvature(Vector256<double> from, Vector256<double> to, Vector256<double> atEnds)
    {
        Vector256<double> between = ((to - from) * (to - from) * (PeakFourthDerivative / 8)) + Create(16 * Rounding.Elementary);
        return Extremes.Lesser(atEnds + between, Create(PeakCurvature));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Form<TLanes> Range<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        TLanes z = Argument(sums.Argument),
            reach = Reach(sums, rounding);
        return Form<TLanes>.Between(
            Elementary.Tanh(z - reach),
            Elementary.Tanh(z + reach),
            default,
            TLanes.Broadcast(2 * rounding.Pad)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Form<TLanes> Line<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        TLanes z = Argument(sums.Argument),
            reach = Reach(sums, rounding),
            low = z - reach,
            high = z + reach,
            width = high - low;
        TLanes atLow = Elementary.Tanh(low),
            atHigh = Elementary.Tanh(high);
        TLanes slope = TLanes.Min(TLanes.Abs(atHigh - atLow) / TLanes.Max(width, TLanes.Broadcast(1e-300)), TLanes.Broadcast(1));
        TLanes lowGap = atLow - (slope * (low - z)),
            highGap = atHigh - (slope * (high - z));

        // It is concave only right of zero and convex only left of it.
        TLanes bulge = width * width * TLanes.Broadcast(0.125);
        TLanes top = TLanes.Max(lowGap, highGap) + TLanes.IfLess(default, high, bulge * Curvature(atLow), default);
        TLanes bottom = TLanes.Min(lowGap, highGap) - TLanes.IfLess(low, default, bulge * Curvature(-atHigh), default);

        TLanes ofLine = top - bottom,
            ofRange = atHigh - atLow;
        slope = TLanes.IfLess(ofLine, ofRange, slope, default);
        TLanes pad = TLanes.MultiplyAdd(slope, TLanes.Broadcast(rounding.Absolute), TLanes.Broadcast(8 * rounding.Pad));
        return Form<TLanes>.Between(
            TLanes.IfLess(ofLine, ofRange, bottom, atLow),
            TLanes.IfLess(ofLine, ofRange, top, atHigh),
            slope,
            pad
        );
    }

    /// <summary>The most that <c>-tanh''</c> can be, from the point where tanh is <paramref name="start"/> onwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Curvature<TLanes>(TLanes start)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        // -tanh'' = 2 tanh (1 - tanh^2).
        TLanes least = TLanes.PositivePart(start),
            slope = TLanes.Broadcast(1) - (least * least);
        return TLanes.Min(slope + slope + TLanes.Broadcast(16 * Rounding.Elementary), TLanes.Broadcast(PeakCurvature));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Argument<TLanes>(TLanes dot)
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        TLanes.MultiplyAdd(dot, TLanes.Broadcast(gamma), TLanes.Broadcast(coef0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Reach<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        TLanes.MultiplyAdd(sums.Reach, TLanes.Broadcast(Math.Abs(gamma)), TLanes.Broadcast(rounding.Absolute));
}
