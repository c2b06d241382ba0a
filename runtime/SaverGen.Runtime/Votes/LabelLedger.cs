using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Proofs;

namespace SaverGen.Votes;

/// <summary>
/// A <see cref="LabelClaim"/> that a proof can record in. It asks for no more bounds than it takes to rule rivals out.
/// </summary>
internal sealed class LabelLedger : LabelClaim, ILedger
{
    private readonly Engine _engine;
    private readonly List<MutableTally> _tallies;
    private readonly bool[] _asked;
    private readonly bool[] _possible;
    private MutableTally _tally;
    private int _depth;

    public LabelLedger(Engine engine)
        : base(engine)
    {
        (_engine, _tally) = (engine, new(engine.Model.Header));
        (_tallies, _asked, _possible) = ([_tally], new bool[engine.Model.Header.ScoreCount], new bool[_tally.Labels]);
    }

    public override Tally Tally => _tally;

    /// <summary>The duels that are settled over the whole region.</summary>
    public MutableTally Whole => _tallies[0];

    /// <summary>For a region of several parts: the label, and those that can win in a part that was left open.</summary>
    public ReadOnlySpan<bool> Possible => _possible;

    public bool IsProved => _tally.IsSoleWinner(Label);

    public bool IsWideOpen => !Possible.Contains(false);

    // Many callers never need it, so its memory is taken on first use.
    private CounterexampleChecker Checker => field ??= new(_engine);

    /// <summary>Takes the label to prove. The tally is kept, since it is true of any label.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int label) => SetLabel(label);

    /// <summary>The same for a region of several parts, none of which is open yet.</summary>
    public void BeginParts(int label)
    {
        SetLabel(label);
        _possible.AsSpan().Clear();
        _possible[label] = true;
    }

    /// <summary>For a region of one part: the labels that its tally leaves possible. It overwrites <see cref="Possible"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<bool> PossibleInWhole()
    {
        MutableTally whole = Whole;
        for (int label = 0; label < _possible.Length; label++)
        {
            _possible[label] = whole.CanWin(label);
        }

        return _possible;
    }

    public void Clear()
    {
        if (_depth > 0)
        {
            (_depth, _tally) = (0, Whole);
        }

        _tally.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Settle(GoalBounds bounds)
    {
        (MutableTally tally, int label) = (_tally, Label);
        Span<double> middles = Middles;
        for (int rival = 0; rival < middles.Length; rival++)
        {
            middles[rival] = double.MaxValue;
            if (tally.IsOpen(label, rival))
            {
                Interval margin = bounds.Bound(Margins.Of(label, rival));
                tally.Record(label, rival, margin);

                // The middle ranks the rivals; with no finite bound there is none, and any rank will do.
                middles[rival] = double.IsFinite(margin.Lower) ? margin.Lower + margin.Upper : 0;
            }
        }

        if (IsProved)
        {
            return true;
        }

        Rank();
        if (!tally.Pairing.IsOneVsRest)
        {
            RuleOutRivals(bounds);
        }

        return IsProved;
    }

    public void Record(Goal goal)
    {
        if (goal.Margin is not null && Margins.DuelOf(goal) is var (winner, loser) && _tally.IsOpen(winner, loser))
        {
            _tally.Record(winner, loser);
        }
    }

    public void EnterPart()
    {
        if (++_depth == _tallies.Count)
        {
            _tallies.Add(new(_engine.Model.Header));
        }

        _tallies[_depth].CopyFrom(_tally);
        _tally = _tallies[_depth];
    }

    public void LeavePart() => _tally = _tallies[--_depth];

    public void LeaveOpen()
    {
        for (int label = 0; label < _possible.Length; label++)
        {
            _possible[label] |= _tally.CanWin(label);
        }
    }

    public bool FailsAt(ReadOnlySpan<double> row) => Checker.FailsAt(row, Label);

    // The weakest rivals meet the strongest first. A rival that is still possible at the end has had all its duels
    // bounded, so the result is that of bounding every pair.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RuleOutRivals(GoalBounds bounds)
    {
        MutableTally tally = _tally;
        ReadOnlySpan<int> rivals = Rivals;
        _asked.AsSpan().Clear();
        for (int place = rivals.Length - 1; place >= 0; place--)
        {
            int rival = rivals[place];
            for (int next = 0; next < rivals.Length && tally.CanWin(rival); next++)
            {
                int other = rivals[next],
                    pair = tally.Pairing.PairOf(Math.Min(rival, other), Math.Max(rival, other));
                if (tally.IsOpen(rival, other) && !_asked[pair])
                {
                    _asked[pair] = true;
                    tally.Record(rival, other, bounds.Bound(Margins.Of(rival, other)));
                }
            }
        }
    }
}
