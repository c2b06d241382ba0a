using System.Runtime.Intrinsics;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines;

/// <summary>The constants that every thread's <see cref="LinearScreen"/> reads.</summary>
internal sealed class LinearScreenTable
{
    // With fewer pairs the vote asks for nearly all, and their own rows fill the lanes better.
    private const int FewestPairs = 6;

    // A larger table does not stay in the cache, and the vote asks for ever less of it.
    private const int MostWeights = 1 << 20;

    private LinearScreenTable(PreparedModel model, LinearRounding rounding)
    {
        Pairing pairing = new(model.Header);
        (FeatureCount, PairCount) = (model.Header.FeatureCount, pairing.PairCount);
        Stride = (PairCount + Vector512<float>.Count - 1) & -Vector512<float>.Count;
        Weights = new Aligned<float>(Stride * FeatureCount);
        Unanimous = new UnanimousWinner(pairing);
        List<FourPairs> groups = [];
        foreach ((int Pair, Margin Margin, double[] Weights)[] group in model.PairMargins().Chunk(Vector256<double>.Count))
        {
            foreach ((int pair, _, double[] weights) in group)
            {
                for (int j = 0; j < weights.Length; j++)
                {
                    Weights.Span[(j * Stride) + pair] = (float)weights[j];
                }
            }

            groups.Add(
                new FourPairs(
                    Lanes((margin, _) => model.Linear!.Bias(margin)),
                    Lanes((_, weights) => weights.Sum()),
                    Lanes((_, weights) => weights.Sum(Math.Abs)),
                    Lanes((_, weights) => WeightRows.LargestOf(weights) + Precision.Single.NormFloor),
                    Lanes((margin, _) => rounding.SlackPerSize(margin)),
                    Lanes((margin, _) => rounding.Slack(margin, size: 0))
                )
            );

            Vector256<double> Lanes(Func<Margin, double[], double> of) =>
                Vector256.Create<double>([.. group.Select(pair => of(pair.Margin, pair.Weights)), 0, 0, 0]);
        }

        Groups = [.. groups];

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

    public UnanimousWinner Unanimous { get; }

    /// <summary>The most features that may differ from the background.</summary>
    public int MostListedForPoint { get; }

    /// <inheritdoc cref="MostListedForPoint"/>
    public int MostListedForBox { get; }

    /// <summary>Null if the model is not worth screening, or its numbers are too large for single precision.</summary>
    public static LinearScreenTable? For(PreparedModel model, LinearRounding rounding)
    {
        LinearWeights linear = model.Linear!;
        long pairs = new Pairing(model.Header).PairCount;
        return pairs >= FewestPairs
            && pairs * linear.FeatureCount <= MostWeights
            && WeightRows.LargestOf([.. linear.Rows.Largest, .. linear.Biases]) <= Precision.Single.LargestNorm
            ? new LinearScreenTable(model, rounding)
            : null;
    }

    /// <summary>Four pairs' margins, in double precision. The largest weights are raised by the floor that pays for underflow.</summary>
    public readonly record struct FourPairs(
        Vector256<double> Biases,
        Vector256<double> WeightSums,
        Vector256<double> MagnitudeSums,
        Vector256<double> LargestWeights,
        Vector256<double> SlackPerSize,
        Vector256<double> FixedSlack
    );
}
