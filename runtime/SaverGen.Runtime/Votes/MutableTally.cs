using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Votes;

/// <summary>A <see cref="Tally"/> in which duels can be recorded. Only a proof holds one.</summary>
internal sealed class MutableTally(ModelHeader header) : Tally(header)
{
    public void Clear()
    {
        Results.AsSpan().Clear();
        Wins.AsSpan().Clear();
        Losses.AsSpan().Clear();
        Leader = 0;
    }

    public void CopyFrom(MutableTally other)
    {
        other.Results.CopyTo(Results, 0);
        other.Wins.CopyTo(Wins, 0);
        other.Losses.CopyTo(Losses, 0);
        Leader = other.Leader;
    }

    /// <summary>Starts over with these duels. It has no branch on a result, which could not be predicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(SettledSigns settled)
    {
        Clear();
        Span<sbyte> results = Results;
        Span<int> wins = Wins,
            losses = Losses;
        for (int first = 0, pair = 0; first < wins.Length; first++)
        {
            (int firstWins, int firstLosses) = (wins[first], losses[first]);
            for (int second = first + 1; second < wins.Length; second++, pair++)
            {
                int won = (int)(settled.Positive >> pair) & 1,
                    lost = (int)(settled.Negative >> pair) & 1;
                results[pair] = (sbyte)(won - lost);
                (firstWins, firstLosses) = (firstWins + won, firstLosses + lost);
                (wins[second], losses[second]) = (wins[second] + lost, losses[second] + won);
            }

            (wins[first], losses[first]) = (firstWins, firstLosses);
            Leader = firstWins > wins[Leader] ? first : Leader;
        }
    }

    /// <summary>Records an open duel as won everywhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Record(int winner, int loser)
    {
        Results[Pairing.PairOf(Math.Min(winner, loser), Math.Max(winner, loser))] = (sbyte)(winner < loser ? 1 : -1);
        Wins[winner]++;
        Losses[loser]++;
        if (Wins[winner] > Wins[Leader] || (Wins[winner] == Wins[Leader] && winner < Leader))
        {
            Leader = winner;
        }
    }

    /// <summary>Records an open duel if a bound on the margin of <paramref name="label"/> settles it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
}
