using SaverGen.Domains;
using SaverGen.Models;
using SaverGen.Refinement.Proofs;
using SaverGen.Refinement.Search;
using SaverGen.Voting;

namespace SaverGen.Refinement;

/// <summary>
/// Decides a linear model exactly. A rival denies the label only by winning enough of the open duels at one point, so
/// each sufficient set of them is either shown to conflict, or solved for a counterexample.
/// </summary>
internal sealed class LinearRefiner(LinearWeights linear, Case open) : IRefiner
{
    // Each demand is a row of the tableau, and this keeps it to 128 MB.
    private const long MostTableauEntries = 1 << 24;

    private readonly LinearSystem _system = new(linear, open.Outer, open.Header.Map.IsIdentity ? null : open.Box);
    private readonly List<Demand> _demands = [];

    public Stage Refine(Tally tally, int[] rivals)
    {
        if (!_system.IsBounded)
        {
            return Stage.None;
        }

        bool proved = true;
        foreach (int rival in rivals.Where(rival => rival != open.Label && tally.CanWin(rival)))
        {
            proved &= RulesOut(rival, tally, rivals);
        }

        return proved || open.Counterexample is not null ? Stage.Exact : Stage.None;
    }

    private bool RulesOut(int rival, Tally tally, int[] rivals)
    {
        int label = open.Label;
        _demands.Clear();
        if (open.Pairing.IsOneVsRest)
        {
            return IsImpossible([(Beats(rival, label), 1)], 0, needed: 1, spare: 0);
        }

        // The label's own duels go first: it must lose one, and that is usually what cannot happen.
        (Demand Demand, int Votes)[] chances =
        [
            .. tally.Chances(rival, label, rivals).Select(chance => (Beats(chance.Winner, chance.Loser), chance.Votes)),
        ];
        int spare = tally.Spare(rival, label);
        return IsImpossible(chances, 0, chances.Sum(chance => chance.Votes) - spare, spare);
    }

    private Demand Beats(int winner, int loser) => new(open.Pairing.MarginOf(winner, loser), !open.Pairing.WinsAtZero(winner, loser));

    /// <summary>Whether no point meets the current demands and gains <paramref name="needed"/> votes from the chances left.</summary>
    /// <param name="chances">The open duels' outcomes that help the rival, and by how many votes.</param>
    /// <param name="next">The first chance that is neither demanded nor forgone.</param>
    /// <param name="needed">The votes still to gain.</param>
    /// <param name="spare">The votes that can still be forgone.</param>
    private bool IsImpossible((Demand Demand, int Votes)[] chances, int next, int needed, int spare)
    {
        if (needed <= 0 && _demands.Count == 0)
        {
            // The rival does well enough everywhere.
            open.TryRaw(open.Outer.Low);
            return false;
        }

        if (needed <= 0)
        {
            return ConflictsExactly();
        }

        bool impossible = true;
        for (; spare >= 0 && next < chances.Length; spare -= chances[next++].Votes)
        {
            if (open.IsOver || (_demands.Count + 1L) * _system.FeatureCount > MostTableauEntries)
            {
                return false;
            }

            _demands.Add(chances[next].Demand);
            impossible &= Conflicts() || (!open.IsOver && IsImpossible(chances, next + 1, needed - chances[next].Votes, spare));
            _demands.RemoveAt(_demands.Count - 1);
        }

        return impossible;
    }

    /// <summary>Solves in doubles, then has either the conflict or the point checked.</summary>
    private bool Conflicts()
    {
        DualSimplex<Rounded> solved = new DualSimplex<Rounded>(_system, _demands, new Rounded[_demands.Count]).Solve(
            open.Budget,
            WorkBudget.PerScalar
        );
        if (solved.Objective.Sign > 0)
        {
            open.Budget.Charge(linear.Weights.Length);
            open.TryScaled([.. solved.Point.Select(x => x.Value)]);
            return false;
        }

        return Check([
            .. solved.Multipliers.Select(multiplier => double.IsFinite(multiplier.Value) ? Rational.From(multiplier.Value) : default),
        ]);
    }

    /// <summary>The demands suffice for the rival, but doubles gave neither a conflict nor a point: they meet in a tie, or nearly.</summary>
    private bool ConflictsExactly()
    {
        // First ask the strict demands for almost nothing, which finds any conflict.
        if (SolveExactly([.. _demands.Select(demand => demand.IsStrict)], 1e-300) is not { } least)
        {
            return false;
        }

        if (least.Objective.Sign < 0)
        {
            return Check([.. least.Multipliers]);
        }

        // A point exists. For it to survive rounding, every demand that need not be a tie gets some room.
        foreach (double room in (double[])[1.0 / (1 << 10), 1.0 / (1L << 40)])
        {
            bool[] hasRoom = [.. _demands.Select(_ => true)];
            while (SolveExactly(hasRoom, room) is { } solved && !TryOptima(solved))
            {
                bool[] next =
                [
                    .. solved.Multipliers.Select((multiplier, k) => hasRoom[k] && (multiplier.Sign == 0 || _demands[k].IsStrict)),
                ];
                if (next.SequenceEqual(hasRoom))
                {
                    break;
                }

                hasRoom = next;
            }
        }

        return false;
    }

    /// <summary>A tie survives only at a point made of doubles. The vertex may not be one, but a point on an edge beside it may.</summary>
    private bool TryOptima(DualSimplex<Rational> solved) =>
        open.TryScaled([.. solved.Point.Select(x => x.ToDouble())])
        || (
            solved.Objective.Sign == 0
            && solved
                .NearbyOptima(open.Budget, WorkBudget.PerFraction)
                .Any(point => point.All(x => x.IsDouble) && open.TryScaled([.. point.Select(x => x.ToDouble())]))
        );

    private DualSimplex<Rational>? SolveExactly(bool[] hasRoom, double room) =>
        open.IsOver || !open.Budget.CanAfford(4.0 * _demands.Count * _system.FeatureCount * WorkBudget.PerFraction)
            ? null
            : new DualSimplex<Rational>(_system, _demands, [.. hasRoom.Select(has => has ? Rational.From(room) : default)]).Solve(
                open.Budget,
                WorkBudget.PerFraction
            );

    private bool Check(Rational[] multipliers)
    {
        double work =
            ((2.0 * multipliers.Count(multiplier => multiplier.Sign > 0)) + 4) * _system.FeatureCount * WorkBudget.PerFraction;
        bool isAffordable = open.Budget.CanAfford(work);
        open.Budget.Charge(work);
        return isAffordable && _system.Conflicts(_demands, multipliers);
    }
}
