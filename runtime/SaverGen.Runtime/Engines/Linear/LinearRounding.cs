using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Engines.Linear;

/// <summary>
/// How far a linear goal can be off. The <c>size</c> of a box is <c>sum_j |c_j| + r_j</c>.
/// See docs/derivations.md, "Linear models".
/// </summary>
internal sealed class LinearRounding
{
    private readonly double _share;
    private readonly (double PerSize, double Fixed)[] _slacks;
    private readonly (double PerSize, double Fixed) _widest;

    /// <param name="linear">The model's weights.</param>
    /// <param name="share">The relative error of the sums, if they are longer than one over the features.</param>
    public LinearRounding(LinearWeights linear, double? share = null)
    {
        _slacks = new (double, double)[linear.Biases.Length];
        _share = share ?? Rounding.OfSums(linear.FeatureCount);
        for (int score = 0; score < _slacks.Length; score++)
        {
            double largest = linear.Rows.Largest[score];

            // The difference of two such rows might overflow, and then only the exact sign can be trusted.
            double perSize =
                /* term: rows-overflow */ (largest > double.MaxValue / 2)
                    ? double.PositiveInfinity
                    : /* term: slack-products */ (_share * largest)
                        + /* term: slack-weights */ (2 * linear.WeightErrors[score])
                        + /* term: slack-small-weights */ Rounding.Tiny;
            double constant =
                /* term: slack-bias */ (_share * Math.Abs(linear.Biases[score]))
                + (2 * linear.BiasErrors[score])
                + /* term: slack-underflow */ Rounding.Tiny;
            _slacks[score] = (perSize, constant);
            _widest = (Math.Max(_widest.PerSize, 2 * perSize), Math.Max(_widest.Fixed, 2 * constant));
        }
    }

    /// <summary>A slack that serves for every margin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WidestSlack(double size) => (_widest.PerSize * size) + _widest.Fixed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Slack(int score, double size) => (_slacks[score].PerSize * size) + _slacks[score].Fixed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Slack(Goal goal, double size)
    {
        (double perSize, double constant) = SlackOf(goal);
        return (perSize * size) + constant;
    }

    /// <summary>
    /// How much a goal's slack grows with the size, and the rest of it. No weight exceeds 1, so each score is charged in full.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double PerSize, double Fixed) SlackOf(Goal goal)
    {
        (double perSize, double constant) = (0, /* term: linear-offset */ (_share * Math.Abs(goal.Offset)));
        foreach (ScoreTerm term in goal.Terms)
        {
            (perSize, constant) = (perSize + _slacks[term.Score].PerSize, constant + _slacks[term.Score].Fixed);
        }

        return (perSize, constant);
    }
}
