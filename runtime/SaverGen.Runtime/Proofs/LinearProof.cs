using SaverGen.Engines.Tables;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Proofs;

/// <summary>A row that may be a counterexample, or multipliers that may show demands to conflict.</summary>
internal readonly record struct ConflictProposal(double[]? Row = null, Rational[]? Multipliers = null);

/// <summary>Proposes, lazily, what might settle whether the demands can all be met.</summary>
/// <param name="system">The duels' outcomes and the region.</param>
/// <param name="isLastChance">The demands would give the rival its votes, and cheaper proposals settled nothing.</param>
internal delegate IEnumerable<ConflictProposal> ConflictProposer(LinearSystem system, bool isLastChance);

/// <summary>
/// Decides a linear model exactly. A rival denies the label only by winning enough of the open duels at one point, so
/// each sufficient set of them must be shown to conflict. See docs/soundness.md, "Linear models, exactly".
/// </summary>
internal sealed class LinearProof(RefinementProblem problem, ConflictProposer propose, LinearProof.RowCheck refutes)
{
    // Each demand is a row of the search's tableau, and this keeps it to 128 MB.
    private const long MostTableauEntries = 1 << 24;

    private readonly List<Demand> _demands = [];

    /// <summary>Checks a proposed counterexample.</summary>
    public delegate bool RowCheck(ReadOnlySpan<double> row);

    public bool RulesOutRivals()
    {
        if (!LinearSystem.IsBounded(problem.Model, problem.Region))
        {
            return false;
        }

        // After a rival that stays possible the others are still tried, since they may give a counterexample.
        bool proved = true;
        for (int place = 0; place < problem.Rivals.Length; place++)
        {
            int rival = problem.Rivals[place];
            proved &= rival == problem.Label || !problem.Tally.CanWin(rival) || RulesOut(rival);
        }

        return proved;
    }

    private bool RulesOut(int rival)
    {
        int label = problem.Label;
        if (problem.Pairing.IsOneVsRest)
        {
            return IsImpossible([(Beats(rival, label), 1)], 0, needed: 1, spare: 0);
        }

        // The label's own duels go first: it must lose one, and that is usually what cannot happen.
        (Demand Demand, int Votes)[] chances =
        [
            .. problem
                .Tally.Chances(rival, label, problem.Rivals.ToArray())
                .Select(chance => (Beats(chance.Winner, chance.Loser), chance.Votes)),
        ];
        int spare = problem.Tally.Spare(rival, label);
        return IsImpossible(chances, 0, chances.Sum(chance => chance.Votes) - spare, spare);
    }

    private Demand Beats(int winner, int loser) =>
        new(problem.Pairing.MarginOf(winner, loser), !problem.Pairing.WinsAtZero(winner, loser));

    /// <summary>Whether no point meets the current demands and gains <paramref name="needed"/> votes from the chances left.</summary>
    /// <param name="chances">The open duels' outcomes that help the rival, and by how many votes.</param>
    /// <param name="next">The first chance that is neither demanded nor forgone.</param>
    /// <param name="needed">The votes still to gain.</param>
    /// <param name="spare">The votes that can still be forgone.</param>
    private bool IsImpossible((Demand Demand, int Votes)[] chances, int next, int needed, int spare)
    {
        if (needed <= 0 && _demands.Count == 0)
        {
            // The rival does well enough everywhere, so any row will do.
            refutes(problem.Region.Outer.Low);
            return false;
        }

        if (needed <= 0)
        {
            return Conflicts(isLastChance: true);
        }

        bool impossible = true;
        for (; spare >= 0 && next < chances.Length; spare -= chances[next++].Votes)
        {
            if (problem.IsOver || TableauEntriesWith(chances[next].Demand) > MostTableauEntries)
            {
                return false;
            }

            _demands.Add(chances[next].Demand);
            impossible &=
                Conflicts(isLastChance: false)
                || (!problem.IsOver && IsImpossible(chances, next + 1, needed - chances[next].Votes, spare));
            _demands.RemoveAt(_demands.Count - 1);
        }

        return impossible;
    }

    private long TableauEntriesWith(Demand further)
    {
        LinearWeights linear = problem.Model.Linear!;
        long uses = _demands
            .Append(further)
            .Sum(demand => (long)linear.Row(demand.Margin.Plus).Features.Length + linear.Row(demand.Margin.Minus).Features.Length);
        return (_demands.Count + 1) * Math.Min(uses, linear.FeatureCount);
    }

    private bool Conflicts(bool isLastChance)
    {
        LinearSystem system = new(problem.Model, problem.Region, _demands);
        foreach ((double[]? row, Rational[]? multipliers) in system.Overflows ? [] : propose(system, isLastChance))
        {
            if (multipliers is not null)
            {
                return Check(system, multipliers);
            }

            if (refutes(row))
            {
                break;
            }
        }

        return false;
    }

    private bool Check(LinearSystem system, Rational[] multipliers)
    {
        // For each feature, two operations for each demand that is used, and four on its range.
        double operations = (2.0 * multipliers.Count(multiplier => multiplier.Sign > 0)) + 4,
            work = operations * system.VariableCount * WorkBudget.PerFraction;
        bool isAffordable = problem.Budget.CanAfford(work);
        problem.Budget.Charge(work);
        return isAffordable && system.Conflicts(multipliers);
    }
}
