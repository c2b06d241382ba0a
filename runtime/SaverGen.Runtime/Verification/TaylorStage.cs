using SaverGen.Engines.Taylor;
using SaverGen.Models;
using SaverGen.Proofs;
using SaverGen.Search;

namespace SaverGen.Verification;

/// <summary>
/// Raises the order of an open goal's Taylor model until the goal is proved, or fails at a point that the proof then checks.
/// </summary>
/// <param name="proof">The proof.</param>
/// <param name="classifyingWork">What checking a point costs.</param>
internal sealed class TaylorStage(Proof proof, double classifyingWork)
{
    // The first order has no curvature to branch on, and the method's own bounds have tried it.
    private const int LowestUsefulOrder = 2;

    // From this order on, an expansion is closer than the parabolas under the terms.
    private const int LowestTightOrder = 3;

    /// <summary>Whether the current part has expansions so close that the other stages could add nothing to them.</summary>
    public bool IsTight =>
        proof.TaylorOrders(TaylorTables.MostQuickMonomials) is var (lowest, highest) && highest >= Math.Max(lowest, LowestTightOrder);

    /// <summary>Tries one goal, with expansions of up to this many coefficients. If it stays open, the hint hears where.</summary>
    public void Settle(Goal goal, bool mayRefute, int mostMonomials, SplitHint? hint)
    {
        (int lowest, int highest) = proof.TaylorOrders(mostMonomials);
        TaylorResult result = TaylorResult.TooHard;
        for (int order = Math.Max(lowest, Math.Min(LowestUsefulOrder, highest)); order <= highest && !proof.IsOver; order++)
        {
            result = proof.TryTaylor(goal, order);
            if (result == TaylorResult.Proved || (mayRefute && Refutes()) || result != TaylorResult.TooClose)
            {
                break;
            }
        }

        if (result != TaylorResult.Proved && highest >= lowest && !proof.IsOver)
        {
            hint?.Add(proof.Region.Features.Widths, proof.TaylorLowPoint);
        }
    }

    private bool Refutes()
    {
        proof.Budget.Charge(classifyingWork);
        return proof.TryNoise(proof.TaylorLowPoint);
    }
}
