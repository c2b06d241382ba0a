using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>What operators make of score values. Each method refuses a result that could not lead to an SVM's label.</summary>
internal static class ScoreArithmetic
{
    public static ScoreValue Add(OnnxNode node, ScoreValue left, ScoreValue right) =>
        (left, right) switch
        {
            (_, ConstantValue term) => left.Affine(1, term.Number),
            (ConstantValue term, _) => right.Affine(1, term.Number),
            (VoteCount { TieBreak: null } count, TieBreakValue tieBreak) => count with { TieBreak = tieBreak },
            (VoteCount { TieBreak: null } one, VoteCount { TieBreak: null } other) =>
                new VoteCount([.. one.Votes, .. other.Votes], one.Base + other.Base),
            ({ IsFinite: true }, { IsFinite: true }) => new OpaqueValue(
                () =>
                    node.Refuse(
                        $"adds up several scores, as an ensemble does, so the label is no single SVM's.",
                        Advice.CalibrateOnce
                    ),
                left.IsPositive && right.IsPositive,
                (left.Addends, right.Addends) is ({ } some, { } more) && some.Length + more.Length < ModelLimits.Classes
                    ? [.. some, .. more]
                    : null
            ),
            _ => null,
        } ?? throw Refusal(node, left, right);

    public static ScoreValue Multiply(OnnxNode node, ScoreValue left, ScoreValue right) =>
        (left, right) switch
        {
            (_, ConstantValue factor) => left.Affine(factor.Number, 0),
            (ConstantValue factor, _) => right.Affine(factor.Number, 0),
            _ => null,
        } ?? throw Refusal(node, left, right);

    public static ScoreValue Divide(OnnxNode node, ScoreValue left, ScoreValue right) =>
        (left, right) switch
        {
            (_, ConstantValue { Number: not 0 } divisor) => left.Affine(1 / divisor.Number, 0),
            (ConstantValue { Number: 1 }, CurveValue(Score score, Curve.Exp, 1, 1, null)) => new CurveValue(
                score.Negated,
                Curve.Sigmoid
            ),
            (CurveValue { Curve: Curve.Sigmoid, Divisor: null } share, OpaqueValue { IsPositive: true } total) => share with
            {
                Divisor = total,
            },
            _ => null,
        } ?? throw Refusal(node, left, right);

    public static ScoreValue Negate(OnnxNode node, ScoreValue value) => value.Affine(-1, 0) ?? throw Refusal(node, value);

    public static ScoreValue Bend(OnnxNode node, ScoreValue value, Curve curve) =>
        value is CurveValue { Curve: Curve.Line } line ? new CurveValue(line.Score, curve) : throw Refusal(node, value);

    /// <summary>ML.NET clips probabilities at 0, which changes none. The modified Huber loss clips scores to [-1, 1].</summary>
    public static ScoreValue Clip(OnnxNode node, ScoreValue value, double least, double greatest) =>
        value is CurveValue(_, Curve.Sigmoid, 1, 0, null) && least <= 0 && greatest >= 1 ? value
        : (least, greatest) is (-1, 1) ? Bend(node, value, Curve.Clamp)
        : throw Refusal(node, value);

    /// <summary>Converters test a sum of probabilities for zero before they divide by it. The exact sum never is.</summary>
    public static ScoreValue IsNotZero(OnnxNode node, ScoreValue value) =>
        value switch
        {
            ConstantValue constant => new ConstantValue(constant.Number != 0 ? 1 : 0),
            { IsPositive: true } => new ConstantValue(1),
            _ => throw Refusal(node, value),
        };

    public static SvmFormatException Refusal(OnnxNode node, params ScoreValue[] operands) =>
        operands.OfType<OpaqueValue>().FirstOrDefault()?.Refusal()
        ?? node.Refuse($"computes the scores that decide the label, and they are not those of a single SVM.", Advice.ExportClassifier);
}
