using SaverGen.Refinement.Proofs;
using SaverGen.Tables;

namespace SaverGen.Refinement.Search;

/// <summary>Chooses the point that RBF terms are measured from. The nearer it is to the terms that matter, the less they reach.</summary>
internal static class Pivots
{
    /// <summary>The mean of the support vectors, each weighted by its term's size at the box's centre.</summary>
    public static void Choose(RidgeSum sum, RowPass pass)
    {
        double highest = sum.Arguments.Take(sum.Count).DefaultIfEmpty().Max();
        double[] shares =
        [
            .. Enumerable.Range(0, sum.Count).Select(i => Math.Abs(sum.Weights[i]) * Math.Exp(sum.Arguments[i] - highest)),
        ];
        double total = shares.Sum();
        pass.Combine(sum.Rows.AsSpan(0, sum.Count), [.. shares.Select(share => share / total)], sum.Pivot);
    }
}
