namespace SaverGen.Models;

/// <summary>The kinds of code that the generator can emit.</summary>
internal enum Strategy
{
    Unrolled,
    Tables,
}

/// <summary>Chooses how a model is compiled. The budgets come from the measurements in docs/performance.md.</summary>
internal static class StrategyPlanner
{
    /// <summary>Straight-line code with more constants than this takes the compiler minutes and gigabytes.</summary>
    public const int MostUnrolledConstants = 40_000;

    /// <summary>How many support vectors, or pairs of a linear model, share a vector constant.</summary>
    public const int Lanes = 4;

    // Up to these many constants, straight-line code is faster than tables.
    private const int LinearBudget = 192;
    private const int KernelBudget = 4096;

    // With more features than this, a loop with features across its lanes is faster, however few the constants.
    private const int FeatureBudget = 32;

    // A primal score is one method, and the JIT stops optimising one with more constants than the first of these.
    private const int PrimalBudgetPerScore = 3072;
    private const int PrimalBudget = 4 * PrimalBudgetPerScore;

    public static (Strategy Strategy, string Reason) Choose(PreparedModel model)
    {
        if (UnrollsPrimal(model))
        {
            return (Strategy.Unrolled, FormattableString.Invariant($"{UnrolledConstants(model):N0} constants once it is multiplied out"));
        }

        long constants = UnrolledConstants(model);
        int budget = model.Linear is null ? KernelBudget : LinearBudget,
            features = model.Header.FeatureCount;
        string sizes = FormattableString.Invariant(
            $"{constants:N0} constants and {features:N0} features; unrolling pays up to {budget:N0} and {FeatureBudget}"
        );
        return (constants <= budget && features <= FeatureBudget ? Strategy.Unrolled : Strategy.Tables, sizes);
    }

    /// <summary>
    /// Whether unrolling gives the primal polynomial and not the support vectors. A model small enough to unroll whole keeps
    /// those, since its bounds are then unrolled too.
    /// </summary>
    public static bool UnrollsPrimal(PreparedModel model) =>
        NarrowModels.HasPrimalForm(model)
        && PrimalConstantsPerScore(model.Header) <= Math.Min(PrimalBudgetPerScore, PrimalBudget / model.Header.ScoreCount)
        && WholeConstants(model) > KernelBudget;

    /// <summary>About how many constants the longest unrolled evaluation multiplies by.</summary>
    public static long UnrolledConstants(PreparedModel model) =>
        UnrollsPrimal(model) ? PrimalConstantsPerScore(model.Header) * model.Header.ScoreCount : WholeConstants(model);

    // For each vector of first factors, there is one for each list of further factors that can follow the least of them.
    private static long PrimalConstantsPerScore(ModelHeader header) =>
        Lanes
        * (long)Enumerable
            .Range(0, (header.FeatureCount / Lanes) + 1)
            .Sum(vector => Monomials.Count(header.FeatureCount - (vector * Lanes), header.Kernel.Degree - 1));

    private static long WholeConstants(PreparedModel model)
    {
        ModelHeader header = model.Header;
        long labels = header.Labels.Length,
            pairs = labels * (labels - 1) / 2;
        if (model.Dual is not { } dual)
        {
            return (pairs + Lanes - 1) / Lanes * Lanes * header.FeatureCount;
        }

        // Support vectors go in groups of four, and each pair's gradient reads the groups that it uses again.
        long groupUses = 0;
        for (int score = 0; score < dual.Coefficients.RowCount; score++)
        {
            ReadOnlySpan<int> rows = dual.Coefficients.ColumnsOf(score);
            for (int term = 0; term < rows.Length; term++)
            {
                groupUses += term == 0 || rows[term] / Lanes != rows[term - 1] / Lanes ? 1 : 0;
            }
        }

        long groups = (dual.Vectors.Count + Lanes - 1) / Lanes,
            pairsPerScore = header.Rule.Scheme == Scheme.OneVsRest ? labels - 1 : 1;

        // Each read of a group takes a constant for each feature and one for the weights. Each pair costs one more.
        return (Lanes * pairs) + (Lanes * (Math.Max(groups, 1) + (groupUses * pairsPerScore)) * (header.FeatureCount + 1L));
    }
}
