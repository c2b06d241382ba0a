using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Compiled;

/// <summary><c>exp(-gamma |s - x|^2)</c>. The bounds are derived in docs/soundness.md, "RBF kernel".</summary>
public readonly struct RbfKernel(double gamma) : IKernel<RbfKernel>
{
    static bool IKernel<RbfKernel>.IsRadial => true;

    static RbfKernel IKernel<RbfKernel>.Of<TShape>(TShape shape) => new(shape.Gamma);

    /// <summary>The value at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Value(in FeatureSums sums) => Elementary.Exp(sums.Argument * -gamma);

    /// <summary>The range over a box, from its nearest and farthest points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Range(in FeatureSums sums, in Tolerance tolerance)
    {
        (Vector256<double> farthest, Vector256<double> doubt) = Farthest(sums, tolerance);
        Vector256<double> least = Elementary.Exp(-farthest - doubt),
            most = Elementary.Exp(doubt - (sums.Nearest * gamma));
        return KernelForm.Between(least, most, default, MultiplyAddEstimate(most, Create(tolerance.Pad), Create(Rounding.Tiny)));
    }

    /// <summary>The Chebyshev line over a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Line(in FeatureSums sums, in Tolerance tolerance)
    {
        // The exponent is middle + t + noise, where the noise takes in -gamma |d|^2 and all rounding.
        Vector256<double> halfSquare = Create(0.5 * (gamma * tolerance.SquaredRadius));
        Vector256<double> noise = halfSquare + Farthest(sums, tolerance).Doubt;
        Vector256<double> middle = (sums.Argument * -gamma) - halfSquare;
        Vector256<double> reach = MultiplyAddEstimate(sums.Reach, Create(2 * gamma), noise);
        Vector256<double> low = middle - reach,
            high = middle + reach;

        // The tangent parallel to the chord. Its place needs no accuracy: the slope is taken from it afterwards.
        Vector256<double> touch = MinNative(MaxNative(middle + ContactOffset(reach), low), high);
        Vector256<double> slope = Elementary.Exp(touch),
            atLow = Elementary.Exp(low),
            atHigh = Elementary.Exp(high);

        Vector256<double> top = MaxNative(atLow - (slope * (low - middle)), atHigh - (slope * (high - middle)));
        Vector256<double> bottom = slope * (Vector256<double>.One + (middle - touch));
        Vector256<double> width = Vector256<double>.One + (high - low);
        Vector256<double> rounding = ((atHigh + (slope * width)) * tolerance.Pad) + (width * Rounding.Tiny);
        return KernelForm.Between(bottom, top, slope, MultiplyAddEstimate(slope, noise, rounding));
    }

    /// <summary>exp and its first two derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Derivatives At(Vector256<double> y)
    {
        Vector256<double> exp = Elementary.Exp(y);
        return new(exp, exp, exp);
    }

    /// <summary>About <c>log(sinh(reach) / reach)</c>: how far right of the middle exp has its chord's slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> ContactOffset(Vector256<double> reach)
    {
        Vector256<double> square = reach * reach,
            fourth = square * square;
        Vector256<double> tail = MultiplyAddEstimate(square, Create(-1.0 / 37800), Create(1.0 / 2835));
        Vector256<double> series = MultiplyAddEstimate(
            fourth,
            MultiplyAddEstimate(square, tail, Create(-1.0 / 180)),
            square * (1.0 / 6)
        );

        // The series is good enough up to here, which spares most terms a logarithm.
        const double FarthestForSeries = 0.75;
        Vector256<double> isFar = GreaterThan(reach, Create(FarthestForSeries));
        return isFar.ExtractMostSignificantBits() == 0 ? series : ConditionalSelect(isFar, FarContactOffset(reach), series);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Vector256<double> FarContactOffset(Vector256<double> reach) =>
        reach + Log((Vector256<double>.One - Elementary.Exp(reach * -2.0)) / (reach + reach));

    /// <summary>Gamma times the greatest squared distance, and the most that any exponent is off.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector256<double> Farthest, Vector256<double> Doubt) Farthest(in FeatureSums sums, in Tolerance tolerance)
    {
        Vector256<double> farthest = (sums.Argument + (sums.Reach + sums.Reach) + Create(tolerance.SquaredRadius)) * gamma;
        return (farthest, MultiplyAddEstimate(Abs(farthest), Create(tolerance.Relative), Create(tolerance.Absolute)));
    }
}
