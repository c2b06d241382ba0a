using System.Runtime.CompilerServices;

namespace SaverGen.Models;

/// <summary>One of a model's scores, and what it is multiplied by.</summary>
internal readonly record struct ScoreTerm(int Score, double Weight);

/// <summary>
/// The part of a goal that no sample changes, as rounded, and the sum of its parts' sizes, which bounds that rounding.
/// </summary>
internal readonly record struct Bias(double Value, double Size);

/// <summary>
/// The unit of proof: that a weighted sum of a model's scores, plus an offset, is positive. It says nothing of labels. A bound on a
/// goal holds that sum of the exact scores, and of those that <c>Predict</c> computes.
/// </summary>
internal sealed class Goal
{
    // A weight's product with a coefficient must not underflow, since a kernel may scale it up.
    private const double SmallestProduct = /* term: smallest-product */ 1e-290;

    // A bound rules out overflow in Predict by the size of its radius, which a weight scales down.
    private const double SmallestWeight = /* term: smallest-weight */ 1e-12;

    private readonly ScoreTerm[] _terms;
    private Goal? _negated;

    private Goal(ScoreTerm[] terms, double offset) => (_terms, Offset) = (terms, offset);

    public ReadOnlySpan<ScoreTerm> Terms => _terms;

    public double Offset { get; }

    /// <summary>
    /// Its place among the model's margins, if it is one or the negation of one. Generated code and some fast paths bound all the
    /// margins at once, and no other goal.
    /// </summary>
    public int? Margin { get; private init; }

    /// <summary>Whether it is the negation of that margin.</summary>
    public bool IsReversed { get; private init; }

    public Goal Negated
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _negated ??= Negate();
    }

    /// <summary>
    /// The most scores in a goal of this model. The rounding terms, and the room for a goal's terms, are sized for it.
    /// </summary>
    public static int MostScores(ModelHeader header) => header.Rule.Scheme == Scheme.OneVsRest ? 2 : 1;

    /// <summary>
    /// Any goal, or null if the bounds' rounding terms would not cover it. Scaling it changes no sign, and may help.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="terms">At most <see cref="MostScores"/>, with weights no larger than 1 and not vanishingly small.</param>
    /// <param name="offset">Any finite number.</param>
    public static Goal? Of(PreparedModel model, ScoreTerm[] terms, double offset) =>
        terms.Length > 0
        && terms.Length <= MostScores(model.Header)
        && double.IsFinite(offset)
        && terms.All(term => Suits(model, term))
            ? new([.. terms], offset)
            : null;

    /// <summary>One score alone, which may also be a margin.</summary>
    public static Goal OfScore(int score, int? margin = null) => new([new(score, 1)], 0) { Margin = margin };

    /// <summary>A margin that is the difference of two scores.</summary>
    public static Goal OfDifference(int plus, int minus, int margin) => new([new(plus, 1), new(minus, -1)], 0) { Margin = margin };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bias BiasFrom(double[] biases)
    {
        (double value, double size) = (Offset, /* term: goal-offset */ Math.Abs(Offset));
        foreach ((int score, double weight) in _terms)
        {
            (value, size) = (value + (weight * biases[score]), size + Math.Abs(biases[score]));
        }

        return new(value, size);
    }

    /// <summary>Its value, given every score.</summary>
    public double ValueAt(double[] scores) => BiasFrom(scores).Value;

    /// <summary>
    /// The sum over its scores of something that is not negative, such as a norm or an error, each times its weight's size.
    /// </summary>
    public double Total(double[] sizes)
    {
        double total = 0;
        foreach ((int score, double weight) in _terms)
        {
            total += Math.Abs(weight) * sizes[score];
        }

        return total;
    }

    private static bool Suits(PreparedModel model, ScoreTerm term) =>
        (uint)term.Score < model.Header.ScoreCount
        && Math.Abs(term.Weight) is double size
        && size >= SmallestWeight
        && size <= /* term: largest-weight */ 1
        && (
            size == 1
            || model.Dual?.Coefficients.ValuesOf(term.Score).ToArray().All(w => size * Math.Abs(w) >= SmallestProduct) != false
        );

    private Goal Negate() =>
        new(Array.ConvertAll(_terms, term => term with { Weight = -term.Weight }), -Offset)
        {
            Margin = Margin,
            IsReversed = !IsReversed,
            _negated = this,
        };
}
