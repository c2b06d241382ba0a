using System.Runtime.CompilerServices;
using SaverGen.Compiled;

namespace SaverGen.Models;

/// <summary>
/// What decides a duel by its sign: score number <paramref name="Plus"/> minus score number <paramref name="Minus"/>.
/// A side that is -1 is left out.
/// </summary>
internal readonly record struct Margin(int Plus, int Minus = -1)
{
    public Margin Negated => new(Minus, Plus);
}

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

    /// <summary>The pair that has this margin or, if reversed, its negation. A lone one-vs-rest score has the pair -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Pair, bool IsReversed) PairOf(Margin margin)
    {
        (int lesser, int greater) = (Math.Min(margin.Plus, margin.Minus), Math.Max(margin.Plus, margin.Minus));
        return !IsOneVsRest ? (greater, margin.Plus < 0) : (lesser < 0 ? -1 : PairOf(lesser, greater), margin.Plus > margin.Minus);
    }

    /// <summary>What is positive where <paramref name="label"/> beats <paramref name="rival"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Margin MarginOf(int label, int rival) =>
        IsOneVsRest ? new Margin(label, rival)
        : label < rival ? new Margin(PairOf(label, rival))
        : new Margin(-1, PairOf(rival, label));

    /// <summary>Whether <paramref name="label"/> beats <paramref name="rival"/> when their margin is exactly zero.</summary>
    public bool WinsAtZero(int label, int rival) => label < rival == ZeroGoesToFirst;

    /// <summary>The margin of a pair's first label over its second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MarginIn(ReadOnlySpan<double> scores, int first, int second) =>
        IsOneVsRest ? scores[first] - scores[second] : scores[PairOf(first, second)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool FirstWins(double margin) => ZeroGoesToFirst ? margin >= 0 : margin > 0;
}
