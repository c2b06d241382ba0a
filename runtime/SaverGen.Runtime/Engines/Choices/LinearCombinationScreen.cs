using System.Runtime.CompilerServices;
using SaverGen.Engines.Linear;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>A linear margin has a summand for each choice, so its range takes each free choice's least and greatest.</summary>
internal sealed class LinearCombinationScreen(PreparedModel model, Combinations combinations, OptionFeatures features)
    : CombinationScreen(combinations)
{
    private readonly LinearWeights _linear = model.Linear!;
    private readonly Pairing _pairing = new(model.Header);
    private readonly double _sumRounding = Rounding.OfSums((double)model.Header.FeatureCount + combinations.Choices);
    private readonly double[] _zeros = new double[model.Header.FeatureCount];
    private readonly double[] _plus = new double[model.Header.FeatureCount];
    private readonly double[] _minus = new double[model.Header.FeatureCount];

    // For each score, what each option of each choice adds to it. The first is for the score that a margin leaves out.
    private readonly double[][]?[] _shares = new double[model.Header.ScoreCount + 1][][];

    // Each pair's margin over the base box, once it has been asked for.
    private readonly (double Centre, double Radius)?[] _bases = new (double, double)?[new Pairing(model.Header).PairCount];
    private Box? _box;
    private double _size;

    public override double WorkPerBound { get; } = WorkBudget.PerScalar * features.Changes.Sum(options => (double)options.Length);

    public override bool IsTight => true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Interval Bound(Margin margin)
    {
        (int pair, bool isReversed) = _pairing.PairOf(margin);
        if (isReversed && pair >= 0)
        {
            return -Bound(margin.Negated);
        }

        (double centre, double radius) = pair < 0 ? OverBase(margin) : _bases[pair] ??= OverBase(margin);
        double[][] plus = SharesOf(margin.Plus),
            minus = SharesOf(margin.Minus);
        ReadOnlySpan<int> chosen = Chosen;
        for (int choice = 0; choice < chosen.Length; choice++)
        {
            centre += plus[choice][chosen[choice]] - minus[choice][chosen[choice]];
        }

        for (int choice = chosen.Length; choice < plus.Length; choice++)
        {
            (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
            for (int place = Combinations.OptionsInRegion(choice) - 1; place >= 0; place--)
            {
                int option = Combinations.OptionAt(choice, place);
                double share = plus[choice][option] - minus[choice][option];
                (least, most) = (Math.Min(least, share), Math.Max(most, share));
            }

            (centre, radius) = (centre + (0.5 * (most + least)), radius + (0.5 * (most - least)));
        }

        return Interval.Around(centre, radius);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Start(Box box)
    {
        features.SetBase(box);
        _bases.AsSpan().Clear();
        (_box, _size) = (box, 0);
        for (int j = 0; j < box.FeatureCount; j++)
        {
            _size += Math.Abs(features.Centre[j]) + features.Extents[j] + features.Radius[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Centre, double Radius) OverBase(Margin margin)
    {
        ReadOnlySpan<double> plus = WeightsOf(margin.Plus, _plus),
            minus = WeightsOf(margin.Minus, _minus);
        Span<double> slopes = _plus;
        double centre = _linear.Bias(margin);
        for (int j = 0; j < plus.Length; j++)
        {
            slopes[j] = plus[j] - minus[j];
            centre += slopes[j] * features.Centre[j];
        }

        double reach = _box!.Reach(slopes) + Box.Reach(slopes, features.Doubts);
        return (centre, reach + SlackOf(margin.Plus) + SlackOf(margin.Minus));
    }

    private double SlackOf(int score) =>
        score < 0
            ? 0
            : (((2 * _sumRounding * _linear.Rows.Largest[score]) + (2 * _linear.WeightErrors[score]) + Rounding.Tiny) * _size)
                + (2 * _sumRounding * Math.Abs(_linear.Biases[score]))
                + (2 * _linear.BiasErrors[score])
                + Rounding.Tiny;

    private ReadOnlySpan<double> WeightsOf(int score, Span<double> room) => score < 0 ? _zeros : _linear.Rows.DenseRow(score, room);

    private double[][] SharesOf(int score) => _shares[score + 1] ??= ComputeShares(score);

    private double[][] ComputeShares(int score)
    {
        double[] weights = WeightsOf(score, _plus).ToArray();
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
