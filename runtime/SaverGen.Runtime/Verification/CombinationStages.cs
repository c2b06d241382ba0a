using System.Runtime.CompilerServices;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Search;

namespace SaverGen.Verification;

/// <summary>
/// The stages for a region with free choices: one bound over all its combinations, the likeliest to fail, and then each. It chooses
/// the order and when to give up, and the <see cref="CombinationProof"/> keeps account.
/// </summary>
/// <param name="combinations">The account.</param>
/// <param name="proof">The proof of one combination.</param>
/// <param name="stages">The stages for one that its bounds leave open.</param>
internal sealed class CombinationStages(CombinationProof combinations, Proof proof, RegionStages stages)
{
    // A loose bound seldom rules out a subtree, so it is tried only where that would spare this many leaves.
    private const int FewestLeavesToPrune = 64;

    // After a counterexample, this many more nodes are bounded, only to narrow what else is possible.
    private const int NodesAfterRefutation = 64;

    // The most combinations that wait for their proofs, which keeps them to a few megabytes.
    private const int MostPostponed = 1 << 16;

    private readonly CombinationDescent _descent = new(combinations.ClosestAt);
    private Method _method;
    private Stage _refutedBy;
    private bool _isRefuted;
    private int _nodesLeft;

    private bool IsOver => combinations.Budget.IsSpent || (_isRefuted && (_nodesLeft <= 0 || combinations.IsWideOpen));

    /// <summary>
    /// Goes through a region that the proof has just started on, and returns the stage that found a counterexample, if any.
    /// </summary>
    /// <param name="method">The method.</param>
    /// <param name="isRefuted">Whether the caller has a counterexample already.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Stage Run(Method method, bool isRefuted)
    {
        (_method, _isRefuted, _refutedBy, _nodesLeft) = (method, isRefuted, Stage.None, NodesAfterRefutation);
        if (isRefuted || !combinations.TryBounds(out _))
        {
            TryLikeliest();
            combinations.Descend();
            Walk();
        }
        else
        {
            combinations.MoveNext();
        }

        return _refutedBy;
    }

    private void TryLikeliest()
    {
        if (
            combinations.HasSharedBounds
            && _descent.Descend(combinations.Combinations)
            && !_isRefuted
            && combinations.TryMoveTo(_descent.Options)
        )
        {
            ProvesLeaf(RefiningBudget(isLast: false));
            combinations.ReturnToRoot();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk()
    {
        Combinations all = combinations.Combinations;
        for (bool hasNode = true; hasNode;)
        {
            bool isOver = IsOver;
            _nodesLeft -= _isRefuted ? 1 : 0;
            if (isOver)
            {
                combinations.Ascend();
                GiveUp();
            }
            else if (combinations.Depth == all.Choices)
            {
                VisitLeaf();
            }
            else if (
                !(combinations.AreBoundsTight || all.CountFrom(combinations.Depth) >= FewestLeavesToPrune)
                || !combinations.TryBounds(out _)
            )
            {
                combinations.Descend();
                continue;
            }

            hasNode = combinations.MoveNext();
        }

        ProvePostponed(isLast: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void VisitLeaf()
    {
        if (combinations.TryBounds(out Interval closest))
        {
            return;
        }

        // Refining waits, so that a hard combination cannot spend the budget while an easy counterexample lies in another.
        bool mayFail = !combinations.HasSharedBounds || combinations.AreBoundsTight || !(closest.Lower + closest.Upper > 0);
        if (mayFail && (ProvesLeaf(budget: 0) || _isRefuted || _method != Method.Refined))
        {
            return;
        }

        combinations.Postpone(closest.Lower);
        if (combinations.PostponedCount == MostPostponed)
        {
            ProvePostponed(isLast: false);
        }
    }

    /// <summary>Hands the postponed combinations to the proof, from the likeliest to fail.</summary>
    private void ProvePostponed(bool isLast)
    {
        while (combinations.MoveToPostponed())
        {
            _nodesLeft -= _isRefuted ? 1 : 0;

            // Only refining could find a counterexample here, so without it one open combination settles the verdict.
            if (IsOver || (combinations.LeftSomeOpen && _method != Method.Refined))
            {
                GiveUp();
            }
            else
            {
                ProvesLeaf(RefiningBudget(isLast && combinations.PostponedCount == 0));
            }
        }
    }

    /// <summary>In millions. A combination that is not the last leaves half to the others.</summary>
    private long RefiningBudget(bool isLast) =>
        _method == Method.Refined && !_isRefuted
            ? (long)Math.Ceiling(Math.Max(combinations.Budget.Left, 0) / WorkBudget.Million / (isLast ? 1 : 2))
            : 0;

    private bool ProvesLeaf(long budget)
    {
        // A proposed combination counts as accounted for, so only the proof says whether its bounds left it open.
        combinations.TryLeaf(_method);
        if (proof.IsProved || _isRefuted)
        {
            return proof.IsProved;
        }

        proof.Budget.Allot(budget);
        Stage stage = proof.TryNearest(combinations.Row) ? Stage.Attack : stages.Run(combinations.Row, _method, budget);
        combinations.Budget.Charge((budget * WorkBudget.Million) - proof.Budget.Left);
        (_isRefuted, _refutedBy) = (proof.IsRefuted, stage);
        return combinations.ConcludeLeaf();
    }

    /// <summary>A last bound may still prove the node, or narrow what is possible in it.</summary>
    private void GiveUp()
    {
        if (!(combinations.LeftSomeOpen && combinations.IsWideOpen))
        {
            combinations.TryBounds(out _);
        }
    }
}
