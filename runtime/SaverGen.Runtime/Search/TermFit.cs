using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Proofs;
using static System.Runtime.Intrinsics.Vector256;

namespace SaverGen.Search;

/// <summary>
/// Proposes, for each term, the line or parabola under it that is highest on average, when its <c>t</c> has a given mean
/// and variance. These are guesses: a proof makes them safe.
/// </summary>
internal sealed class TermFit(RidgeSum sum)
{
    // A point of contact at the very end would leave the parabola undetermined.
    private const double FarthestContact = 0.99;

    // Keeps a mean that sits on the anchor from dividing by zero.
    private const double NearestToAnchor = 1e-150;

    // A term that varies by less than this share of its value is flat: its curvature would be all rounding.
    private const double Flat = 1e-7;

    private readonly double[] _atLow = new double[sum.Weights.Length];
    private readonly double[] _atHigh = new double[sum.Weights.Length];

    // For each term, the end of its range at which its parabola meets it.
    private readonly double[] _anchors = new double[sum.Weights.Length];

    public double[] Means { get; } = new double[sum.Weights.Length];

    public double[] Variances { get; } = new double[sum.Weights.Length];

    /// <summary>Each fit's coefficient of <c>t</c>.</summary>
    public double[] Slopes { get; } = new double[sum.Weights.Length];

    /// <summary>Each fit's coefficient of <c>t^2</c>, which is zero for a line.</summary>
    public double[] Bends { get; } = new double[sum.Weights.Length];

    /// <summary>About how far each term strays from its chord: its share of what a bound loses.</summary>
    public double[] Slacks { get; } = new double[sum.Weights.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start()
    {
        for (int i = 0; i < sum.Terms; i += Vector256<double>.Count)
        {
            Vector256<double> weight = Create(sum.Weights[i..]),
                z = Create(sum.Arguments[i..]),
                reach = Create(sum.Reaches[i..]);
            (Vector256<double> low, _, Vector256<double> lowCurvature) = sum.Curve.At(z - reach);
            (Vector256<double> high, _, Vector256<double> highCurvature) = sum.Curve.At(z + reach);
            (weight * low).CopyTo(_atLow, i);
            (weight * high).CopyTo(_atHigh, i);

            // A parabola that touches a term stays under it if it also meets it at the end where it curves least.
            ConditionalSelect(LessThan(weight * lowCurvature, weight * highCurvature), -reach, reach).CopyTo(_anchors, i);
            Vector256<double> quarters = sum.Curve.At(z - (reach * 0.5)).Value - sum.Curve.At(z + (reach * 0.5)).Value;
            Vector256<double> even = low + high - (sum.Curve.At(z).Value * 2.0),
                odd = low - high - (quarters * 2.0);
            (Abs(weight) * (Abs(even) + Abs(odd))).CopyTo(Slacks, i);
        }
    }

    /// <summary>Sets the slopes and bends, and returns the sum of the fits' averages.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Fit(RelaxationOrder order)
    {
        double total = 0;
        for (int i = 0; i < sum.Terms; i += Vector256<double>.Count)
        {
            Vector256<double> index = Create((double)i) + Vector256<double>.Indices;
            Vector256<double> mayBend = LessThan(
                index,
                Create(
                    order != RelaxationOrder.Second ? 0.0
                    : sum.BiasIsRidge ? sum.Terms
                    : sum.Count
                )
            );
            Vector256<double> mean = Create(Means, i),
                reach = Create(sum.Reaches[i..]),
                anchor = Create(_anchors, i),
                weight = Create(sum.Weights[i..]);
            Vector256<double> variance = Create(Variances, i) & mayBend,
                limit = reach * (order == RelaxationOrder.Exact ? 1 : FarthestContact);

            // Gauss-Radau: the best parabola meets the term at the anchor, and touches it here.
            Vector256<double> away = CopySign(MaxNative(Abs(mean - anchor), Create(NearestToAnchor)), -anchor);
            Vector256<double> contact = MinNative(MaxNative(mean + (variance / away), -limit), limit);
            (Vector256<double> value, Vector256<double> tangent, _) = sum.Curve.At(Create(sum.Arguments[i..]) + contact);
            (value, tangent) = (weight * value, weight * tangent);
            Vector256<double> bend = default,
                slope = tangent,
                offset = value - (tangent * contact);
            if (order != RelaxationOrder.Exact)
            {
                Vector256<double> low = Create(_atLow, i),
                    high = Create(_atHigh, i),
                    toLow = reach + contact,
                    toHigh = reach - contact;
                Vector256<double> least = MinNative(
                    (low - value + (tangent * toLow)) / toLow / toLow,
                    (high - value - (tangent * toHigh)) / toHigh / toHigh
                );
                Vector256<double> isCurved = GreaterThan(Abs(high - low) + Create(Slacks, i), Abs(value) * Flat) & IsFinite(least);
                bend = least & mayBend & isCurved;
                slope -= (bend + bend) * contact;
                offset += bend * contact * contact;

                // Where no parabola is allowed and the tangent would cross the term, the chord takes its place.
                Vector256<double> takesChord = AndNot(LessThan(least, Vector256<double>.Zero) & isCurved, mayBend);
                Vector256<double> chord = (high - low) / (reach + reach);
                slope = ConditionalSelect(takesChord, chord, slope);
                offset = ConditionalSelect(takesChord, MinNative((high + low) * 0.5, value - (chord * contact)), offset);
            }

            slope.CopyTo(Slopes, i);
            bend.CopyTo(Bends, i);
            total += Sum((offset + ((slope + (bend * mean)) * mean) + (bend * variance)) & LessThan(index, Create((double)sum.Terms)));
        }

        return total;
    }
}
