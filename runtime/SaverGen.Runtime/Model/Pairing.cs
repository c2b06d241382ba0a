using System.Runtime.CompilerServices;
using SaverGen.Compiled;

namespace SaverGen.Models;

/// <summary>
/// Relates labels to scores. Both schemes are duels between two labels: under one-vs-rest a duel compares two scores,
/// and the largest score is the one that wins all its duels.
/// </summary>
internal readonly record struct Pairing(int Labels, bool IsOneVsRest, bool ZeroGoesToFirst)
{
    public Pairing(ModelHeader header)
        : this(header.Labels.Length, header.Rule.Scheme == Scheme.OneVsRest, header.Rule.ZeroGoesToFirst) { }

    public int PairCount => Labels * (Labels - 1) / 2;

    public int ScoreCount => IsOneVsRest ? Labels : PairCount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pairing Of<TShape>(in TShape shape)
        where TShape : struct, IModelShape => new(shape.LabelCount, shape.IsOneVsRest, shape.ZeroGoesToFirst);

    /// <summary>The position of a pair, whose <paramref name="first"/> is the lower label.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PairOf(int first, int second) => ((first * ((2 * Labels) - first - 3)) >> 1) + second - 1;

    /// <summary>The inverse of <see cref="PairOf"/>.</summary>
    public (int First, int Second) LabelsOf(int pair)
    {
        int first = 0;
        while (pair > PairOf(first, Labels - 1))
        {
            first++;
        }

        return (first, pair - PairOf(first, 0));
    }

    /// <summary>Whether <paramref name="label"/> beats <paramref name="rival"/> when their margin is exactly zero.</summary>
    public bool WinsAtZero(int label, int rival) => label < rival == ZeroGoesToFirst;

    /// <summary>The margin of a pair's first label over its second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MarginIn(ReadOnlySpan<double> scores, int first, int second) =>
        IsOneVsRest ? scores[first] - scores[second] : scores[PairOf(first, second)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool FirstWins(double margin) => ZeroGoesToFirst ? margin >= 0 : margin > 0;
}
