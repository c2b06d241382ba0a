using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Linear;

/// <summary>The constants that every thread's <see cref="LinearScreen"/> reads.</summary>
internal sealed class LinearScreenTable
{
    private const int Lanes = 4;

    // With fewer pairs the vote asks for nearly all, and their own rows fill the lanes better.
    private const int FewestPairs = 6;

    // A larger table does not stay in the cache.
    private const int MostWeights = 1 << 20;

    private LinearScreenTable(LinearRows rows)
    {
        (PreparedModel model, Pairing pairing) = (rows.Model, rows.Margins.Pairing);
        IsIdentity = model.Header.Map.IsIdentity;
        (FeatureCount, PairCount) = (model.Header.FeatureCount, pairing.PairCount);
        Stride = (PairCount + Vector512<float>.Count - 1) & -Vector512<float>.Count;
        Weights = new Aligned<float>(Stride * FeatureCount);
        Groups = new FourPairs[(PairCount + Lanes - 1) / Lanes];
        foreach ((int pair, Goal goal, double[] weights, double bias) in GoalSlopes.OfMargins(model))
        {
            (double sum, double magnitudes, double largest) = Store(pair, weights);
            (FourPairs group, int lane) = (Groups[pair / Lanes], pair % Lanes);
            (double perSize, double constant) = rows.Rounding.SlackOf(goal);
            Groups[pair / Lanes] = new FourPairs(
                group.Biases.WithElement(lane, bias),
                group.WeightSums.WithElement(lane, sum),
                group.MagnitudeSums.WithElement(lane, magnitudes),
                group.LargestWeights.WithElement(lane, largest + /* term: screen-weight-floor */ Precision.Single.NormFloor),
                group.SlackPerSize.WithElement(lane, /* term: screen-slack */ perSize),
                group.FixedSlack.WithElement(lane, /* term: screen-bias */ constant)
            );
        }

        // The screen pays while it reads no more than the rows would. Their numbers are twice as wide, and a vote reads about
        // one row for each label, or half as many again to find the winner of one-vs-one duels.
        MostListedForBox = (int)(2.0 * FeatureCount * pairing.Labels / Stride);
        MostListedForPoint = pairing.IsOneVsRest ? MostListedForBox : MostListedForBox * 3 / 2;
    }

    public int FeatureCount { get; }

    public int PairCount { get; }

    /// <summary>The number of pairs, rounded up to whole vectors.</summary>
    public int Stride { get; }

    /// <summary>Each feature's weights, for <see cref="Stride"/> pairs.</summary>
    public Aligned<float> Weights { get; }

    public FourPairs[] Groups { get; }

    /// <summary>Whether a sample is its own features.</summary>
    public bool IsIdentity { get; }

    /// <summary>The most features that may differ from the background.</summary>
    public int MostListedForPoint { get; }

    /// <inheritdoc cref="MostListedForPoint"/>
    public int MostListedForBox { get; }

    /// <summary>Null if the model is not worth screening, or its numbers are too large for single precision.</summary>
    public static LinearScreenTable? For(LinearRows rows)
    {
        LinearWeights linear = rows.Linear;
        long pairs = rows.Margins.Pairing.PairCount;
        return pairs is >= FewestPairs and <= SettledSigns.MostMargins
            && pairs * linear.FeatureCount <= MostWeights
            && WeightRows.LargestOf([.. linear.Rows.Largest, .. linear.Biases])
                <= /* term: screen-large-weights */ Precision.Single.LargestNorm
            ? new LinearScreenTable(rows)
            : null;
    }

    /// <summary>Puts one pair's weights in the table, and returns their totals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Sum, double Magnitudes, double Largest) Store(int pair, double[] weights)
    {
        Span<float> table = Weights.Span;
        (double sum, double magnitudes, double largest) = (0, 0, 0);
        for (int j = 0; j < weights.Length; j++)
        {
            table[(j * Stride) + pair] = (float)weights[j];
            (sum, magnitudes, largest) = (
                sum + weights[j],
                magnitudes + Math.Abs(weights[j]),
                Math.Max(largest, Math.Abs(weights[j]))
            );
        }

        return (sum, magnitudes, largest);
    }

    /// <summary>
    /// Four pairs' margins, in double precision. The largest weights are raised by the floor that pays for underflow.
    /// </summary>
    public readonly record struct FourPairs(
        Vector256<double> Biases,
        Vector256<double> WeightSums,
        Vector256<double> MagnitudeSums,
        Vector256<double> LargestWeights,
        Vector256<double> SlackPerSize,
        Vector256<double> FixedSlack
    );
}
