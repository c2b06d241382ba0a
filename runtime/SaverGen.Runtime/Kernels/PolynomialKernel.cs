using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Compiled;

/// <summary><c>(gamma s.x + coef0)^degree</c>. The bounds are derived in docs/soundness.md, "Polynomial kernel".</summary>
public readonly struct PolynomialKernel(double gamma, double coef0, int degree) : IKernel<PolynomialKernel>
{
    static bool IKernel<PolynomialKernel>.IsRadial => false;

    static PolynomialKernel IKernel<PolynomialKernel>.Of<TShape>(TShape shape) => new(shape.Gamma, shape.Coef0, shape.Degree);

    /// <summary>What is raised to the degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Base(in FeatureSums sums) => MultiplyAddEstimate(sums.Argument, Create(gamma), Create(coef0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    Vector256<double> IKernel<PolynomialKernel>.Value(in FeatureSums sums) => Elementary.Pow(Base(sums), degree);

    /// <summary>The range over a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Range(in FeatureSums sums, in Tolerance tolerance)
    {
        Vector256<double> z = Base(sums),
            reach = Reach(sums, tolerance);
        if (degree % 2 == 0)
        {
            Vector256<double> least = Elementary.Pow(MaxNative(Abs(z) - reach, Vector256<double>.Zero), degree);
            Vector256<double> most = Elementary.Pow(Abs(z) + reach, degree);
            return KernelForm.Between(least, most, default, RoundingOf(most, tolerance));
        }

        Vector256<double> bottom = Elementary.Pow(z - reach, degree),
            top = Elementary.Pow(z + reach, degree);
        return KernelForm.Between(bottom, top, default, RoundingOf(Abs(bottom) + Abs(top), tolerance));
    }

    /// <summary>The optimal product of reduced affine forms, iterated. Each factor is a multiple of the same <c>t</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public KernelForm Line(in FeatureSums sums, in Tolerance tolerance)
    {
        Vector256<double> z = Base(sums),
            reach = Reach(sums, tolerance),
            halfReach = reach * 0.5;
        Vector256<double> value = degree == 0 ? Vector256<double>.One : z;
        Vector256<double> slope = degree == 0 ? Vector256<double>.Zero : Vector256<double>.One,
            error = default;
        for (int power = 1; power < degree; power++)
        {
            // With a positive slope, (slope t ± error) t runs from -dip * reach to peak * reach; a negative one mirrors it.
            Vector256<double> span = Abs(slope) * reach,
                peak = span + error;
            Vector256<double> dip = ConditionalSelect(LessThan(error, span + span), error * (error / (span * 4.0)), error - span);
            Vector256<double> shift = ((peak - dip) * halfReach) ^ (slope & Create(-0.0));
            slope = MultiplyAddEstimate(slope, z, value);
            value = MultiplyAddEstimate(value, z, shift);
            error = MultiplyAddEstimate(Abs(z), error, (peak + dip) * halfReach);
        }

        Vector256<double> rounding = RoundingOf(Elementary.Pow(Abs(z) + reach, degree), tolerance);
        return new KernelForm(value, slope, MultiplyAddEstimate(Abs(slope), Create(tolerance.Absolute), error + rounding));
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

    /// <summary>A power's curvature is monotonic on each side of zero, where it vanishes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector256<double> GreatestCurvature(Vector256<double> from, Vector256<double> to, Vector256<double> atEnds, int degree)
    {
        Vector256<double> straddles = LessThan(from, Vector256<double>.Zero) & GreaterThan(to, Vector256<double>.Zero);
        return degree > 2 ? ConditionalSelect(straddles, Max(atEnds, default), atEnds) : atEnds;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> RoundingOf(Vector256<double> size, in Tolerance tolerance) =>
        MultiplyAddEstimate(size, Create(tolerance.Pad), Create(Rounding.Tiny));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Reach(in FeatureSums sums, in Tolerance tolerance) =>
        MultiplyAddEstimate(sums.Reach, Create(Math.Abs(gamma)), Create(tolerance.Absolute));
}
