using SaverGen.Analysis;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Refinement.Proofs;
using SaverGen.Refinement.Search;
using SaverGen.Tables;
using SaverGen.Voting;

namespace SaverGen.Refinement;

/// <summary>
/// Runs a kernel model's stages, cheapest first, on the duels still open. A duel is recorded only when a checked bound is
/// positive, and a counterexample only when the judge confirms it.
/// </summary>
internal sealed class KernelRefiner : IRefiner
{
    private const int MostRivalsAttacked = 4;
    private const int Restarts = 6;

    private readonly Case _open;
    private readonly MarginSearch _search;
    private readonly VoteAttack _voteAttack;
    private readonly Branching _branching;
    private readonly double _classifyingWork;

    public KernelRefiner(PreparedModel model, (RowTable Exact, RowTable? Quick) tables, Evaluator evaluator, Case open)
    {
        RowPass pass = (tables.Quick ?? tables.Exact).CreatePass();
        _open = open;
        _search = new MarginSearch(new RidgeSum(model, tables.Exact), pass, open.Budget);
        _voteAttack = new VoteAttack(model, pass, open);
        _classifyingWork = model.Dual!.Vectors.EntryCount + ((double)WorkBudget.PerCurve * model.Dual.Vectors.Count);
        _branching = new Branching(open, evaluator, new AbstractVote(model.Header, evaluator), Examine, 4 * _classifyingWork);
    }

    private int Label => _open.Label;

    public Stage Refine(Tally tally, int[] rivals)
    {
        if (ProvesFirstOrder(tally, rivals))
        {
            return Stage.FirstOrder;
        }

        if (Attacks(tally, rivals))
        {
            return Stage.Attack;
        }

        Lead lead = new(_open.Header.FeatureCount);
        if (ProvesSecondOrder(tally, rivals, lead, Restarts))
        {
            return Stage.SecondOrder;
        }

        if (_open.Counterexample is not null)
        {
            return Stage.Attack;
        }

        return ProvesByBranching(tally, lead) || _open.Counterexample is not null ? Stage.Branching : Stage.None;
    }

    public bool ProvesFirstOrder(Tally tally, int[] rivals)
    {
        foreach (int rival in OpenRivals(tally, rivals))
        {
            _search.Set(_open.Pairing.MarginOf(Label, rival), _open.Box);
            if (_search.FirstOrder() > 0)
            {
                tally.Record(Label, rival);
            }
        }

        return tally.IsSoleWinner(Label);
    }

    public bool Attacks(Tally tally, int[] rivals)
    {
        _open.Budget.Charge(2 * _classifyingWork);
        if (_open.TryRaw(_open.Outer.Low) || _open.TryRaw(_open.Outer.High))
        {
            return true;
        }

        // One lost duel nearly always changes the vote. The points where it does not start a slower search.
        List<double[]> losses = [];
        foreach (int rival in rivals.Where(rival => rival != Label && tally.Result(Label, rival) <= 0).TakeWhile(_ => !_open.IsOver))
        {
            _search.Set(_open.Pairing.MarginOf(Label, rival), _open.Box);
            if (Loses([]) && losses.Count < MostRivalsAttacked)
            {
                losses.Add(_search.Point.ToArray());
            }
        }

        losses.ForEach(loss => GatherVotes(tally, rivals, loss));
        return _open.Counterexample is not null;
    }

    /// <summary>Tries the label's own duels, and then those in which the remaining rivals might lose votes.</summary>
    public bool ProvesSecondOrder(Tally tally, int[] rivals, Lead lead, int restarts)
    {
        foreach (int rival in OpenRivals(tally, rivals))
        {
            if (!Settles(Label, rival, tally, lead, linesFirst: false))
            {
                // Where the relaxation is least, the margin itself is often negative.
                foreach (double[] start in (double[][])[_search.Point.ToArray(), .. _search.Draws(restarts)])
                {
                    if (!_open.IsOver && Loses(start))
                    {
                        if (restarts > 0)
                        {
                            GatherVotes(tally, rivals, _search.Point.ToArray());
                        }

                        break;
                    }
                }
            }
        }

        foreach (int rival in rivals.Where(rival => rival != Label && !_open.Pairing.IsOneVsRest))
        {
            foreach (
                int other in rivals
                    .Where(other => other != Label && tally.IsOpen(rival, other))
                    .TakeWhile(_ => tally.CanWin(rival) && !_open.IsOver)
            )
            {
                Settles(other, rival, tally, lead, linesFirst: true);
            }

            if (tally.CanWin(rival))
            {
                break;
            }
        }

        return tally.IsSoleWinner(Label);
    }

    public bool ProvesByBranching(Tally tally, Lead lead) => _branching.Proves(tally, lead);

    /// <summary>The stages, without their slower searches, on one part of a split region.</summary>
    private bool Examine(Tally tally, int[] rivals, Lead lead) =>
        ProvesFirstOrder(tally, rivals) || ProvesSecondOrder(tally, rivals, lead, restarts: 0);

    private IEnumerable<int> OpenRivals(Tally tally, int[] rivals) =>
        rivals.Where(rival => tally.IsOpen(Label, rival)).TakeWhile(_ => !_open.IsOver && !tally.IsSoleWinner(Label));

    private bool Settles(int winner, int loser, Tally tally, Lead lead, bool linesFirst)
    {
        _search.Set(_open.Pairing.MarginOf(winner, loser), _open.Box);
        if ((linesFirst && _search.FirstOrder() > 0) || _search.SecondOrder() > 0)
        {
            tally.Record(winner, loser);
            return true;
        }

        lead.Add(_search);
        return false;
    }

    /// <summary>Whether descending on the current margin makes it negative. If so, the judge sees the point.</summary>
    private bool Loses(ReadOnlySpan<double> start)
    {
        if (!(_search.Minimise(start) <= 0))
        {
            return false;
        }

        _open.Budget.Charge(_classifyingWork);
        _open.TryNoise(_search.Point);
        return true;
    }

    private void GatherVotes(Tally tally, int[] rivals, double[] start)
    {
        foreach (int rival in rivals.Where(rival => rival != Label && tally.CanWin(rival)).Take(MostRivalsAttacked))
        {
            if (!_open.IsOver && !_open.Pairing.IsOneVsRest)
            {
                _voteAttack.Run(rival, tally, start);
            }
        }
    }
}
