using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Engines.Choices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>
/// Keeps account of a region with free choices. A node of their tree fixes the first few choices, and a leaf is one combination. There
/// is one current node. It is accounted for by a bound over all below it, by its children, or as a leaf by the usual proof around its
/// row.
/// Moving on from any other node leaves it open. See docs/derivations.md, "Free columns".
/// </summary>
internal sealed class CombinationProof(Proof proof, Claim claim, ILedger ledger, ChoiceSpace space)
{
    // Leaves that wait for their proofs, each with its rank and the start of its options in the second list.
    private readonly List<(double Rank, int Start)> _postponed = [];
    private readonly List<int> _postponedOptions = [];

    // The walk's place among each fixed choice's options, and the current node's own options.
    private int[] _places = [];
    private int[] _options = [];
    private int _walkDepth;
    private int _taken;
    private bool _isOnWalk;
    private bool _isAccounted;
    private bool _ledgerHasNode;
    private bool _isWalked;
    private long _leafSerial;

    public Combinations Combinations => space.Combinations;

    /// <summary>Bounds over whole nodes, or null if the model has none or they would not pay.</summary>
    private CombinationBounder? Shared { get; set; }

    public bool HasSharedBounds => Shared is not null;

    /// <inheritdoc cref="CombinationBounder.IsTight"/>
    public bool AreBoundsTight => Shared is { IsTight: true };

    public WorkBudget Budget { get; } = new();

    /// <summary>How many choices the current node fixes.</summary>
    public int Depth => _isOnWalk ? _walkDepth : _options.Length;

    public int PostponedCount => _postponed.Count - _taken;

    public bool LeftSomeOpen { get; private set; }

    /// <inheritdoc cref="ILedger.IsWideOpen"/>
    public bool IsWideOpen => ledger.IsWideOpen;

    public double[]? Counterexample { get; private set; }

    /// <summary>The current leaf's row, once <see cref="TryLeaf"/> has written it.</summary>
    public ReadOnlySpan<double> Row => space.Row;

    /// <summary>Starts at the root of the region that the space holds, with the proof's whole budget.</summary>
    public void Start()
    {
        Budget.Begin(proof.Budget.Whole, proof.Budget.Cancellation);
        if (_options.Length != Combinations.Choices)
        {
            (_places, _options) = (new int[Combinations.Choices], new int[Combinations.Choices]);
        }

        _postponed.Clear();
        _postponedOptions.Clear();
        (_walkDepth, _taken, _isWalked, LeftSomeOpen, Counterexample) = (0, 0, false, false, null);
        (_isOnWalk, _isAccounted, _ledgerHasNode, _leafSerial) = (true, false, false, -1);
        Shared = space.StartBounder();
    }

    /// <summary>The shared bound on the claim's closest goal at one combination. It is for searches, and records nothing.</summary>
    public Interval ClosestAt(ReadOnlySpan<int> options)
    {
        Shared!.Choose(options);
        return Closest();
    }

    /// <summary>Whether the shared bounds prove the current node. Otherwise it gives the one on the claim's closest goal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryBounds(out Interval closest)
    {
        closest = Interval.Everything;
        if (Shared is not { } shared)
        {
            return false;
        }

        shared.Choose(_options.AsSpan(0, Depth));
        closest = Closest();

        // A claim of one goal has no other to ask about.
        if (!(closest.Lower > 0) && claim.Goals.Length > 1)
        {
            Budget.Charge(shared.WorkPerBound * claim.MostGoals);
            ledger.Clear();
            (_ledgerHasNode, _leafSerial) = (true, -1);
            return _isAccounted |= ledger.Settle(shared);
        }

        return _isAccounted |= closest.Lower > 0;
    }

    /// <summary>
    /// Whether the method's bounds prove the current leaf. If not, the proof is left open around its row, for proposals.
    /// </summary>
    public bool TryLeaf(Method method)
    {
        Require(Depth == _options.Length);
        Combinations.Write(_options, space.Row);
        Budget.Charge(space.WorkPerProof);

        // At a point every bound is exact but for rounding, so a Taylor model would only cost time.
        _ledgerHasNode = false;
        proof.Start(space.Row, space.Pinned, space.Pinned is { Radius: 0, Shape.HasRadius: true } ? Method.Hybrid : method);
        bool isProved = proof.TryBounds();
        (_ledgerHasNode, _leafSerial) = (true, proof.Serial);
        if (!isProved)
        {
            proof.Open(space.Row, space.Pinned);
        }

        return _isAccounted |= isProved;
    }

    /// <summary>Takes what those proposals have shown of the leaf, and returns whether it is proved.</summary>
    public bool ConcludeLeaf()
    {
        Require(_leafSerial == proof.Serial);
        if (proof.IsRefuted)
        {
            Counterexample ??= proof.Counterexample.ToArray();
            LeaveOpen();
            return false;
        }

        return _isAccounted |= proof.IsWhollyProved;
    }

    /// <summary>Leaves the current leaf for <see cref="MoveToPostponed"/>, which takes the lowest rank first.</summary>
    public void Postpone(double rank)
    {
        Require(_isOnWalk && Depth == _options.Length && _taken == 0);
        _postponed.Add((rank, _postponedOptions.Count));
        _postponedOptions.AddRange(_options);
        _isAccounted = true;
    }

    /// <summary>Moves to the current node's first child. It is accounted for when they all are.</summary>
    public void Descend()
    {
        Require(_isOnWalk && !_isWalked && _walkDepth < _options.Length);
        _places[_walkDepth] = 0;
        EnterWalk(from: _walkDepth++);
    }

    /// <summary>Moves back to the parent, which must now be accounted for as a whole.</summary>
    public void Ascend()
    {
        Require(_isOnWalk && !_isWalked && _walkDepth > 0);
        EnterWalk(from: --_walkDepth);
    }

    /// <summary>Moves to the walk's next node that is not below the last. False at its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        Require(_isOnWalk || _walkDepth > 0 || _isWalked);
        Leave();
        while (_walkDepth > 0 && ++_places[_walkDepth - 1] == Combinations.OptionsInRegion(_walkDepth - 1))
        {
            _walkDepth--;
        }

        EnterWalk(from: _isOnWalk ? Math.Max(_walkDepth - 1, 0) : 0);
        _isAccounted = _isWalked = _walkDepth == 0;
        return !_isWalked;
    }

    /// <summary>Moves to a postponed leaf. False if there is none, and then <see cref="MoveNext"/> goes on with the walk.</summary>
    public bool MoveToPostponed()
    {
        Leave();
        if (_taken == _postponed.Count)
        {
            _postponed.Clear();
            _postponedOptions.Clear();
            _taken = 0;
            return false;
        }

        if (_taken == 0)
        {
            _postponed.Sort();
        }

        EnterLeaf(CollectionsMarshal.AsSpan(_postponedOptions).Slice(_postponed[_taken++].Start, _options.Length), isAccounted: false);
        return true;
    }

    /// <summary>
    /// Before the walk, moves to a proposed combination, only to look for a counterexample there. False if the region does not have
    /// it.
    /// </summary>
    public bool TryMoveTo(ReadOnlySpan<int> options)
    {
        Require(_isOnWalk && _walkDepth == 0 && !_isWalked);
        if (/* term: proposed-combination */ Combinations.Contains(options))
        {
            EnterLeaf(options, isAccounted: true);
        }

        return !_isOnWalk;
    }

    /// <summary>Moves from a proposed combination back to the root.</summary>
    public void ReturnToRoot()
    {
        Require(_walkDepth == 0 && !_isWalked);
        EnterWalk(from: 0);
    }

    /// <summary>Whether every combination is proved. If the walk is unfinished, anything is possible in the rest.</summary>
    public bool Conclude()
    {
        Leave();
        if (!_isWalked || PostponedCount > 0)
        {
            _ledgerHasNode = false;
            LeaveOpen();
        }

        return !LeftSomeOpen;
    }

    private static void Require(bool isInOrder)
    {
        if (!isInOrder)
        {
            throw new InvalidOperationException("The walk through the combinations is not at such a node.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Interval Closest()
    {
        ReadOnlySpan<Goal> goals = claim.Goals;
        Budget.Charge(Shared!.WorkPerBound * goals.Length);
        Interval closest = new(double.MaxValue);
        foreach (Goal goal in goals)
        {
            Interval bound = Shared.Bound(goal);
            closest = bound.Lower >= closest.Lower ? closest : bound;
        }

        return closest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EnterWalk(int from)
    {
        for (int choice = from; choice < _walkDepth; choice++)
        {
            _options[choice] = Combinations.OptionAt(choice, _places[choice]);
        }

        (_isOnWalk, _isAccounted, _ledgerHasNode, _leafSerial) = (true, false, false, -1);
    }

    private void EnterLeaf(ReadOnlySpan<int> options, bool isAccounted)
    {
        options.CopyTo(_options);
        (_isOnWalk, _isAccounted, _ledgerHasNode, _leafSerial) = (false, isAccounted, false, -1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Leave()
    {
        if (!_isAccounted)
        {
            LeaveOpen();
        }
    }

    private void LeaveOpen()
    {
        // The ledger speaks of this node only if nothing else has used it since, and the proof is not inside a half.
        if (!_ledgerHasNode || (_leafSerial >= 0 && (_leafSerial != proof.Serial || !proof.IsAtWhole)))
        {
            ledger.Clear();
        }

        ledger.LeaveOpen();
        (LeftSomeOpen, _isAccounted) = (true, true);
    }
}
