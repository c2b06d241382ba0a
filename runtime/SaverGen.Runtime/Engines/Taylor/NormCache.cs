using System.Diagnostics.CodeAnalysis;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Taylor;

/// <summary>
/// An RBF model's <see cref="ScoreNorms"/>, which a loaded model computes when a proof first needs them. They take time in
/// proportion to the square of the support vectors, so a small budget gets coarser ones. Which it gets depends on the budget alone,
/// so that a verdict does not depend on the calls before it.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore that is never asked for its handle holds nothing to dispose.")]
internal sealed class NormCache(PreparedModel model)
{
    // All regions share the norms, so they may take this many regions' budgets. The default then allows ScoreNorms.MostWork.
    private const double BudgetsPerModel = ScoreNorms.MostWork / (WorkBudget.DefaultMillions * WorkBudget.Million);

    // Any budget allows this much, which is about a fifth of a second.
    private const double LeastWork = 3e9;

    private readonly SemaphoreSlim _gate = new(1);
    private readonly Dictionary<int, double[]> _byParts = [];

    /// <summary>The norms, and whether a larger budget would get finer ones.</summary>
    /// <exception cref="OperationCanceledException">The budget's token was cancelled. A later call starts again.</exception>
    public (double[] Norms, bool AreCoarse) For(WorkBudget budget)
    {
        if (model.Dual!.Norms is { } compiled)
        {
            return (compiled, false);
        }

        double work = Math.Clamp(BudgetsPerModel * budget.Whole * WorkBudget.Million, LeastWork, ScoreNorms.MostWork);
        int parts = ScoreNorms.PartsWithin(model, work);
        _gate.Wait(budget.Cancellation);
        try
        {
            double[] norms = _byParts[parts] = _byParts.GetValueOrDefault(parts) ?? ScoreNorms.Of(model, budget.Cancellation, work);
            return (norms, parts > ScoreNorms.PartsWithin(model, ScoreNorms.MostWork));
        }
        finally
        {
            _gate.Release();
        }
    }
}
