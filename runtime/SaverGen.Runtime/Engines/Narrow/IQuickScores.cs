using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Models;

namespace SaverGen.Engines.Narrow;

/// <summary>
/// A cheaper way to a narrow model's scores. <c>Predict</c> goes by it only where it settles a sign, so it changes no label.
/// See docs/derivations.md, "Quick scores".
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

/// <summary>For a model that has no cheaper way.</summary>
internal readonly struct NoQuickScores : IQuickScores
{
    public double Prepare(ReadOnlySpan<double> point, ref QuickRoom room) => 0;

    public Estimate Score(int score, ReadOnlySpan<double> point, ref QuickRoom room, double prepared) => Estimate.Unknown;
}
