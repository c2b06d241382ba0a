using System.Runtime.CompilerServices;
using SaverGen.Engines;
using SaverGen.Models;

namespace SaverGen.Proofs;

/// <summary>Fills a tally from an engine's bounds, asking for no more pairs than it takes to rule labels out.</summary>
internal sealed class AbstractVote(ModelHeader header, Bounder bounder)
{
    private readonly Pairing _pairing = new(header);

    // Twice the middle of the bound on the label's margin over each rival. The least marks the nearest rival.
    private readonly double[] _middles = new double[header.Labels.Length];
    private readonly int[] _rivals = [.. Enumerable.Range(0, header.Labels.Length)];
    private readonly bool[] _asked = new bool[header.ScoreCount];
    private UnanimousWinner? _unanimous;

    /// <summary>All the labels. After a vote that proved nothing, the nearest rival is first and the label itself is last.</summary>
    public ReadOnlySpan<int> Rivals => _rivals;

    private UnanimousWinner Unanimous => _unanimous ??= new UnanimousWinner(_pairing);

    /// <summary>Bounds the open duels over the bounder's box, and returns whether the label is the sole winner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Proves(int label, MutableTally tally)
    {
        for (int rival = 0; rival < _rivals.Length; rival++)
        {
            _middles[rival] = rival == label ? double.PositiveInfinity : double.MaxValue;
            if (tally.IsOpen(label, rival))
            {
                Interval margin = bounder.Bound(_pairing.MarginOf(label, rival));
                tally.Record(label, rival, margin);

                // The middle ranks the rivals; with no finite bound there is none, and any rank will do.
                _middles[rival] = double.IsFinite(margin.Lower) ? margin.Lower + margin.Upper : 0;
            }
        }

        if (tally.IsSoleWinner(label))
        {
            return true;
        }

        Rank(label, tally);
        if (!_pairing.IsOneVsRest)
        {
            RuleOutRivals(label, tally);
        }

        return tally.IsSoleWinner(label);
    }

    /// <summary>
    /// Whether duels that are settled already leave the label as the sole winner. If it has won all of its own, the tally is not
    /// filled. With no bounds to rank them by, open rivals keep their order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Proves(int label, MutableTally tally, SettledDuels settled)
    {
        if (Unanimous.Find(_pairing.PairCount, settled.WonByFirst, settled.WonBySecond) == label)
        {
            return true;
        }

        tally.Reset(settled);
        if (tally.IsSoleWinner(label))
        {
            return true;
        }

        _middles.AsSpan().Clear();
        _middles[label] = double.PositiveInfinity;
        Rank(label, tally);
        return false;
    }

    // An insertion sort, with rivals that might beat the label ahead of those that cannot.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rank(int label, MutableTally tally)
    {
        for (int rival = 0; rival < _rivals.Length; rival++)
        {
            int place = rival;
            for (; place > 0 && Precedes(rival, _rivals[place - 1]); place--)
            {
                _rivals[place] = _rivals[place - 1];
            }

            _rivals[place] = rival;
        }

        bool Precedes(int a, int b) => IsBeaten(a) != IsBeaten(b) ? IsBeaten(b) : _middles[a] < _middles[b];

        bool IsBeaten(int rival) => rival == label || tally.Result(label, rival) > 0;
    }

    // The weakest rivals meet the strongest first. A rival that is still possible at the end has had all its duels
    // bounded, so the result is that of bounding every pair.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RuleOutRivals(int label, MutableTally tally)
    {
        _asked.AsSpan().Clear();
        for (int place = _rivals.Length - 1; place >= 0; place--)
        {
            int rival = _rivals[place];
            foreach (int other in _rivals)
            {
                if (rival == label || !tally.CanWin(rival))
                {
                    break;
                }

                int pair = _pairing.PairOf(Math.Min(rival, other), Math.Max(rival, other));
                if (other != label && tally.IsOpen(rival, other) && !_asked[pair])
                {
                    _asked[pair] = true;
                    tally.Record(rival, other, bounder.Bound(_pairing.MarginOf(rival, other)));
                }
            }
        }
    }
}
