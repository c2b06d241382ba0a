using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Compiled;

/// <summary><c>(gamma s.x + coef0)^degree</c>. The bounds are derived in docs/derivations.md, "Polynomial kernel".</summary>
public readonly struct PolynomialKernel(double gamma, double coef0, int degree) : IKernel<PolynomialKernel>
{
    static bool IKernel<PolynomialKernel>.IsRadial => false;

    static PolynomialKernel IKernel<PolynomialKernel>.Of<TShape>(TShape shape) => new(shape.Gamma, shape.Coef0, shape.Degree);

    /// <summary>What is raised to the degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Base(in FeatureSums sums) => MultiplyAddEstimate(sums.Argument, Create(gamma), Create(coef0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    TLanes IKernel<PolynomialKernel>.Value<TLanes>(TLanes sum) => Power(Base(sum));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    (TLanes Value, TLanes Error) IKernel<PolynomialKernel>.Estimate<TLanes>(TLanes argument, SingleErrors errors)
    {
        // The power's slope is at most degree * largest^(degree - 1), anywhere that the true argument can be.
        TLanes largest = TLanes.Abs(argument) + TLanes.Broadcast(errors.OfArgument);
        TLanes share = TLanes.MultiplyAdd(largest, TLanes.Broadcast(errors.OfValue), TLanes.Broadcast(degree * errors.OfArgument));
        return (Elementary.Pow<TLanes, float>(argument, degree), Elementary.Pow<TLanes, float>(largest, degree - 1) * share);
    }

    /// <summary>The range over a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Range(in FeatureSums sums, in Tolerance tolerance) => new(Range(sums.InLanes, tolerance.Terms));

    /// <summary>The optimal product of reduced affine forms, iterated. Each factor is a multiple of the same <c>t</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Line(in FeatureSums sums, in Tolerance tolerance) => new(Line(sums.InLanes, tolerance.Terms));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Form<TLanes> IKernel<PolynomialKernel>.Range<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding) =>
        Range(sums, rounding);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Form<TLanes> IKernel<PolynomialKernel>.Line<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding) => Line(sums, rounding);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    TLanes IKernel<PolynomialKernel>.Swing<TLanes>(Sums<TLanes, double> sums, Form<TLanes> line, in RoundingTerms rounding)
    {
        TLanes largest = TLanes.Abs(Base(sums.Argument)) + Reach(sums, rounding),
            steepest = Elementary.Pow<TLanes, double>(largest, Math.Max(degree - 1, 0)) * TLanes.Broadcast(degree);
        return /* term: polynomial-swing */ steepest * TLanes.Broadcast(rounding.Absolute);
    }

    /// <summary>The power and its first two derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Derivatives At(Vector256<double> y, int degree)
    {
        if (degree < 2)
        {
            return new(degree == 0 ? Vector256<double>.One : y, Create((double)degree), default);
        }

        Vector256<double> lower = Elementary.Pow(y, degree - 2),
            next = lower * y;
        return new(next * y, next * degree, lower * (degree * (degree - 1.0)));
    }

    /// <summary>The tangent at z, and how far the power strays from it within the reach. Rounding is the caller's to count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Form<TLanes> Tangent<TLanes>(TLanes z, TLanes reach, int degree)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        if (degree < 2)
        {
            return new(degree == 0 ? TLanes.Broadcast(1) : z, TLanes.Broadcast(degree), default);
        }

        // Where the power is convex it strays only upward, so the line is raised by half the gap.
        TLanes lower = Elementary.Pow<TLanes, double>(z, degree - 1),
            steepest = Elementary.Pow<TLanes, double>(TLanes.Abs(z) + reach, degree - 2),
            halfGap = steepest * reach * reach * TLanes.Broadcast(/* term: power-bend */ (0.25 * degree * (degree - 1.0))),
            lift = degree % 2 == 0 ? halfGap : TLanes.IfLess(reach, z, halfGap, default);
        return new(TLanes.MultiplyAdd(lower, z, lift), lower * TLanes.Broadcast(degree), halfGap + halfGap - lift);
    }

    /// <summary>A power's curvature is monotonic on each side of zero, where it vanishes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector256<double> GreatestCurvature(
        Vector256<double> from,
        Vector256<double> to,
        Vector256<double> atEnds,
        int degree
    )
    {
        Vector256<double> straddles = LessThan(from, Vector256<double>.Zero) & GreaterThan(to, Vector256<double>.Zero);
        return degree > 2 ? ConditionalSelect(straddles, Extremes.Greater(atEnds, default), atEnds) : atEnds;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Form<TLanes> Range<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        TLanes z = Base(sums.Argument),
            reach = Reach(sums, rounding);
        if (degree % 2 == 0)
        {
            TLanes least = Power(TLanes.Max(TLanes.Abs(z) - reach, default));
            TLanes most = Power(TLanes.Abs(z) + reach);
            return Form<TLanes>.Between(least, most, default, RoundingOf(most, rounding));
        }

        TLanes bottom = Power(z - reach),
            top = Power(z + reach);
        return Form<TLanes>.Between(bottom, top, default, RoundingOf(TLanes.Abs(bottom) + TLanes.Abs(top), rounding));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Form<TLanes> Line<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        TLanes z = Base(sums.Argument),
            reach = Reach(sums, rounding),
            halfReach = reach * TLanes.Broadcast(0.5);
        TLanes value = degree == 0 ? TLanes.Broadcast(1) : z;
        TLanes slope = degree == 0 ? default : TLanes.Broadcast(1),
            error = default;
        for (int power = 1; power < degree; power++)
        {
            // With a positive slope, (slope t ± error) t runs from -dip * reach to peak * reach; a negative one mirrors it.
            TLanes span = TLanes.Abs(slope) * reach,
                peak = span + error;
            TLanes dip = TLanes.IfLess(error, span + span, error * (error / (span * TLanes.Broadcast(4.0))), error - span);
            TLanes shift = TLanes.CopySign((peak - dip) * halfReach, slope);
            slope = TLanes.MultiplyAdd(slope, z, value);
            value = TLanes.MultiplyAdd(value, z, shift);
            error = TLanes.MultiplyAdd(TLanes.Abs(z), error, (peak + dip) * halfReach);
        }

        TLanes pad = RoundingOf(Power(TLanes.Abs(z) + reach), rounding);
        return new(value, slope, TLanes.MultiplyAdd(TLanes.Abs(slope), TLanes.Broadcast(rounding.Absolute), error + pad));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Base<TLanes>(TLanes dot)
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        TLanes.MultiplyAdd(dot, TLanes.Broadcast(gamma), TLanes.Broadcast(coef0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Power<TLanes>(TLanes z)
        where TLanes : struct, IKernelLanes<TLanes, double> => Elementary.Pow<TLanes, double>(z, degree);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Reach<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        TLanes.MultiplyAdd(sums.Reach, TLanes.Broadcast(Math.Abs(gamma)), TLanes.Broadcast(rounding.Absolute));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes RoundingOf<TLanes>(TLanes size, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        TLanes.MultiplyAdd(size, TLanes.Broadcast(rounding.Pad), TLanes.Broadcast(Rounding.Tiny));
}
