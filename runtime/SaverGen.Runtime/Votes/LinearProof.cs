using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;

namespace SaverGen.Votes;

/// <summary>
/// Outcomes of open duels that would help a rival. It is ruled out when a proposal shows that they cannot all happen.
/// </summary>
/// <param name="system">The outcomes and the region.</param>
/// <param name="isSufficient">They would give the rival its votes, and cheaper proposals settled nothing.</param>
/// <param name="budget">Charged for each check.</param>
internal sealed class LinearCase(LinearSystem system, bool isSufficient, WorkBudget budget)
{
    public LinearSystem System => system;

    public bool IsSufficient => isSufficient;

    public bool IsRuledOut { get; private set; }

    /// <inheritdoc cref="LinearSystem.Conflicts"/>
    public void TryConflict(Rational[] multipliers)
    {
        // For each feature, two operations for each demand that is used, and four on its range.
        double operations = (2.0 * multipliers.Count(multiplier => multiplier.Sign > 0)) + 4,
            work = operations * system.VariableCount * WorkBudget.PerFraction;
        bool isAffordable = budget.CanAfford(work);
        budget.Charge(work);
        IsRuledOut |= isAffordable && system.Conflicts(multipliers);
    }
}

/// <summary>
/// Decides a linear model exactly. A rival denies the label only by winning enough of the open duels at one point, so
/// each sufficient set of them must be shown to conflict. See docs/derivations.md, "Linear models, exactly".
/// </summary>
internal sealed class LinearProof(Proof proof, LabelClaim claim)
{
    // Each demand is a row of the search's tableau, and this keeps it to 128 MB.
    private const long MostTableauEntries = 1 << 24;

    private readonly List<Demand> _demands = [];
    private bool _hasStarted;
    private bool _leftSomeOpen;

    /// <summary>
    /// The cases to rule out, each of which is found once the last has had its proposals. If all that matter are ruled out, and the
    /// proof has not moved meanwhile, the claim is recorded as proved.
    /// </summary>
    public IEnumerable<LinearCase> Cases()
    {
        if (_hasStarted)
        {
            throw new InvalidOperationException("The cases can be gone through only once.");
        }

        _hasStarted = true;
        long part = proof.PartSerial;
        _leftSomeOpen = !LinearSystem.IsBounded(proof.Model, proof.Region);

        // After a rival that stays possible the others are still tried, since they may give a counterexample.
        int[] rivals = _leftSomeOpen ? [] : claim.Rivals.ToArray();
        foreach (LinearCase next in rivals.Where(claim.Tally.CanWin).SelectMany(rival => CasesOf(rival, rivals)))
        {
            yield return next;
        }

        if (!_leftSomeOpen)
        {
            proof.RecordProvedByCases(part);
        }
    }

    private IEnumerable<LinearCase> CasesOf(int rival, int[] rivals)
    {
        if (claim.Margins.Pairing.IsOneVsRest)
        {
            return Below([(Beats(rival, claim.Label), 1)], 0, needed: 1, spare: 0);
        }

        // The label's own duels go first: it must lose one, and that is usually what cannot happen.
        (Demand Demand, int Votes)[] chances =
        [
            .. claim.Tally.Chances(rival, claim.Label, rivals).Select(chance => (Beats(chance.Winner, chance.Loser), chance.Votes)),
        ];
        int spare = claim.Tally.Spare(rival, claim.Label);
        return Below(chances, 0, chances.Sum(chance => chance.Votes) - spare, spare);
    }

    private Demand Beats(int winner, int loser) =>
        new(claim.Margins.Of(winner, loser), !claim.Margins.Pairing.WinsAtZero(winner, loser));

    /// <summary>The cases that cover every way to meet the current demands, and gain enough votes from the chances left.</summary>
    /// <param name="chances">The open duels' outcomes that help the rival, and by how many votes.</param>
    /// <param name="next">The first chance that is neither demanded nor forgone.</param>
    /// <param name="needed">The votes still to gain.</param>
    /// <param name="spare">The votes that can still be forgone.</param>
    private IEnumerable<LinearCase> Below((Demand Demand, int Votes)[] chances, int next, int needed, int spare)
    {
        if (needed <= 0)
        {
            LinearCase last = CaseOfDemands(isSufficient: true);
            yield return last;
            _leftSomeOpen |= !last.IsRuledOut;
            yield break;
        }

        for (; spare >= 0 && next < chances.Length; spare -= chances[next++].Votes)
        {
            if (proof.IsOver || TableauEntriesWith(chances[next].Demand) > MostTableauEntries)
            {
                _leftSomeOpen = true;
                yield break;
            }

            _demands.Add(chances[next].Demand);
            LinearCase partial = CaseOfDemands(isSufficient: false);
            yield return partial;
            _leftSomeOpen |= !partial.IsRuledOut && proof.IsOver;
            foreach (
                LinearCase deeper in partial.IsRuledOut || proof.IsOver
                    ? []
                    : Below(chances, next + 1, needed - chances[next].Votes, spare)
            )
            {
                yield return deeper;
            }

            _demands.RemoveAt(_demands.Count - 1);
        }
    }

    private LinearCase CaseOfDemands(bool isSufficient) =>
        new(new LinearSystem(proof.Model, proof.Region, _demands), isSufficient, proof.Budget);

    private long TableauEntriesWith(Demand further)
    {
        LinearWeights linear = proof.Model.Linear!;
        long uses = _demands
            .Append(further)
            .SelectMany(demand => demand.Goal.Terms.ToArray())
            .Sum(term => (long)linear.Row(term.Score).Features.Length);
        return (_demands.Count + 1) * Math.Min(uses, linear.FeatureCount);
    }
}
