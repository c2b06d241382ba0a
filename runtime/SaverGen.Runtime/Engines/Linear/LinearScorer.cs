using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Linear;

/// <summary>A linear model's scores. A margin that is within its rounding of zero gets its sign from exact fractions.</summary>
/// <param name="rows">The model.</param>
/// <param name="allAtOnce">A first look at all the margins, if the model has one. It must be this scorer's own.</param>
internal sealed class LinearScorer(LinearRows rows, AllAtOnceBounder? allAtOnce) : Scorer
{
    private readonly Aligned<double> _padded = new(rows.Stride);
    private double _size;

    public override SettledSigns SettleAll(ReadOnlySpan<double> point) => allAtOnce?.SettleAt(point) ?? default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SetPoint(ReadOnlySpan<double> point) =>
        _size =
            rows.Stride == 0 ? Spans.SumOfMagnitudes(point)
            : Vector512.IsHardwareAccelerated ? Load<WideLanes<double>>(point)
            : Load<PortableLanes<double>>(point);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override double Score(int score, ReadOnlySpan<double> point) =>
        rows.Linear.Biases[score]
        + (
            rows.Stride == 0 ? SparseDot(rows.Linear.Row(score), point)
            : Vector512.IsHardwareAccelerated ? Dot<WideLanes<double>>(rows.Padded(score))
            : Dot<PortableLanes<double>>(rows.Padded(score))
        );

    [MethodImpl(Jit.OwnMethod)]
    public override Estimate Estimate(int score, ReadOnlySpan<double> point) =>
        /* term: sign-overflow */ rows.Rounding.Slack(score, _size) is <= Rounding.WidestRadius and double slack
            ? new(Score(score, point), /* term: sign */ slack)
            : Bounds.Estimate.Unknown;

    /// <summary>The sign of the goal under the stored weights.</summary>
    public override double Resolve(Goal goal, ReadOnlySpan<double> point)
    {
        Rational sum = Rational.From(goal.Offset);
        foreach ((int score, double weight) in goal.Terms)
        {
            Rational own = Rational.From(rows.Linear.Biases[score]);
            WeightRow row = rows.Linear.Row(score);
            for (int entry = 0; entry < row.Features.Length; entry++)
            {
                if (row.Weights[entry] != 0 && point[row.Features[entry]] is not 0 and double value)
                {
                    own += Rational.From(row.Weights[entry]) * Rational.From(value);
                }
            }

            sum += Rational.From(weight) * own;
        }

        return sum.Sign;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SparseDot(WeightRow row, ReadOnlySpan<double> point)
    {
        double sum = 0;
        for (int entry = 0; entry < row.Features.Length; entry++)
        {
            // Samples are sparse too, so most weights need not be fetched.
            if (point[row.Features[entry]] is not 0 and double value)
            {
                sum += row.Weights[entry] * value;
            }
        }

        return sum;
    }

    /// <summary>Copies the point beside the rows' padding, and returns the sum of its magnitudes.</summary>
    [MethodImpl(Jit.OwnMethod)]
    private double Load<TLanes>(ReadOnlySpan<double> point)
        where TLanes : struct, ILanes<TLanes, double>
    {
        Span<double> padded = _padded.Span[..point.Length];
        TLanes sizes = default;
        int j = 0;
        for (; j <= point.Length - TLanes.Count; j += TLanes.Count)
        {
            TLanes values = TLanes.Load(ref MemoryMarshal.GetReference(point), j);
            TLanes.Store(values, ref MemoryMarshal.GetReference(padded), j);
            sizes += TLanes.Abs(values);
        }

        double size = TLanes.Sum(sizes);
        for (; j < point.Length; j++)
        {
            size += Math.Abs(padded[j] = point[j]);
        }

        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Dot<TLanes>(ReadOnlySpan<double> row)
        where TLanes : struct, ILanes<TLanes, double>
    {
        ReadOnlySpan<TLanes> weights = MemoryMarshal.Cast<double, TLanes>(row),
            point = MemoryMarshal.Cast<double, TLanes>(_padded.Span)[..weights.Length];

        // Four sums, so that each multiply-add need not wait for the last.
        (TLanes a, TLanes b, TLanes c, TLanes d) = (default, default, default, default);
        int k = 0;
        for (; k < weights.Length - 3; k += 4)
        {
            (a, b) = (TLanes.MultiplyAdd(weights[k], point[k], a), TLanes.MultiplyAdd(weights[k + 1], point[k + 1], b));
            (c, d) = (TLanes.MultiplyAdd(weights[k + 2], point[k + 2], c), TLanes.MultiplyAdd(weights[k + 3], point[k + 3], d));
        }

        for (; k < weights.Length; k++)
        {
            a = TLanes.MultiplyAdd(weights[k], point[k], a);
        }

        return TLanes.Sum(a + b + (c + d));
    }
}
