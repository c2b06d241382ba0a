using SaverGen.Models;
using SaverGen.Proofs;
using SaverGen.Search;

namespace SaverGen.Verification;

/// <summary>
/// The stages for a region with free choices: one bound over all its combinations, the likeliest to fail, and then each.
/// </summary>
internal sealed class CombinationStages(CombinationProof proof)
{
    private readonly CombinationDescent _descent = new(proof.ClosestDuel);

    public Verdict Run(Vote vote, Method method, long budget)
    {
        if (proof.Start(vote, method, budget) is { } verdict)
        {
            return verdict;
        }

        if (proof.HasScreen && _descent.Descend(proof.Combinations))
        {
            proof.TryToRefute(_descent.Options);
        }

        return proof.Conclude();
    }
}
