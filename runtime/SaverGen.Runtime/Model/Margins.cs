using System.Runtime.CompilerServices;

namespace SaverGen.Models;

/// <summary>
/// The goals that decide a model's duels. A pair's margin is positive where its first label wins: it is the pair's score or, under
/// one-vs-rest, the difference of the two labels' scores.
/// </summary>
internal sealed class Margins
{
    // Up to this many are made in advance, so that a proof allocates nothing. More would cost a model of many labels its memory.
    private const int MostKept = 2048;

    private readonly Goal[]? _kept;

    public Margins(ModelHeader header)
    {
        Pairing = new(header);
        Unanimous = new(Pairing);
        _kept = Pairing.PairCount <= MostKept ? new Goal[Pairing.PairCount] : null;
        for (int pair = 0; pair < _kept?.Length; pair++)
        {
            _kept[pair] = Create(pair).Negated.Negated;
        }
    }

    public Pairing Pairing { get; }

    public UnanimousWinner Unanimous { get; }

    public Goal this[int pair] => _kept is null ? Create(pair) : _kept[pair];

    /// <summary>The goal that <paramref name="winner"/> beats <paramref name="loser"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Goal Of(int winner, int loser) =>
        winner < loser ? this[Pairing.PairOf(winner, loser)] : this[Pairing.PairOf(loser, winner)].Negated;

    public Goal OfScore(int score) => Pairing.IsOneVsRest ? Goal.OfScore(score) : this[score];

    /// <summary>The labels of a goal that <see cref="Of"/> gave.</summary>
    public (int Winner, int Loser) DuelOf(Goal goal)
    {
        (int first, int second) = Pairing.LabelsOf(goal.Margin ?? throw new ArgumentException("It is no margin.", nameof(goal)));
        return goal.IsReversed ? (second, first) : (first, second);
    }

    private Goal Create(int pair) =>
        Pairing.IsOneVsRest && Pairing.LabelsOf(pair) is var (first, second)
            ? Goal.OfDifference(first, second, pair)
            : Goal.OfScore(pair, pair);
}
