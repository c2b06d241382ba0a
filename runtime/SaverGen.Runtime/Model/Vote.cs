using System.Runtime.CompilerServices;

namespace SaverGen.Models;

/// <summary>Says who wins each pair at one point. It is asked only for the pairs that matter.</summary>
internal interface IDuels
{
    /// <summary>Whether <paramref name="first"/> beats <paramref name="second"/>, which comes later among the labels.</summary>
    /// <remarks>The point is passed along because .NET 8 lets no type argument hold a span.</remarks>
    bool FirstWins(int first, int second, ReadOnlySpan<double> point);
}

/// <summary>The label at one point. In a draw it is the first of the tied ones.</summary>
internal readonly record struct Vote(int Label, bool IsDraw = false)
{
    /// <summary>Finds the label that the duels elect. In a draw, <paramref name="votes"/> is left with each label's count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vote Hold<TDuels>(ref TDuels duels, ReadOnlySpan<double> point, bool tiesAreDraws, Span<int> votes)
        where TDuels : IDuels
    {
        int winner = Unbeaten(ref duels, point, votes.Length);
        if (winner >= 0)
        {
            return new Vote(winner);
        }

        votes.Clear();
        for (int first = 0; first < votes.Length; first++)
        {
            for (int second = first + 1; second < votes.Length; second++)
            {
                votes[duels.FirstWins(first, second, point) ? first : second]++;
            }
        }

        winner = 0;
        for (int label = 1; label < votes.Length; label++)
        {
            winner = votes[label] > votes[winner] ? label : winner;
        }

        return new Vote(winner, tiesAreDraws && votes.Count(votes[winner]) > 1);
    }

    /// <summary>The label or, in a draw, all the tied labels, given the counts that <see cref="Hold"/> left.</summary>
    public int[] Winners(int[] votes)
    {
        int most = votes[Label];
        return IsDraw ? [.. Enumerable.Range(0, votes.Length).Where(label => votes[label] == most)] : [Label];
    }

    /// <summary>
    /// The label that wins all its duels, or -1. A knock-out finds the only candidate, so this takes fewer than two
    /// duels a label. Under one-vs-rest there always is one, unless a score is not a number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Unbeaten<TDuels>(ref TDuels duels, ReadOnlySpan<double> point, int labels)
        where TDuels : IDuels
    {
        int champion = 0,
            deposed = 0;
        for (int challenger = 1; challenger < labels; challenger++)
        {
            if (!duels.FirstWins(champion, challenger, point))
            {
                (champion, deposed) = (challenger, champion);
            }
        }

        // The champion has beaten every later label, and the one that it deposed.
        for (int earlier = 0; earlier < champion; earlier++)
        {
            if (earlier != deposed && duels.FirstWins(earlier, champion, point))
            {
                return -1;
            }
        }

        return champion;
    }
}
