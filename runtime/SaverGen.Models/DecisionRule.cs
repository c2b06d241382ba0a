namespace SaverGen.Models;

/// <summary>How scores become a label. Each format's library has its own way with ties.</summary>
/// <param name="Scheme">What the scores stand for.</param>
/// <param name="ZeroGoesToFirst">Whether a pair (i, j) whose score is exactly zero votes for i.</param>
/// <param name="TiesAreDraws">Whether a tied vote is a draw; otherwise the first tied label wins.</param>
internal readonly record struct DecisionRule(Scheme Scheme, bool ZeroGoesToFirst, bool TiesAreDraws)
{
    /// <summary>
    /// Whether a draw is then settled, as scikit-learn's <c>OneVsOneClassifier</c> settles it: for the first of the tied labels with
    /// the greatest confidence, which is the sum of its margins over all the others. To a proof, a tie is still a draw.
    /// </summary>
    public bool ConfidenceBreaksDraws { get; init; }

    /// <summary>Whether a point can be left with no single label.</summary>
    public bool LeavesDraws => TiesAreDraws && !ConfidenceBreaksDraws;

    /// <summary>The largest score wins, and the first of equal ones.</summary>
    public static DecisionRule OneVsRest => new(Scheme.OneVsRest, ZeroGoesToFirst: true, TiesAreDraws: false);
}

/// <summary>What a model's scores stand for.</summary>
internal enum Scheme
{
    /// <summary>A score for each pair i &lt; j, positive for i. Binary and one-class models have one pair.</summary>
    OneVsOne = 0,

    /// <summary>A score for each class.</summary>
    OneVsRest = 1,
}
