using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Engines.Choices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>Makes proposals to a proof that is open around a row, within a budget in millions. Returns the stage to credit.</summary>
internal delegate Stage RegionSearch(ReadOnlySpan<double> row, Method method, long budget);

/// <summary>
/// Decides a region with free choices. It walks the tree of combinations, and accounts for each by a screen's bound, or by the usual
/// proof of the sample's label around that combination's row. See docs/soundness.md, "Free columns".
/// </summary>
internal sealed class CombinationProof(Proof proof, ChoiceSpace space, Verdicts verdicts, RegionSearch search)
{
    // A loose bound seldom rules out a subtree, so it is tried only where that would spare this many leaves.
    private const int FewestLeavesToPrune = 64;

    // After a counterexample, this many more nodes are bounded, only to shorten the list of possible labels.
    private const int NodesAfterRefutation = 64;

    // The most combinations that wait for their proofs, which keeps them to a few megabytes.
    private const int MostWaiting = 1 << 16;

    private readonly WorkBudget _budget = new();
    private readonly MutableTally _tally = new(proof.Model.Header);
    private readonly bool[] _possible = new bool[proof.Model.Header.Labels.Length];
    private readonly Verdict?[] _robust = new Verdict?[proof.Model.Header.Labels.Length];

    // Open combinations, each with its lowest bound and the start of its options in the second list.
    private readonly List<(double Lowest, int Start)> _waiting = [];
    private readonly List<int> _waitingOptions = [];
    private int[] _options = [];
    private CombinationScreen? _screen;
    private AbstractVote? _screenVote;
    private Method _method;
    private Vote _vote;
    private Verdict? _refutation;
    private int _nodesLeft;
    private bool _leftSomeOpen;

    public Combinations Combinations => space.Combinations;

    public bool HasScreen => _screen is not null;

    private bool IsOver => _budget.IsSpent || (_refutation is not null && (_nodesLeft <= 0 || !_possible.AsSpan().Contains(false)));

    /// <summary>Starts on the sample that the space holds, whose vote is given. Returns the verdict if one bound settles it.</summary>
    public Verdict? Start(Vote vote, Method method, long budget)
    {
        (_vote, _method) = (vote, method);
        (_refutation, _nodesLeft, _leftSomeOpen) = (null, NodesAfterRefutation, false);
        _budget.Begin(budget, proof.Budget.Cancellation);
        _options = _options.Length == Combinations.Choices ? _options : new int[Combinations.Choices];
        _waiting.Clear();
        _waitingOptions.Clear();
        _possible.AsSpan().Clear();
        _possible[vote.Label] = true;
        if (vote.IsDraw && proof.Start(space.Row, space.Pinned, method) is { Outcome: Outcome.Refuted } draw)
        {
            _refutation = draw;
        }

        CombinationScreen? screen = space.StartScreen();
        _screenVote = screen is null ? null : screen == _screen ? _screenVote : new AbstractVote(proof.Model.Header, screen);
        _screen = screen;
        return screen is not null && !vote.IsDraw && ScreenProves(out _) ? Robust() : null;
    }

    /// <summary>The screen's bound on the label's closest duel at one combination. It is for searches, and records nothing.</summary>
    public Interval ClosestDuel(ReadOnlySpan<int> options)
    {
        _screen!.Choose(options);
        return ClosestDuel();
    }

    /// <summary>Looks for a counterexample at a proposed combination, if the region has it. Nothing else is recorded.</summary>
    public void TryToRefute(ReadOnlySpan<int> options)
    {
        if (_refutation is null && Combinations.Contains(options))
        {
            Proves(options, RefiningBudget(isLast: false));
        }
    }

    /// <summary>Goes through every combination, and gives the verdict.</summary>
    public Verdict Conclude()
    {
        _screen?.FreeFrom(0);
        Visit(0);
        ProveWaiting(isLast: true);
        return _refutation is { } refutation ? verdicts.Refuted(_vote, refutation.Stage, _possible, refutation.Counterexample!)
            : _leftSomeOpen || _vote.IsDraw ? verdicts.Unknown(_vote, _possible, _budget.RanOut || proof.Budget.RanOut)
            : Robust();
    }

    private Verdict Robust() => _robust[_vote.Label] ??= verdicts.Robust(_vote.Label, Stage.Combinations);

    /// <summary>Accounts for the combinations that start with the first <paramref name="depth"/> options.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(int depth)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        bool isLastChoice = depth == _options.Length - 1;
        bool prunes = _screen is not null && (_screen.IsTight || Combinations.CountFrom(depth + 1) >= FewestLeavesToPrune);
        for (int place = 0; place < Combinations.OptionsInRegion(depth); place++)
        {
            if (IsOver)
            {
                _screen?.FreeFrom(depth);
                GiveUp();
                return;
            }

            _nodesLeft -= _refutation is null ? 0 : 1;
            _options[depth] = Combinations.OptionAt(depth, place);
            _screen?.Choose(depth, _options[depth]);
            if (isLastChoice)
            {
                VisitLeaf();
            }
            else if (!prunes || !ScreenProves(out _))
            {
                Visit(depth + 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void VisitLeaf()
    {
        Interval closest = Interval.Everything;
        if (_screen is not null && ScreenProves(out closest))
        {
            return;
        }

        // Refining waits, so that a hard combination cannot spend the budget while an easy counterexample lies in another.
        bool mayBeLost = _screen is not { IsTight: false } || !(closest.Lower + closest.Upper > 0);
        if (mayBeLost && Proves(_options, budget: 0))
        {
            return;
        }

        if (mayBeLost && (_refutation is not null || _method != Method.Refined))
        {
            LeaveOpen(proof.Tally);
            return;
        }

        _waiting.Add((closest.Lower, _waitingOptions.Count));
        _waitingOptions.AddRange(_options);
        if (_waiting.Count == MostWaiting)
        {
            ProveWaiting(isLast: false);
            _screen?.Choose(_options);
        }
    }

    /// <summary>Hands the waiting combinations to the proof, from the likeliest to fail.</summary>
    private void ProveWaiting(bool isLast)
    {
        _waiting.Sort();
        for (int place = 0; place < _waiting.Count; place++)
        {
            ReadOnlySpan<int> options = CollectionsMarshal.AsSpan(_waitingOptions).Slice(_waiting[place].Start, _options.Length);
            _nodesLeft -= _refutation is null ? 0 : 1;

            // Only refining could find a counterexample here, so without it one open combination settles the verdict.
            if (IsOver || (_leftSomeOpen && _method != Method.Refined))
            {
                _screen?.Choose(options);
                GiveUp();
            }
            else if (!Proves(options, RefiningBudget(isLast && place == _waiting.Count - 1)))
            {
                LeaveOpen(proof.Tally);
            }
        }

        _waiting.Clear();
        _waitingOptions.Clear();
    }

    /// <summary>In millions. A combination that is not the last leaves half to the others.</summary>
    private long RefiningBudget(bool isLast) =>
        _method == Method.Refined && _refutation is null
            ? (long)Math.Ceiling(Math.Max(_budget.Left, 0) / WorkBudget.Million / (isLast ? 1 : 2))
            : 0;

    /// <summary>Whether the usual proof shows that the sample's label wins throughout one combination's region.</summary>
    private bool Proves(ReadOnlySpan<int> options, long budget)
    {
        double[] row = space.Row;
        Combinations.Write(options, row);
        _budget.Charge(space.WorkPerProof);

        // At a point every bound is exact but for rounding, so an expansion would only cost time.
        Method bounds = space.Pinned is { Radius: 0, Allowance.HasRadius: true } ? Method.Hybrid : _method;
        if (proof.Start(row, space.Pinned, bounds, label: _vote.Label) is { } verdict)
        {
            return verdict.Outcome == Outcome.Robust;
        }

        if (_refutation is not null)
        {
            return false;
        }

        proof.Budget.Allot(budget);
        verdict = proof.Conclude(proof.TryNearest(row) ? Stage.Attack : search(row, _method, budget));
        _budget.Charge((budget * WorkBudget.Million) - proof.Budget.Left);
        if (verdict.Outcome == Outcome.Refuted)
        {
            _refutation = verdict;
            LeaveOpen(proof.Tally);
        }

        return verdict.Outcome == Outcome.Robust;
    }

    /// <summary>Whether the screen shows that the label wins at its node. If not, the tally holds the duels that it settles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ScreenProves(out Interval closest)
    {
        closest = ClosestDuel();
        if (closest.Lower > 0)
        {
            return true;
        }

        // With two labels there is no other duel to ask about.
        _tally.Clear();
        if (_possible.Length == 2)
        {
            return false;
        }

        _budget.Charge(_screen!.WorkPerBound * proof.Pairing.PairCount);
        return _screenVote!.Proves(_vote.Label, _tally);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Interval ClosestDuel()
    {
        _budget.Charge(_screen!.WorkPerBound * (_possible.Length - 1));
        Interval closest = new(double.MaxValue);
        for (int rival = 0; rival < _possible.Length; rival++)
        {
            if (rival != _vote.Label)
            {
                Interval bound = _screen.Bound(proof.Pairing.MarginOf(_vote.Label, rival));
                closest = bound.Lower >= closest.Lower ? closest : bound;
            }
        }

        return closest;
    }

    /// <summary>Leaves the screen's node open, unless its bound proves it. With no screen, any label may win there.</summary>
    private void GiveUp()
    {
        _tally.Clear();
        if (_screen is null || (_leftSomeOpen && !_possible.AsSpan().Contains(false)) || !ScreenProves(out _))
        {
            LeaveOpen(_tally);
        }
    }

    private void LeaveOpen(Tally tally)
    {
        _leftSomeOpen = true;
        for (int label = 0; label < _possible.Length; label++)
        {
            _possible[label] |= tally.CanWin(label);
        }
    }
}
