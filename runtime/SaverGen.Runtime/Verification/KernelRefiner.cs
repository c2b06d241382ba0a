using SaverGen.Engines.Tables;
using SaverGen.Engines.Taylor;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Search;

namespace SaverGen.Verification;

/// <summary>Runs a kernel model's stages, cheapest first, on the duels that are still open.</summary>
internal sealed class KernelRefiner
{
    private const int MostRivalsAttacked = 4;

    // How many points near a failed relaxation's minimum start a descent.
    private const int Restarts = 6;

    // A part's hybrid bounds cost about three classifications, and its centre is classified too.
    private const int ClassificationsPerPart = 4;

    private readonly Proof _proof;
    private readonly RowPass _pass;
    private readonly TaylorStage _taylor;
    private readonly VoteAttack _voteAttack;
    private readonly Branching _branching;
    private readonly double _classifyingWork;
    private MarginStages? _stages;

    public KernelRefiner(Proof proof, (RowTable Exact, RowTable? Quick) tables)
    {
        SupportVectors vectors = proof.Model.Dual!.Vectors;
        (_proof, _pass) = (proof, (tables.Quick ?? tables.Exact).CreatePass());
        _voteAttack = new VoteAttack(proof, _pass);
        _classifyingWork = WorkBudget.PerClassification(vectors);
        _taylor = new TaylorStage(proof, vectors.EntryCount);
        _branching = new Branching(proof, ExaminePart, ClassificationsPerPart * _classifyingWork);
    }

    private int Label => _proof.Label;

    private Tally Tally => _proof.Tally;

    private IEnumerable<int> Rivals => _proof.Rivals.ToArray().Where(rival => rival != Label);

    /// <summary>Returns the last stage that ran, which is the one to credit if the proof is now decided.</summary>
    public Stage Refine()
    {
        if (ProvesByTaylor(Expansions.MostMonomials))
        {
            return Stage.Taylor;
        }

        if (_proof.IsRefuted)
        {
            return Stage.Attack;
        }

        if (ProvesFirstOrder())
        {
            return Stage.FirstOrder;
        }

        if (Attacks())
        {
            return Stage.Attack;
        }

        SplitHint hint = new(_proof.Region.Box.Widths.Length);
        if (ProvesSecondOrder(hint, Restarts))
        {
            return Stage.SecondOrder;
        }

        if (_proof.IsRefuted)
        {
            return Stage.Attack;
        }

        ProvesByBranching(hint);
        return Stage.Branching;
    }

    /// <summary>Tries the label's own duels, and then those in which the remaining rivals might lose votes.</summary>
    public bool ProvesByTaylor(int mostMonomials, SplitHint? hint = null)
    {
        foreach (int rival in OpenRivals())
        {
            _taylor.Settle(Label, rival, mostMonomials, hint);
        }

        foreach ((int winner, int loser) in RivalsDuels())
        {
            _taylor.Settle(winner, loser, Expansions.MostQuickMonomials, hint);
        }

        return _proof.IsProved;
    }

    public bool ProvesFirstOrder()
    {
        foreach (int rival in OpenRivals())
        {
            Claim(Label, rival).FirstOrder();
        }

        return _proof.IsProved;
    }

    public bool Attacks()
    {
        _proof.Budget.Charge(2 * _classifyingWork);
        if (_proof.TryNearest(_proof.Region.Outer.Low) || _proof.TryNearest(_proof.Region.Outer.High))
        {
            return true;
        }

        // One lost duel nearly always changes the vote. The points where it does not start a slower search.
        List<double[]> losses = [];
        foreach (int rival in Rivals.Where(rival => Tally.Result(Label, rival) <= 0).TakeWhile(_ => !_proof.IsOver))
        {
            MarginStages margin = Claim(Label, rival);
            if (Loses(margin, []) && losses.Count < MostRivalsAttacked)
            {
                losses.Add(margin.Search.Point.ToArray());
            }
        }

        losses.ForEach(GatherVotes);
        return _proof.IsRefuted;
    }

    /// <summary>Tries the label's own duels, and then those in which the remaining rivals might lose votes.</summary>
    public bool ProvesSecondOrder(SplitHint hint, int restarts)
    {
        foreach (int rival in OpenRivals())
        {
            MarginStages margin = Claim(Label, rival);
            if (margin.SecondOrder() <= 0)
            {
                hint.Add(margin.Search);
                AttackNearMinimum(margin, restarts);
            }
        }

        foreach ((int winner, int loser) in RivalsDuels())
        {
            MarginStages margin = Claim(winner, loser);
            if (margin.FirstOrder() <= 0 && margin.SecondOrder() <= 0)
            {
                hint.Add(margin.Search);
            }
        }

        return _proof.IsProved;
    }

    public bool ProvesByBranching(SplitHint hint)
    {
        _branching.Run(hint);
        return _proof.IsProved;
    }

    /// <summary>The stages, without their slower searches, on one part of a split region.</summary>
    private void ExaminePart(SplitHint hint)
    {
        if (_taylor.IsTight)
        {
            ProvesByTaylor(Expansions.MostQuickMonomials, hint);
        }
        else if (!ProvesFirstOrder())
        {
            ProvesSecondOrder(hint, restarts: 0);
        }
    }

    private IEnumerable<int> OpenRivals() =>
        Rivals.Where(rival => Tally.IsOpen(Label, rival)).TakeWhile(_ => !_proof.IsOver && !_proof.IsProved);

    /// <summary>The open duels whose loss would help to rule out a rival. They end at the first rival that stays possible.</summary>
    private IEnumerable<(int Winner, int Loser)> RivalsDuels()
    {
        foreach (int rival in _proof.Pairing.IsOneVsRest ? [] : Rivals)
        {
            foreach (
                int other in Rivals.Where(other => Tally.IsOpen(rival, other)).TakeWhile(_ => Tally.CanWin(rival) && !_proof.IsOver)
            )
            {
                yield return (other, rival);
            }

            if (Tally.CanWin(rival))
            {
                break;
            }
        }
    }

    private MarginStages Claim(int winner, int loser)
    {
        DuelProof duel = _proof.Claim(winner, loser);
        _stages ??= new MarginStages(duel, _pass, _proof.Budget);
        _stages.ChoosePivot();
        return _stages;
    }

    /// <summary>Where a failed relaxation is least, the margin itself is often negative.</summary>
    private void AttackNearMinimum(MarginStages margin, int restarts)
    {
        double[][] starts = [margin.Search.Point.ToArray(), .. margin.Search.Draws(restarts)];
        if (starts.Any(start => !_proof.IsOver && Loses(margin, start)) && restarts > 0)
        {
            GatherVotes(margin.Search.Point.ToArray());
        }
    }

    /// <summary>Whether descending on the margin makes it negative. If so, the proof checks the point.</summary>
    private bool Loses(MarginStages margin, ReadOnlySpan<double> start)
    {
        if (!(margin.Minimise(start) <= 0))
        {
            return false;
        }

        _proof.Budget.Charge(_classifyingWork);
        _proof.TryNoise(margin.Search.Point);
        return true;
    }

    private void GatherVotes(double[] start)
    {
        foreach (int rival in _proof.Pairing.IsOneVsRest ? [] : Rivals.Where(Tally.CanWin).Take(MostRivalsAttacked))
        {
            if (_proof.IsOver || _voteAttack.Points(rival, start).Any(noise => _proof.TryNoise(noise)))
            {
                break;
            }
        }
    }
}
