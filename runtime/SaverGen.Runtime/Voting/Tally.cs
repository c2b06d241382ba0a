using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Voting;

/// <summary>Abstract voting: the duels that have one winner throughout a region, and the labels that they leave possible.</summary>
internal sealed class Tally
{
    private readonly Pairing _pairing;
    private readonly bool _tiesAreDraws;
    private readonly sbyte[] _results;
    private readonly int[] _wins;
    private readonly int[] _losses;

    // The first of the labels with the most certain wins.
    private int _leader;

    public Tally(ModelHeader header)
    {
        _pairing = new Pairing(header);
        _tiesAreDraws = header.Rule.TiesAreDraws;
        _results = new sbyte[_pairing.PairCount];
        _wins = new int[Labels];
        _losses = new int[Labels];
    }

    public int Labels => _pairing.Labels;

    public void Clear()
    {
        _results.AsSpan().Clear();
        _wins.AsSpan().Clear();
        _losses.AsSpan().Clear();
        _leader = 0;
    }

    public void CopyFrom(Tally other)
    {
        other._results.CopyTo(_results, 0);
        other._wins.CopyTo(_wins, 0);
        other._losses.CopyTo(_losses, 0);
        _leader = other._leader;
    }

    /// <summary>1 if <paramref name="label"/> beats <paramref name="rival"/> everywhere, -1 if it loses everywhere, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Result(int label, int rival) =>
        label < rival ? _results[_pairing.PairOf(label, rival)] : -_results[_pairing.PairOf(rival, label)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOpen(int label, int rival) => label != rival && Result(label, rival) == 0;

    /// <summary>Records an open duel as won everywhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(int winner, int loser)
    {
        _results[_pairing.PairOf(Math.Min(winner, loser), Math.Max(winner, loser))] = (sbyte)(winner < loser ? 1 : -1);
        _wins[winner]++;
        _losses[loser]++;
        if (_wins[winner] > _wins[_leader] || (_wins[winner] == _wins[_leader] && winner < _leader))
        {
            _leader = winner;
        }
    }

    /// <summary>Records an open duel if a bound on the margin of <paramref name="label"/> settles it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(int label, int rival, Interval margin)
    {
        if (margin.Lower > 0)
        {
            Record(label, rival);
        }
        else if (margin.Upper < 0)
        {
            Record(rival, label);
        }
    }

    /// <summary>Whether the label might win, or share a draw, somewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CanWin(int label) => _pairing.IsOneVsRest ? _losses[label] == 0 : Spare(label, _leader) >= 0;

    /// <summary>Whether every other label is ruled out, so that this one wins outright everywhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsSoleWinner(int label)
    {
        for (int rival = 0; rival < Labels; rival++)
        {
            if (rival != label && CanWin(rival))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether, everywhere, <paramref name="rival"/> does well enough to deny <paramref name="label"/> an outright win.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Denies(int rival, int label) =>
        _pairing.IsOneVsRest ? _losses[label] > 0 : _wins[rival] >= MostVotes(label) + Handicap(rival, label);

    /// <summary>
    /// By how many votes <paramref name="rival"/> could, at best, exceed what it needs to deny <paramref name="label"/>.
    /// It is negative when the rival cannot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Spare(int rival, int label) => MostVotes(rival) - _wins[label] - Handicap(rival, label);

    /// <summary>
    /// The outcomes of open duels that would help <paramref name="rival"/> against <paramref name="label"/>, and by how many
    /// votes: first the label's losses, then the rival's other wins, each in the given order of opponents.
    /// </summary>
    public IEnumerable<(int Winner, int Loser, int Votes)> Chances(int rival, int label, IEnumerable<int> opponents) =>
        opponents
            .Where(other => IsOpen(label, other))
            .Select(other => (other, label, other == rival ? 2 : 1))
            .Concat(opponents.Where(other => other != label && IsOpen(rival, other)).Select(other => (rival, other, 1)));

    /// <summary>1 if a tie between the two goes to <paramref name="label"/>, so that the rival needs one vote more.</summary>
    public int Handicap(int rival, int label) => !_tiesAreDraws && label < rival ? 1 : 0;

    private int MostVotes(int label) => Labels - 1 - _losses[label];
}
