using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Compiled;

/// <summary>
/// The rounding terms of one kernel model over one box, and the last step of each bound, which adds them. They are
/// derived in docs/soundness.md, from "Kernel arguments" to "Scores".
/// </summary>
public readonly struct Tolerance
{
    private readonly double _slopeScale;
    private readonly bool _isRadial;

    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    internal Tolerance(KernelScale scale, ReadOnlySpan<double> centre, ReadOnlySpan<double> radius)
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
            c = Math.Sqrt(squaredCentre) + precision.NormFloor,
            r = Math.Sqrt(squaredRadius) + precision.NormFloor;
        double gamma = Math.Abs(scale.Kernel.Gamma);
        _isRadial = scale.Kernel.Kind == KernelKind.Rbf;
        _slopeScale = _isRadial ? 2 * gamma : gamma;
        if (_isRadial)
        {
            double size = scale.Cancels ? s + c + r : precision.NormFloor;
            Absolute = (gamma * ((scale.OfArgument * size * size) + (2 * scale.OfGradient * (s + c) * r))) + Rounding.Tiny;
        }
        else
        {
            Absolute =
                (gamma * ((scale.OfArgument * s * (c + r)) + (scale.OfGradient * s * r)))
                + (16 * Rounding.Unit * Math.Abs(scale.Kernel.Coef0))
                + Rounding.Tiny;
        }

        Relative = scale.OfArgument;
        Pad = scale.OfValue;
        SquaredRadius = squaredRadius;
        bool inRange = s + c + r <= precision.LargestNorm && Absolute <= Rounding.WidestRadius;
        Floor = inRange
            ? (scale.Terms + 1)
                * ((2 * precision.Negligible * (_slopeScale * ((s + c + 1) * r))) + (Rounding.Tiny * (1 + _slopeScale)))
            : double.PositiveInfinity;
    }

    /// <summary>The error in any support vector's kernel argument.</summary>
    internal double Absolute { get; }

    /// <summary>A radial kernel's argument is further off by this share of its greatest size.</summary>
    internal double Relative { get; }

    /// <summary>The relative error of evaluating a kernel, and of summing its values.</summary>
    internal double Pad { get; }

    /// <summary>The greatest squared distance from the centre to a point of the region.</summary>
    internal double SquaredRadius { get; private init; }

    /// <summary>What a score can lose to underflow. It is infinite if a sum might overflow.</summary>
    internal double Floor { get; }

    /// <summary>The same terms, for a region that may fill only part of the box.</summary>
    internal Tolerance Within(Zonotope? zonotope) =>
        zonotope is null || !_isRadial
            ? this
            : this with
            {
                SquaredRadius = Math.Min(SquaredRadius, zonotope.LargestSquareWithErrors),
            };

    /// <summary>The interval bound of a score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound(in ScoreSum sum, double plusBias, double minusBias) =>
        Bound(Vector256.Sum(sum.Centre), Vector256.Sum(sum.Radius), plusBias, minusBias);

    /// <summary>The reduced affine bound of a score. The lanes of <c>gradient[j]</c> add up to <c>sum_i w_i a_i s_ij</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound(
        in ScoreSum sum,
        ReadOnlySpan<Vector256<double>> gradient,
        ReadOnlySpan<double> c,
        ReadOnlySpan<double> r,
        double plusBias,
        double minusBias
    )
    {
        double pull = _isRadial ? Vector256.Sum(sum.Slope) : 0,
            reach = 0;
        for (int j = 0; j < gradient.Length; j++)
        {
            reach = Box.AddReach(reach, Vector256.Sum(gradient[j]) - (pull * c[j]), r[j]);
        }

        return Bound(Vector256.Sum(sum.Centre), Vector256.Sum(sum.Radius) + (_slopeScale * reach), plusBias, minusBias);
    }

    /// <summary>
    /// How far the linear part moves, given <c>sum_i w_i a_i s_i</c>, which it overwrites, and <c>sum_i w_i a_i</c>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal double Reach(Span<double> gradient, double slope, Box box)
    {
        ReadOnlySpan<double> centre = box.Centre;
        int j = 0;
        for (; _isRadial && j <= gradient.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            (new Vector<double>(gradient[j..]) - (slope * new Vector<double>(centre[j..]))).CopyTo(gradient[j..]);
        }

        Centre(gradient[j..], slope, centre[j..]);
        return _slopeScale * box.Reach(gradient);
    }

    /// <inheritdoc cref="Reach(Span{double}, double, Box)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Reach(Span<double> gradient, double slope, ReadOnlySpan<double> centre, ReadOnlySpan<double> radius)
    {
        Centre(gradient, slope, centre);
        return _slopeScale * Box.Reach(gradient, radius);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Centre(Span<double> gradient, double slope, ReadOnlySpan<double> centre)
    {
        for (int j = 0; _isRadial && j < gradient.Length; j++)
        {
            gradient[j] -= slope * centre[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Interval Bound(double centre, double radius, double plusBias, double minusBias) =>
        Interval.Around(centre + (plusBias - minusBias), radius + (Pad * (Math.Abs(plusBias) + Math.Abs(minusBias))) + Floor);
}
