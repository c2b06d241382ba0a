using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Engines.Narrow;

/// <summary>
/// A score, and a bound on how far both the exact one and <c>Predict</c>'s are from it. The error may be infinite or NaN.
/// </summary>
internal readonly record struct Estimate(double Value, double Error)
{
    public bool HasClearSign => Math.Abs(Value) > Error;

    public static Estimate operator -(Estimate left, Estimate right) => new(left.Value - right.Value, left.Error + right.Error);
}

/// <summary>
/// A cheaper way to a narrow model's scores. <c>Predict</c> goes by it only where it settles a sign, so it changes no label.
/// See docs/soundness.md, "Quick scores".
/// </summary>
internal interface IQuickScores
{
    /// <summary>Does what all scores share at a point, and returns a number that sizes their errors.</summary>
    double Prepare(ReadOnlySpan<double> point, ref QuickRoom room);

    Estimate Score(int score, ReadOnlySpan<double> point, ref QuickRoom room, double prepared);
}

/// <summary>What <see cref="IQuickScores"/> may keep on the caller's stack: a point's features, and its monomials.</summary>
[InlineArray(NarrowModels.MostFeatures + NarrowModels.MostLowerMonomials + Spare)]
internal struct QuickRoom
{
    /// <summary>Lets a vector start at the last feature, and at the last monomial.</summary>
    public const int Spare = 32;

    private double _first;
}

/// <summary>What a vote by quick scores keeps: their room, and the scores that several duels share.</summary>
internal struct QuickMemory
{
    public QuickRoom Room;
    public PerNarrowFeature<Estimate> Kept;
}

/// <summary>For a model that has no cheaper way.</summary>
internal readonly struct NoQuickScores : IQuickScores
{
    public double Prepare(ReadOnlySpan<double> point, ref QuickRoom room) => 0;

    public Estimate Score(int score, ReadOnlySpan<double> point, ref QuickRoom room, double prepared) =>
        new(0, double.PositiveInfinity);
}
