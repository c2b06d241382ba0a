using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Votes;

/// <summary>Abstract voting: the duels that have one winner throughout a region, and the labels that they leave possible.</summary>
internal abstract class Tally(ModelHeader header)
{
    private readonly bool _tiesAreDraws = header.Rule.TiesAreDraws;

    public Pairing Pairing { get; } = new(header);

    public int Labels => Pairing.Labels;

    /// <summary>For each pair, what <see cref="Result"/> gives for its first label.</summary>
    protected sbyte[] Results { get; } = new sbyte[new Pairing(header).PairCount];

    protected int[] Wins { get; } = new int[header.Labels.Length];

    protected int[] Losses { get; } = new int[header.Labels.Length];

    /// <summary>The first of the labels with the most certain wins.</summary>
    protected int Leader { get; set; }

    /// <summary>1 if <paramref name="label"/> beats <paramref name="rival"/> everywhere, -1 if it loses everywhere, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Result(int label, int rival) =>
        label < rival ? Results[Pairing.PairOf(label, rival)] : -Results[Pairing.PairOf(rival, label)];

    /// <summary>The same for a pair's first label.</summary>
    public int ResultOf(int pair) => Results[pair];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOpen(int label, int rival) => label != rival && Result(label, rival) == 0;

    /// <summary>Whether the label might win, or share a draw, somewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CanWin(int label) => Pairing.IsOneVsRest ? Losses[label] == 0 : Spare(label, Leader) >= 0;

    /// <summary>Whether every other label is ruled out, so that this one wins outright everywhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    /// <summary>
    /// Whether, everywhere, <paramref name="rival"/> does well enough to deny <paramref name="label"/> an outright win.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Denies(int rival, int label) =>
        Pairing.IsOneVsRest ? Losses[label] > 0 : Wins[rival] >= MostVotes(label) + Handicap(rival, label);

    /// <summary>Whether, everywhere, <paramref name="rival"/> has more votes than <paramref name="label"/>.</summary>
    public bool Outvotes(int rival, int label) => Wins[rival] > MostVotes(label);

    /// <summary>
    /// By how many votes <paramref name="rival"/> could, at best, exceed what it needs to deny <paramref name="label"/>.
    /// It is negative when the rival cannot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Spare(int rival, int label) => MostVotes(rival) - Wins[label] - Handicap(rival, label);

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

    private int MostVotes(int label) => Labels - 1 - Losses[label];
}
