using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Linear;

/// <summary>
/// A linear goal's exact range over any region, from its scores' rows of weights. See docs/derivations.md, "Linear models".
/// </summary>
internal sealed class LinearBounder(LinearRows rows) : Bounder
{
    private readonly Aligned<double> _slopes = new(Math.Max(rows.Stride, rows.Linear.FeatureCount));
    private double _size;

    protected override void Start(BoundRequest request) => _size = request.Region.Size();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Interval Compute(Goal goal, Domain domain, BoundRequest request)
    {
        FeatureRegion region = request.Region;
        request.Open &= ~domain;
        (double atCentre, double reach) =
            rows.Stride == 0 && region.FillsBox ? SparseRange(goal, region)
            : rows.Stride > 0 && goal.Terms is [(int score, double weight)] ? Times(weight, region.Range(rows.Padded(score)))
            : DenseRange(goal, region);
        return Interval.Around(
            atCentre + goal.BiasFrom(rows.Linear.Biases).Value,
            reach + /* term: rows */ rows.Rounding.Slack(goal, _size)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double, double) Times(double weight, (double AtCentre, double Reach) range) =>
        (weight * range.AtCentre, Math.Abs(weight) * range.Reach);

    private (double, double) DenseRange(Goal goal, FeatureRegion region)
    {
        rows.Linear.WriteSlopes(goal, _slopes.Span);
        return region.Range(_slopes.Span);
    }

    /// <summary>
    /// Visits only the features that the goal's rows use. A feature that two of them use gets the sum of its weights.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double, double) SparseRange(Goal goal, FeatureRegion box)
    {
        Span<double> slopes = _slopes.Span;
        ReadOnlySpan<double> centre = box.Centre,
            radius = box.Radius;
        foreach (ScoreTerm term in goal.Terms)
        {
            foreach (int j in rows.Linear.Row(term.Score).Features)
            {
                slopes[j] = 0;
            }
        }

        rows.Linear.AddSlopes(goal, slopes);
        (double atCentre, double reach) = (0, 0);
        foreach (ScoreTerm term in goal.Terms)
        {
            foreach (int j in rows.Linear.Row(term.Score).Features)
            {
                (atCentre, reach, slopes[j]) = (atCentre + (slopes[j] * centre[j]), BoxReach.Add(reach, slopes[j], radius[j]), 0);
            }
        }

        return (atCentre, reach);
    }
}
