using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Kernels;

/// <summary>
/// The rounding terms of one kernel model over one box, and the last step of each bound, which adds them. They are
/// derived in docs/derivations.md, from "Kernel arguments" to "Scores".
/// </summary>
internal readonly struct RoundingTerms
{
    private readonly double _slopeScale;
    private readonly bool _isRadial;

    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public RoundingTerms(KernelScale scale, ReadOnlySpan<double> centre, ReadOnlySpan<double> radius)
    {
        double squaredCentre = 0,
            squaredRadius = 0;
        for (int j = 0; j < centre.Length; j++)
        {
            squaredCentre += centre[j] * centre[j];
            squaredRadius += radius.IsEmpty ? 0 : radius[j] * radius[j];
        }

        Precision precision = scale.Precision;
        double s = scale.LargestNorm,
            c = Math.Sqrt(squaredCentre) + /* term: box-floors */ precision.NormFloor,
            r = Math.Sqrt(squaredRadius) + /* term: box-floors */ precision.NormFloor;
        double gamma = Math.Abs(scale.Kernel.Gamma);
        _isRadial = scale.Kernel.Kind == KernelKind.Rbf;
        _slopeScale = _isRadial ? 2 * gamma : gamma;
        if (_isRadial)
        {
            double size = scale.Cancels ? s + c + r : precision.NormFloor;
            Absolute =
                (
                    gamma
                    * (
                        /* term: rbf-cancelling */ (scale.OfArgument * size * size)
                        + /* term: rbf-gradient */ (2 * scale.OfGradient * (s + c) * r)
                    )
                )
                + Rounding.Tiny;
        }
        else
        {
            Absolute =
                (
                    gamma
                    * (
                        (scale.OfArgument * s * (/* term: dot-product */ c + /* term: dot-reach */ r))
                        + /* term: dot-gradient */ (scale.OfGradient * s * r)
                    )
                )
                + (16 * Rounding.Unit * Math.Abs(scale.Kernel.Coef0))
                + Rounding.Tiny;
        }

        Relative = /* term: rbf-farthest */ scale.OfArgument;
        Pad = scale.OfValue;
        SquaredRadius = squaredRadius;
        bool inRange = /* term: overflow */ (s + c + r <= precision.LargestNorm) && Absolute <= Rounding.WidestRadius;
        Floor = inRange
            ? (scale.Terms + 1)
                * (
                    (2 * /* term: dropped-factors */ precision.Negligible * (_slopeScale * ((s + c + 1) * r)))
                    + /* term: score-underflow */ (Rounding.Tiny * (1 + _slopeScale))
                )
            : double.PositiveInfinity;
    }

    /// <summary>The error in any support vector's kernel argument.</summary>
    public double Absolute { get; }

    /// <summary>A radial kernel's argument is further off by this share of its greatest size.</summary>
    public double Relative { get; }

    /// <summary>The relative error of evaluating a kernel, and of summing its values.</summary>
    public double Pad { get; }

    /// <summary>The greatest squared distance from the centre to a point of the region.</summary>
    public double SquaredRadius { get; private init; }

    /// <summary>What a score can lose to underflow. It is infinite if a sum might overflow.</summary>
    public double Floor { get; }

    /// <summary>The same terms, for a region that may fill only part of the box.</summary>
    public RoundingTerms Within(FeatureRegion region) =>
        region.FillsBox || !_isRadial ? this : this with { SquaredRadius = Math.Min(SquaredRadius, region.LargestSquareWithErrors) };

    /// <summary>
    /// How far the linear part moves, given <c>sum_i w_i a_i s_i</c>, which it overwrites, and <c>sum_i w_i a_i</c>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Reach(Span<double> gradient, double slope, FeatureRegion region)
    {
        if (_isRadial)
        {
            Spans.AddMultiple(-slope, region.Centre, gradient);
        }

        return _slopeScale * region.Range(gradient).Reach;
    }

    /// <summary>The same over a box, given sums whose lanes add up to the gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Reach<TLanes>(ReadOnlySpan<TLanes> gradient, TLanes slopes, ReadOnlySpan<double> centre, ReadOnlySpan<double> radius)
        where TLanes : struct, ILanes<TLanes, double>
    {
        double pull = _isRadial ? TLanes.Sum(slopes) : 0,
            reach = 0;
        for (int j = 0; j < gradient.Length; j++)
        {
            reach = BoxReach.Add(reach, TLanes.Sum(gradient[j]) - (pull * centre[j]), radius[j]);
        }

        return _slopeScale * reach;
    }

    /// <summary>A goal's bound, from the sum of its terms' forms and the reach of their linear part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound<TLanes>(in FormSum<TLanes> sum, double reach, Bias bias)
        where TLanes : struct, ILanes<TLanes, double>
    {
        (double centre, double radius) = Around(sum, reach, bias);
        return Interval.Around(centre, radius);
    }

    /// <summary>The same as a centre and a radius, either of which may have overflowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Centre, double Radius) Around<TLanes>(in FormSum<TLanes> sum, double reach, Bias bias)
        where TLanes : struct, ILanes<TLanes, double> =>
        (TLanes.Sum(sum.Value) + bias.Value, TLanes.Sum(sum.Error) + reach + /* term: kernel-bias-size */ (Pad * bias.Size) + Floor);
}
