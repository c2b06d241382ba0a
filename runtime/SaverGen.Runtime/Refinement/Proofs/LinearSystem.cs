using SaverGen.Domains;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Voting;

namespace SaverGen.Refinement.Proofs;

/// <summary>A duel's outcome: its margin is positive or, unless it is strict, zero.</summary>
internal readonly record struct Demand(Margin Margin, bool IsStrict);

/// <summary>A linear model's margins over a region, in any arithmetic, and the exact check that demands on them conflict.</summary>
/// <param name="linear">The weights.</param>
/// <param name="outer">The region's ends, which are used when there is no scaler.</param>
/// <param name="scaled">The box around the scaled region, or null when there is no scaler.</param>
internal sealed class LinearSystem(LinearWeights linear, Ends outer, Box? scaled)
{
    public int FeatureCount => linear.FeatureCount;

    public bool IsBounded =>
        scaled is null
            ? Samples.IsWithin(outer.Low, default) && Samples.IsWithin(outer.High, default)
            : Samples.IsWithin(scaled.Centre, default) && Samples.IsWithin(scaled.Radius, default);

    public (T Low, T High) Range<T>(int feature)
        where T : struct, IField<T> =>
        scaled is null
            ? (T.From(outer.Low[feature]), T.From(outer.High[feature]))
            : (
                T.From(scaled.Centre[feature]) - T.From(scaled.Radius[feature]),
                T.From(scaled.Centre[feature]) + T.From(scaled.Radius[feature])
            );

    public T Weight<T>(Margin margin, int feature)
        where T : struct, IField<T> =>
        (margin.Plus < 0 ? default : T.From(linear.Row(margin.Plus)[feature]))
        - (margin.Minus < 0 ? default : T.From(linear.Row(margin.Minus)[feature]));

    public T Bias<T>(Margin margin)
        where T : struct, IField<T> => T.From(At(linear.Biases, margin.Plus)) - T.From(At(linear.Biases, margin.Minus));

    /// <summary>
    /// Whether no point of the region meets all the demands. It is so if a non-negative combination of their margins is
    /// negative throughout, or is never positive and includes a strict demand. Nothing here rounds.
    /// </summary>
    public bool Conflicts(IReadOnlyList<Demand> demands, Rational[] multipliers)
    {
        (Demand Demand, Rational Multiplier)[] used = [.. demands.Zip(multipliers).Where(pair => pair.Second.Sign > 0)];
        Rational greatest = default,
            weightError = default;
        foreach ((Demand demand, Rational multiplier) in used)
        {
            greatest += multiplier * (Bias<Rational>(demand.Margin) + Error(linear.BiasErrors, demand.Margin));
            weightError += multiplier * Error(linear.WeightErrors, demand.Margin);
        }

        for (int j = 0; j < FeatureCount; j++)
        {
            Rational weight = default;
            foreach ((Demand demand, Rational multiplier) in used)
            {
                weight += multiplier * Weight<Rational>(demand.Margin, j);
            }

            (Rational low, Rational high) = Range<Rational>(j);
            greatest += (weight * (weight.Sign > 0 ? high : low)) + (weightError * (low.Abs() + high.Abs()));
        }

        return greatest.Sign < 0 || (greatest.Sign == 0 && used.Any(pair => pair.Demand.IsStrict));
    }

    private static double At(double[] values, int score) => score < 0 ? 0 : values[score];

    private static Rational Error(double[] errors, Margin margin) =>
        Rational.From(At(errors, margin.Plus)) + Rational.From(At(errors, margin.Minus));
}
