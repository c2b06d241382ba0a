using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Proofs;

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

    /// <summary>Records an open duel as won everywhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
}
