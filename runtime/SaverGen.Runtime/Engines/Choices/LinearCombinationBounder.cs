using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines.Linear;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>A linear goal has a summand for each choice, so its range takes each free choice's least and greatest.</summary>
internal sealed class LinearCombinationBounder(PreparedModel model, Combinations combinations, OptionFeatures features)
    : CombinationBounder(combinations)
{
    private readonly LinearWeights _linear = model.Linear!;
    private readonly double[] _slopes = new double[model.Header.FeatureCount];

    // Twice a linear score's own, to pay for the options' shares and their ranges.
    private readonly LinearRounding _rounding =
        new(model.Linear!, share: 2 * Rounding.OfSums((double)model.Header.FeatureCount + combinations.Choices));

    // For each score, what each option of each choice adds to it.
    private readonly double[][]?[] _shares = new double[model.Header.ScoreCount][][];

    // Each margin over the base region, once it has been asked for.
    private readonly (double Centre, double Radius)?[] _bases = new (double, double)?[new Pairing(model.Header).PairCount];
    private FeatureRegion? _first;
    private double _size;

    public override double WorkPerBound { get; } = WorkBudget.PerScalar * features.Changes.Sum(options => (double)options.Length);

    public override bool IsTight => true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Interval Bound(Goal goal)
    {
        if (goal is { Margin: not null, IsReversed: true })
        {
            return -Bound(goal.Negated);
        }

        (double centre, double radius) = goal.Margin is int pair ? _bases[pair] ??= OverBase(goal) : OverBase(goal);
        ReadOnlySpan<int> chosen = Chosen;
        for (int choice = 0; choice < chosen.Length; choice++)
        {
            centre += ShareOf(goal, choice, chosen[choice]);
        }

        for (int choice = chosen.Length; choice < Combinations.Choices; choice++)
        {
            (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
            for (int place = Combinations.OptionsInRegion(choice) - 1; place >= 0; place--)
            {
                double share = ShareOf(goal, choice, Combinations.OptionAt(choice, place));
                (least, most) = (Math.Min(least, share), Math.Max(most, share));
            }

            (centre, radius) = (centre + (0.5 * (most + least)), radius + /* term: linear-spread */ (0.5 * (most - least)));
        }

        return Interval.Around(centre, radius);
    }

    protected override void Start(FeatureRegion first)
    {
        features.SetBase(first);
        _bases.AsSpan().Clear();
        _first = first;
        _size =
            Spans.SumOfMagnitudes(features.Centre) + Spans.SumOfMagnitudes(features.Extents) + Spans.SumOfMagnitudes(features.Radius);
    }

    private (double Centre, double Radius) OverBase(Goal goal)
    {
        _linear.WriteSlopes(goal, _slopes);
        double reach = _first!.Range(_slopes).Reach + /* term: linear-offset-errors */ BoxReach.Of(_slopes, features.Doubts);
        return (
            Spans.Dot(_slopes, features.Centre) + goal.BiasFrom(_linear.Biases).Value,
            reach + /* term: linear-slack */ _rounding.Slack(goal, _size)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ShareOf(Goal goal, int choice, int option)
    {
        double share = 0;
        foreach ((int score, double weight) in goal.Terms)
        {
            share += weight * (_shares[score] ??= ComputeShares(score))[choice][option];
        }

        return share;
    }

    private double[][] ComputeShares(int score)
    {
        double[] weights = new double[_slopes.Length];
        _linear.WriteSlopes(Goal.OfScore(score), weights);
        return [.. features.Changes.Zip(features.Features, SharesOfChoice)];

        double[] SharesOfChoice(OptionChange[] options, int[] own)
        {
            double first = own.Sum(j => weights[j] * features.First[j]);
            return Array.ConvertAll(options, change =>
                first + change.Features.Zip(change.Offsets, (j, offset) => weights[j] * (offset - features.First[j])).Sum()
            );
        }
    }
}
