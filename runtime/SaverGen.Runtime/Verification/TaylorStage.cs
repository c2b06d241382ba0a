using SaverGen.Engines.Taylor;
using SaverGen.Proofs;
using SaverGen.Search;

namespace SaverGen.Verification;

/// <summary>
/// Raises the order of each open duel's expansion until the duel is proved, or lost at a point that the proof then judges.
/// </summary>
/// <param name="proof">The proof.</param>
/// <param name="classifyingWork">What judging a point costs.</param>
internal sealed class TaylorStage(Proof proof, double classifyingWork)
{
    // The first order has no curvature to branch on, and the method's own bounds have tried it.
    private const int LowestUsefulOrder = 2;

    // From this order on, an expansion is closer than the parabolas under the terms.
    private const int LowestTightOrder = 3;

    /// <summary>Whether the current part has expansions so close that the other stages could add nothing to them.</summary>
    public bool IsTight =>
        proof.TaylorOrders(Expansions.MostQuickMonomials) is var (lowest, highest) && highest >= Math.Max(lowest, LowestTightOrder);

    /// <summary>Tries one duel, with expansions of up to this many coefficients. If it stays open, the hint hears where.</summary>
    public void Settle(int winner, int loser, int mostMonomials, SplitHint? hint = null)
    {
        (int lowest, int highest) = proof.TaylorOrders(mostMonomials);
        TaylorResult result = TaylorResult.TooHard;
        for (int order = Math.Max(lowest, Math.Min(LowestUsefulOrder, highest)); order <= highest && !proof.IsOver; order++)
        {
            result = proof.TryTaylor(winner, loser, order);
            if (result == TaylorResult.Won || (winner == proof.Label && Refutes()) || result != TaylorResult.TooClose)
            {
                break;
            }
        }

        if (result != TaylorResult.Won && highest >= lowest && !proof.IsOver)
        {
            hint?.Add(proof.Region.Box.Widths, proof.TaylorLowPoint);
        }
    }

    private bool Refutes()
    {
        proof.Budget.Charge(classifyingWork);
        return proof.TryNoise(proof.TaylorLowPoint);
    }
}
