using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Linear;

/// <summary>
/// How far a linear margin can be off, and its exact sign when it is nearer zero than that. The <c>size</c> of a box is
/// <c>sum_j |c_j| + r_j</c>. See docs/soundness.md, "Linear models".
/// </summary>
internal sealed class LinearRounding
{
    private readonly LinearWeights _linear;
    private readonly (double PerSize, double Fixed)[] _slacks;
    private readonly (double PerSize, double Fixed) _widest;

    public LinearRounding(LinearWeights linear)
    {
        _linear = linear;
        _slacks = new (double, double)[linear.Biases.Length];
        double share = Rounding.OfSums(linear.FeatureCount);
        for (int score = 0; score < _slacks.Length; score++)
        {
            double largest = linear.Rows.Largest[score];

            // The difference of two such rows might overflow, and then only the exact sign can be trusted.
            double perSize =
                largest > double.MaxValue / 2
                    ? double.PositiveInfinity
                    : (share * largest) + (2 * linear.WeightErrors[score]) + Rounding.Tiny;
            double constant = (share * Math.Abs(linear.Biases[score])) + (2 * linear.BiasErrors[score]) + Rounding.Tiny;
            _slacks[score] = (perSize, constant);
            _widest = (Math.Max(_widest.PerSize, 2 * perSize), Math.Max(_widest.Fixed, 2 * constant));
        }
    }

    /// <summary>The size of a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Size(ReadOnlySpan<double> point)
    {
        Vector<double> sizes = default;
        int j = 0;
        for (; j <= point.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            sizes += Vector.Abs(Vector.LoadUnsafe(in point[0], (nuint)j));
        }

        double size = Vector.Sum(sizes);
        for (; j < point.Length; j++)
        {
            size += Math.Abs(point[j]);
        }

        return size;
    }

    /// <summary>A slack that serves for every margin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WidestSlack(double size) => (_widest.PerSize * size) + _widest.Fixed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Slack(Margin margin, double size) => Slack(margin.Plus, size) + Slack(margin.Minus, size);

    /// <summary>How much the slack of a pair's margin grows with the size.</summary>
    public double SlackPerSize(Margin margin) => _slacks[margin.Plus].PerSize + (margin.Minus < 0 ? 0 : _slacks[margin.Minus].PerSize);

    /// <summary>Whether a computed margin has the sign of the exact one, under the stored weights and the true ones alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsClear(double computed, Margin margin, double size) =>
        Slack(margin, size) is <= Rounding.WidestRadius and double slack && Math.Abs(computed) > slack;

    /// <summary>The sign of a margin under the stored weights.</summary>
    public int ExactSign(Margin margin, ReadOnlySpan<double> point) =>
        ExactScore(margin.Plus, point).CompareTo(ExactScore(margin.Minus, point));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Slack(int score, double size) => score < 0 ? 0 : (_slacks[score].PerSize * size) + _slacks[score].Fixed;

    private Rational ExactScore(int score, ReadOnlySpan<double> point)
    {
        if (score < 0)
        {
            return default;
        }

        Rational sum = Rational.From(_linear.Biases[score]);
        WeightRow row = _linear.Row(score);
        for (int entry = 0; entry < row.Features.Length; entry++)
        {
            (double weight, double value) = (row.Weights[entry], point[row.Features[entry]]);
            if (weight != 0 && value != 0)
            {
                sum += Rational.From(weight) * Rational.From(value);
            }
        }

        return sum;
    }
}
