using SaverGen.Engines.Taylor;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Search;
using SaverGen.Votes;

namespace SaverGen.Verification;

/// <summary>Runs a kernel model's stages, cheapest first, on a claim's open goals.</summary>
internal sealed class KernelRefiner
{
    private const int MostRivalsAttacked = 4;

    // How many points near a failed relaxation's minimum start a descent.
    private const int Restarts = 6;

    // A part's hybrid bounds cost about three classifications, and its centre is classified too.
    private const int ClassificationsPerPart = 4;

    private readonly Proof _proof;
    private readonly Claim _claim;
    private readonly RowPass _pass;
    private readonly TaylorStage _taylor;
    private readonly Branching _branching;
    private readonly double _classifyingWork;
    private RidgeStages? _ridges;
    private VoteAttack? _voteAttack;

    public KernelRefiner(Proof proof, Claim claim, RowTables tables)
    {
        SupportVectors vectors = proof.Model.Dual!.Vectors;
        (_proof, _claim, _pass) = (proof, claim, (tables.Quick ?? tables.Exact).CreatePass());
        _classifyingWork = WorkBudget.PerClassification(vectors);
        _taylor = new TaylorStage(proof, vectors.EntryCount);
        _branching = new Branching(
            proof,
            ExaminePart,
            (ClassificationsPerPart * _classifyingWork) + (claim.MostGoals * WorkBudget.PerCurve)
        );
    }

    /// <summary>Returns the last stage that ran, which is the one to credit if the proof is now decided.</summary>
    public Stage Refine()
    {
        SplitHint hint = new(_proof.Region.Features.Widths.Length);
        if (ProvesByTaylor(TaylorTables.MostMonomials))
        {
            return Stage.Taylor;
        }

        if (!_proof.IsRefuted && ProvesFirstOrder())
        {
            return Stage.FirstOrder;
        }

        if (!_proof.IsRefuted && !Attacks() && ProvesSecondOrder(hint, Restarts))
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

    public bool ProvesByTaylor(int mostMonomials, SplitHint? hint = null)
    {
        foreach (Goal goal in OpenGoals())
        {
            _taylor.Settle(goal, mayRefute: true, mostMonomials, hint);
        }

        foreach (Goal goal in OtherGoals())
        {
            _taylor.Settle(goal, mayRefute: false, TaylorTables.MostQuickMonomials, hint);
        }

        return _proof.IsProved;
    }

    public bool ProvesFirstOrder()
    {
        foreach (Goal goal in OpenGoals())
        {
            Start(goal).FirstOrder();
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

        // One failed goal nearly always refutes the claim. The points where it does not start a slower search.
        List<double[]> failures = [];
        foreach (Goal goal in _claim.Goals.ToArray().Where(goal => _claim.SignOf(goal) <= 0).TakeWhile(_ => !_proof.IsOver))
        {
            RidgeStages ridges = Start(goal);
            if (Fails(ridges, []) && failures.Count < MostRivalsAttacked)
            {
                failures.Add(ridges.Search.Point.ToArray());
            }
        }

        failures.ForEach(GatherVotes);
        return _proof.IsRefuted;
    }

    public bool ProvesSecondOrder(SplitHint hint, int restarts)
    {
        foreach (Goal goal in OpenGoals())
        {
            RidgeStages ridges = Start(goal);
            if (ridges.SecondOrder() <= 0)
            {
                hint.Add(ridges.Search);
                AttackNearMinimum(ridges, restarts);
            }
        }

        foreach (Goal goal in OtherGoals())
        {
            RidgeStages ridges = Start(goal);
            if (ridges.FirstOrder() <= 0 && ridges.SecondOrder() <= 0)
            {
                hint.Add(ridges.Search);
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
            ProvesByTaylor(TaylorTables.MostQuickMonomials, hint);
        }
        else if (!ProvesFirstOrder())
        {
            ProvesSecondOrder(hint, restarts: 0);
        }
    }

    private IEnumerable<Goal> OpenGoals() =>
        _claim.Goals.ToArray().Where(goal => _claim.SignOf(goal) == 0).TakeWhile(_ => !_proof.IsOver && !_proof.IsProved);

    private IEnumerable<Goal> OtherGoals() => _claim.OtherGoals().TakeWhile(_ => !_proof.IsOver);

    private RidgeStages Start(Goal goal)
    {
        RidgeProof proof = _proof.StartRidges(goal);
        _ridges ??= new RidgeStages(proof, _pass, _proof.Budget);
        _ridges.ChoosePivot();
        return _ridges;
    }

    /// <summary>Where a failed relaxation is least, the goal itself often fails.</summary>
    private void AttackNearMinimum(RidgeStages ridges, int restarts)
    {
        double[][] starts = [ridges.Search.Point.ToArray(), .. ridges.Search.Draws(restarts)];
        if (starts.Any(start => !_proof.IsOver && Fails(ridges, start)) && restarts > 0)
        {
            GatherVotes(ridges.Search.Point.ToArray());
        }
    }

    /// <summary>Whether descending on the goal makes it negative. If so, the proof checks the point.</summary>
    private bool Fails(RidgeStages ridges, ReadOnlySpan<double> start)
    {
        if (!(ridges.Minimise(start) <= 0))
        {
            return false;
        }

        _proof.Budget.Charge(_classifyingWork);
        _proof.TryNoise(ridges.Search.Point);
        return true;
    }

    /// <summary>Under one-vs-one a label can lose a duel and still win the vote.</summary>
    private void GatherVotes(double[] start)
    {
        if (_claim is not LabelClaim { Margins.Pairing.IsOneVsRest: false } vote)
        {
            return;
        }

        _voteAttack ??= new VoteAttack(_proof, vote, _pass);
        foreach (int rival in vote.Rivals.ToArray().Where(vote.Tally.CanWin).Take(MostRivalsAttacked))
        {
            if (_proof.IsOver || _voteAttack.Points(rival, start).Any(noise => _proof.TryNoise(noise)))
            {
                break;
            }
        }
    }
}
