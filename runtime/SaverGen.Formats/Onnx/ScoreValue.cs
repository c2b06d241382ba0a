using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>What is known of one column of a tensor between the scores and the label, in exact arithmetic.</summary>
internal abstract record ScoreValue
{
    /// <summary>Whether single precision holds it for all but enormous scores, which is not so of an exponential.</summary>
    public virtual bool IsFinite => false;

    public virtual bool IsPositive => false;

    /// <summary>The scores of which it is the sum, if it is known to be one.</summary>
    public virtual Score[]? Addends => null;

    /// <summary>The value times a factor, plus a term. Null if that is of no use.</summary>
    public ScoreValue? Affine(double factor, double term) => factor == 1 && term == 0 ? this : Changed(factor, term);

    protected virtual ScoreValue? Changed(double factor, double term) => null;
}

/// <summary>The same number for every sample. A truth is 0 or 1.</summary>
internal sealed record ConstantValue(double Number) : ScoreValue
{
    protected override ScoreValue? Changed(double factor, double term) => new ConstantValue((Number * factor) + term);
}

/// <summary>Functions that never fall.</summary>
internal enum Curve
{
    Line,
    Exp,
    Sigmoid,

    /// <summary>The nearest number from -1 to 1.</summary>
    Clamp,
}

/// <summary><c>(Height * Curve(Score) + Level) / Divisor</c>. On a line, the score itself takes every affine change.</summary>
internal sealed record CurveValue(
    Score Score,
    Curve Curve = Curve.Line,
    double Height = 1,
    double Level = 0,
    OpaqueValue? Divisor = null
) : ScoreValue
{
    public override bool IsFinite => Curve != Curve.Exp && Divisor is null;

    public override bool IsPositive => this is { Curve: Curve.Sigmoid, Height: > 0, Level: >= 0 };

    public override Score[]? Addends => Curve == Curve.Line ? [Score] : null;

    /// <summary>Whether both are the same rising function of their scores, so that they rank as their scores do.</summary>
    public bool RisesLike(CurveValue other) =>
        Height > 0
        && double.IsFinite(Height + Level)
        && (Curve, Height, Level) == (other.Curve, other.Height, other.Level)
        && ReferenceEquals(Divisor, other.Divisor);

    protected override ScoreValue? Changed(double factor, double term)
    {
        (double height, double level) = (Height * factor, (Level * factor) + term);

        // sigmoid(t) = 1 - sigmoid(-t) and clamp(t) = -clamp(-t), so a falling curve is a rising one of the negated score.
        return Curve switch
        {
            _ when Divisor is not null => null,
            Curve.Line => this with { Score = Score.Affine(factor, term) },
            Curve.Sigmoid when height < 0 => new CurveValue(Score.Negated, Curve, -height, level + height),
            Curve.Clamp when height < 0 => new CurveValue(Score.Negated, Curve, -height, level),
            _ => this with { Height = height, Level = level },
        };
    }
}

/// <summary>A finite number of which at most the sign is known. It may divide all scores alike, or break a tie.</summary>
/// <param name="Refusal">Why no label can rest on it.</param>
/// <param name="IsPositive">Whether it is known to be above zero.</param>
/// <param name="Addends">The scores of which it is the sum, if that is known.</param>
internal sealed record OpaqueValue(Func<SvmFormatException> Refusal, bool IsPositive = false, Score[]? Addends = null) : ScoreValue
{
    public override bool IsFinite => true;

    public override bool IsPositive { get; } = IsPositive;

    public override Score[]? Addends { get; } = Addends;

    protected override ScoreValue? Changed(double factor, double term) => (factor, term) is (-1, 0) ? new OpaqueValue(Refusal) : null;
}

/// <summary>A number between -1/3 and 1/3, which cannot outweigh a vote. It rises with <paramref name="Confidence"/>.</summary>
internal sealed record TieBreakValue(ScoreValue Confidence) : ScoreValue;

/// <summary><paramref name="Base"/>, plus the weight of each two-class classifier that picks its second class.</summary>
internal sealed record VoteCount((Classifier Voter, double Weight)[] Votes, double Base, TieBreakValue? TieBreak = null) : ScoreValue
{
    protected override ScoreValue? Changed(double factor, double term) =>
        TieBreak is null ? new VoteCount([.. Votes.Select(vote => (vote.Voter, vote.Weight * factor))], (Base * factor) + term) : null;
}
