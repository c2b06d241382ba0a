using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Engines.Linear;

/// <summary>A linear model's margins, from its scores. A difference of two scores is rounded.</summary>
internal static class LinearMargins
{
    public static double Bias(this LinearWeights linear, Margin margin) =>
        (margin.Plus < 0 ? 0 : linear.Biases[margin.Plus]) - (margin.Minus < 0 ? 0 : linear.Biases[margin.Minus]);

    /// <summary>Each pair's margin, with its weight for every feature.</summary>
    public static IEnumerable<(int Pair, Margin Margin, double[] Weights)> PairMargins(this PreparedModel model)
    {
        Pairing pairing = new(model.Header);
        for (int first = 0; first < pairing.Labels; first++)
        {
            for (int second = first + 1; second < pairing.Labels; second++)
            {
                Margin margin = pairing.MarginOf(first, second);
                double[] weights = new double[model.Linear!.FeatureCount];
                model.Linear.AddSlopes(margin, weights);
                yield return (pairing.PairOf(first, second), margin, weights);
            }
        }
    }

    /// <summary>Adds the margin's weight for every feature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSlopes(this LinearWeights linear, Margin margin, double[] slopes)
    {
        foreach ((int score, int sign) in (ReadOnlySpan<(int, int)>)[(margin.Plus, 1), (margin.Minus, -1)])
        {
            WeightRow row = linear.Row(score);
            for (int entry = 0; entry < row.Features.Length; entry++)
            {
                slopes[row.Features[entry]] += sign * row.Weights[entry];
            }
        }
    }
}
