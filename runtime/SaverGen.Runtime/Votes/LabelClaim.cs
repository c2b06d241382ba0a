using System.Runtime.CompilerServices;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Proofs;

namespace SaverGen.Votes;

/// <summary>
/// The claim that one label wins outright. Its goals are that label's duels, and its ledger is a tally for each part.
/// </summary>
internal abstract class LabelClaim(Engine engine) : Claim
{
    private readonly Goal[] _goals = new Goal[engine.Margins.Pairing.Labels - 1];

    // Twice the middle of the bound on the label's margin over each rival. The least marks the nearest rival.
    private readonly double[] _middles = new double[engine.Margins.Pairing.Labels];
    private readonly int[] _rivals = new int[engine.Margins.Pairing.Labels - 1];
    private bool _areListed;

    public int Label { get; private set; }

    public Margins Margins { get; } = engine.Margins;

    /// <summary>The duels that are settled over the current part.</summary>
    public abstract Tally Tally { get; }

    /// <summary>The other labels. After bounds that proved nothing, the nearest is first.</summary>
    public ReadOnlySpan<int> Rivals
    {
        get
        {
            EnsureListed();
            return _rivals;
        }
    }

    public override ReadOnlySpan<Goal> Goals
    {
        get
        {
            EnsureListed();
            return _goals;
        }
    }

    public override int MostGoals => Margins.Pairing.PairCount;

    protected Span<double> Middles => _middles;

    public override int SignOf(Goal goal) => goal.Margin is int pair ? (goal.IsReversed ? -1 : 1) * Tally.ResultOf(pair) : 0;

    /// <summary>The open duels whose loss would help to rule out a rival. They end at the first rival that stays possible.</summary>
    public override IEnumerable<Goal> OtherGoals()
    {
        int[] rivals = Margins.Pairing.IsOneVsRest ? [] : Rivals.ToArray();
        foreach (int rival in rivals)
        {
            foreach (int other in rivals.Where(other => Tally.IsOpen(rival, other)).TakeWhile(_ => Tally.CanWin(rival)))
            {
                yield return Margins.Of(other, rival);
            }

            if (Tally.CanWin(rival))
            {
                break;
            }
        }
    }

    protected void SetLabel(int label) => (Label, _areListed) = (label, false);

    /// <summary>Sorts the rivals by <see cref="Middles"/>, with those that might beat the label ahead of those that cannot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void Rank()
    {
        Tally tally = Tally;
        for (int rival = 0, count = 0; rival < _middles.Length; rival++)
        {
            if (rival != Label)
            {
                int place = count++;
                for (; place > 0 && Precedes(rival, _rivals[place - 1]); place--)
                {
                    _rivals[place] = _rivals[place - 1];
                }

                _rivals[place] = rival;
            }
        }

        ListGoals();

        bool Precedes(int a, int b) => IsBeaten(a) != IsBeaten(b) ? IsBeaten(b) : _middles[a] < _middles[b];
        bool IsBeaten(int rival) => tally.Result(Label, rival) > 0;
    }

    private void EnsureListed()
    {
        for (int place = 0; !_areListed && place < _rivals.Length; place++)
        {
            _rivals[place] = place < Label ? place : place + 1;
        }

        if (!_areListed)
        {
            ListGoals();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListGoals()
    {
        Span<Goal> goals = _goals;
        for (int place = 0; place < goals.Length; place++)
        {
            goals[place] = Margins.Of(Label, _rivals[place]);
        }

        _areListed = true;
    }
}
