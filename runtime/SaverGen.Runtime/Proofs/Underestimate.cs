using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Proofs;

/// <summary>
/// Lowers any proposed parabola <c>slope t + bend t^2</c> until it lies under its term. On each piece of a grid, a function
/// is at least its lesser end, less an eighth of its greatest curvature times the piece's squared width.
/// </summary>
internal static class Underestimate
{
    /// <summary>The sum of the terms' offsets, already less the rounding of every later sum over the terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Offsets(MutableRidgeSum sum, ReadOnlySpan<double> slopes, ReadOnlySpan<double> bends, int pieces)
    {
        Curve curve = sum.Curve;
        double total = 0;
        for (int i = 0; i < sum.Terms; i += Vector256<double>.Count)
        {
            Vector256<double> weight = Create(sum.Weights[i..]),
                z = Create(sum.Arguments[i..]),
                reach = Create(sum.Reaches[i..]);
            Vector256<double> slope = Create(slopes[i..]),
                bend = Create(bends[i..]),
                sign = CopySign(Vector256<double>.One, weight);
            Vector256<double> least = Create(double.PositiveInfinity),
                size = default,
                lastY = default,
                lastGap = default,
                lastCurvature = default;
            for (int node = 0; node <= pieces; node++)
            {
                Vector256<double> y = z + (reach * (((2.0 * node) - pieces) / pieces)),
                    t = y - z;
                (Vector256<double> value, _, Vector256<double> curvature) = curve.At(y);
                Vector256<double> gap = (weight * value) - ((slope + (bend * t)) * t);
                curvature *= sign;
                if (node > 0)
                {
                    Vector256<double> greatest = curve.GreatestCurvature(lastY, y, Extremes.Greater(lastCurvature, curvature));
                    greatest += (Abs(greatest) * sum.Pad) + Create(Rounding.Tiny);
                    Vector256<double> sag = Extremes.Greater(
                        (Abs(weight) * greatest) - (bend + bend) + Create(Rounding.Tiny),
                        default
                    );
                    least = Extremes.Lesser(
                        least,
                        Extremes.Lesser(lastGap, gap) - (
                            sag * (y - lastY) * (y - lastY) * /* term: parabola-sag */ (0.125 * (1 + sum.Pad))
                        )
                    );
                }

                size = Extremes.Greater(size, curve.Size(value));
                (lastY, lastGap, lastCurvature) = (y, gap, curvature);
            }

            // The parabola is in t alone, so an error in the argument moves it by at most its steepest slope times that error.
            Vector256<double> steepest = Abs(slope) + (Abs(bend) * reach * 2.0);
            Vector256<double> magnitude = (Abs(weight) * size) + (steepest * reach) + Abs(least);
            Vector256<double> underflow = (Abs(weight) + reach + Vector256<double>.One) * Rounding.Tiny;
            Vector256<double> offset =
                least - /* term: parabola-noise */ (steepest * Create(sum.ArgumentErrors[i..])) - (
                    magnitude * /* term: parabola-sums */ (2 * sum.Pad)
                ) - underflow;
            for (int lane = 0; lane < Vector256<double>.Count && i + lane < sum.Terms; lane++)
            {
                total += magnitude[lane] <= Rounding.WidestRadius ? offset[lane] : double.NaN;
            }
        }

        return total;
    }
}
