using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Bounds;

/// <summary>A linear model's goals as slopes in the features.</summary>
internal static class GoalSlopes
{
    /// <summary>Writes a linear model's goal as a slope for each feature. Each is a rounded sum over the goal's scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void WriteSlopes(this LinearWeights linear, Goal goal, Span<double> slopes)
    {
        slopes.Clear();
        linear.AddSlopes(goal, slopes);
    }

    /// <summary>Adds them to what is there, and touches only the features that the goal's rows use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSlopes(this LinearWeights linear, Goal goal, Span<double> slopes)
    {
        foreach ((int score, double weight) in goal.Terms)
        {
            WeightRow row = linear.Row(score);
            if (row.Weights.Length == linear.FeatureCount)
            {
                Spans.AddMultiple(weight, row.Weights, slopes);
                continue;
            }

            for (int entry = 0; entry < row.Features.Length; entry++)
            {
                slopes[row.Features[entry]] += weight * row.Weights[entry];
            }
        }
    }

    /// <summary>
    /// The same slopes, as a factor and a row. A goal of one dense score needs no copy, and any other uses the room.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<double> SlopesOf(this LinearWeights linear, Goal goal, Span<double> room, out double factor)
    {
        if (goal.Terms is [(int score, double weight)] && linear.Rows is DenseWeightRows dense)
        {
            factor = weight;
            return dense.Row(score).Weights;
        }

        linear.WriteSlopes(goal, room);
        factor = 1;
        return room;
    }

    /// <summary>Each margin's slopes and bias, in the pairs' order.</summary>
    public static IEnumerable<(int Pair, Goal Goal, double[] Slopes, double Bias)> OfMargins(PreparedModel model)
    {
        Margins margins = new(model.Header);
        for (int pair = 0; pair < margins.Pairing.PairCount; pair++)
        {
            double[] slopes = new double[model.Header.FeatureCount];
            model.Linear!.WriteSlopes(margins[pair], slopes);
            yield return (pair, margins[pair], slopes, margins[pair].BiasFrom(model.Linear!.Biases).Value);
        }
    }
}
