using static System.FormattableString;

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

    // Up to this many constants, a linear model's straight-line code is faster than the loops.
    private const int LinearBudget = 64;

    // The kernel loops put a score's support vectors across the widest lanes, so straight-line code is faster only while those are
    // part empty. Its narrower lanes cost most where the kernel has an exponential, and then a crowded score has a smaller budget.
    private const int KernelBudget = 2400;
    private const int MostFeatures = 64;
    private const int MostVectorsPerScore = 16;
    private const int CrowdedVectorsPerScore = 9;
    private const int CrowdedBudget = 512;

    // A primal score is one method, and the JIT stops optimising one with more constants than the first of these.
    private const int PrimalBudgetPerScore = 3072;
    private const int PrimalBudget = 4 * PrimalBudgetPerScore;

    public static (Strategy Strategy, string Reason) Choose(PreparedModel model)
    {
        if (UnrollsPrimal(model))
        {
            return (Strategy.Unrolled, Invariant($"{UnrolledConstants(model):N0} constants once it is multiplied out"));
        }

        string sizes = model.Dual is { } dual
                ? Invariant($", {model.Header.FeatureCount:N0} features and {VectorsPerScore(dual):N0} support vectors a score")
                : "",
            limit = BudgetOf(model) == 0 ? "does not pay" : Invariant($"pays up to {BudgetOf(model):N0} constants"),
            reason = Invariant($"{UnrolledConstants(model):N0} constants{sizes}; unrolling {limit}");
        return (PaysWhole(model) ? Strategy.Unrolled : Strategy.Tables, reason);
    }

    /// <summary>
    /// Whether unrolling gives the primal polynomial and not the support vectors. A model small enough to unroll whole keeps
    /// those, since its bounds are then unrolled too.
    /// </summary>
    public static bool UnrollsPrimal(PreparedModel model) =>
        NarrowModels.HasPrimalForm(model)
        && PrimalConstantsPerScore(model.Header) <= Math.Min(PrimalBudgetPerScore, PrimalBudget / model.Header.ScoreCount)
        && !PaysWhole(model);

    /// <summary>About how many constants the longest unrolled evaluation multiplies by.</summary>
    public static long UnrolledConstants(PreparedModel model) =>
        UnrollsPrimal(model) ? PrimalConstantsPerScore(model.Header) * model.Header.ScoreCount : WholeConstants(model);

    private static bool PaysWhole(PreparedModel model) => WholeConstants(model) <= BudgetOf(model);

    private static int BudgetOf(PreparedModel model) =>
        model.Dual is not { } dual ? LinearBudget
        : VectorsPerScore(dual) > MostVectorsPerScore || model.Header.FeatureCount > MostFeatures ? 0
        : VectorsPerScore(dual) >= CrowdedVectorsPerScore && model.Header.Kernel.Kind != KernelKind.Polynomial ? CrowdedBudget
        : KernelBudget;

    /// <summary>The mean, rounded up.</summary>
    private static int VectorsPerScore(DualWeights dual) =>
        (dual.Coefficients.Values.Length + dual.Biases.Length - 1) / dual.Biases.Length;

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
