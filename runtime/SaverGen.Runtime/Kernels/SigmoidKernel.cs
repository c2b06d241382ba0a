using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Compiled;

/// <summary><c>tanh(gamma s.x + coef0)</c>. The bounds are derived in docs/soundness.md, "Sigmoid kernel".</summary>
public readonly struct SigmoidKernel(double gamma, double coef0) : IKernel<SigmoidKernel>
{
    // The greatest sizes of tanh's second and fourth derivatives are 0.76981 and 4.086.
    private const double PeakCurvature = 0.77;
    private const double PeakFourthDerivative = 4.1;

    static bool IKernel<SigmoidKernel>.IsRadial => false;

    static SigmoidKernel IKernel<SigmoidKernel>.Of<TShape>(TShape shape) => new(shape.Gamma, shape.Coef0);

    /// <summary>The value at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Value(in FeatureSums sums) => Elementary.Tanh(Argument(sums));

    /// <summary>The range over a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Range(in FeatureSums sums, in Tolerance tolerance)
    {
        Vector256<double> z = Argument(sums),
            reach = Reach(sums, tolerance);
        return KernelForm.Between(Elementary.Tanh(z - reach), Elementary.Tanh(z + reach), default, Create(2 * tolerance.Pad));
    }

    /// <summary>The chord over a box, widened by the curvature; or the range, where that is narrower.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Line(in FeatureSums sums, in Tolerance tolerance)
    {
        Vector256<double> z = Argument(sums),
            reach = Reach(sums, tolerance),
            low = z - reach,
            high = z + reach,
            width = high - low;
        Vector256<double> atLow = Elementary.Tanh(low),
            atHigh = Elementary.Tanh(high);
        Vector256<double> slope = MinNative(Abs(atHigh - atLow) / MaxNative(width, Create(1e-300)), Vector256<double>.One);
        Vector256<double> lowGap = atLow - (slope * (low - z)),
            highGap = atHigh - (slope * (high - z));

        // It is concave only right of zero and convex only left of it.
        Vector256<double> bulge = width * width * 0.125;
        Vector256<double> top = MaxNative(lowGap, highGap) + ((bulge * Curvature(atLow)) & GreaterThan(high, Vector256<double>.Zero));
        Vector256<double> bottom = MinNative(lowGap, highGap) - ((bulge * Curvature(-atHigh)) & LessThan(low, Vector256<double>.Zero));

        Vector256<double> helps = LessThan(top - bottom, atHigh - atLow);
        slope &= helps;
        Vector256<double> rounding = MultiplyAddEstimate(slope, Create(tolerance.Absolute), Create(8 * tolerance.Pad));
        return KernelForm.Between(ConditionalSelect(helps, bottom, atLow), ConditionalSelect(helps, top, atHigh), slope, rounding);
    }

    /// <summary>tanh and its first two derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Derivatives At(Vector256<double> y)
    {
        Vector256<double> tanh = Elementary.Tanh(y),
            slope = Vector256<double>.One - (tanh * tanh);
        return new(tanh, slope, tanh * slope * -2.0);
    }

    /// <summary>Between two points the curvature exceeds its ends by no more than its own curvature allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector256<double> GreatestCurvature(Vector256<double> from, Vector256<double> to, Vector256<double> atEnds)
    {
        Vector256<double> between = ((to - from) * (to - from) * (PeakFourthDerivative / 8)) + Create(16 * Rounding.Elementary);
        return Min(atEnds + between, Create(PeakCurvature));
    }

    /// <summary>The most that <c>-tanh''</c> can be, from the point where tanh is <paramref name="start"/> onwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Curvature(Vector256<double> start)
    {
        // -tanh'' = 2 tanh (1 - tanh^2).
        Vector256<double> least = MaxNative(start, Vector256<double>.Zero);
        return MinNative(((Vector256<double>.One - (least * least)) * 2.0) + Create(16 * Rounding.Elementary), Create(PeakCurvature));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Argument(in FeatureSums sums) => MultiplyAddEstimate(sums.Argument, Create(gamma), Create(coef0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Reach(in FeatureSums sums, in Tolerance tolerance) =>
        MultiplyAddEstimate(sums.Reach, Create(Math.Abs(gamma)), Create(tolerance.Absolute));
}
