using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>The requirement that a duel goes one way: its margin is positive or, unless the demand is strict, zero.</summary>
internal readonly record struct Demand(Margin Margin, bool IsStrict);

/// <summary>A linear model's margins over a region, in any arithmetic, and the exact check that demands on them conflict.</summary>
internal sealed class LinearSystem(PreparedModel model, Region region)
{
    private readonly LinearWeights _linear = model.Linear!;

    // Under the identity map the region's own ends serve, with no rounding term, so that ties can be decided.
    private readonly bool _usesEnds = model.Header.Map.IsIdentity;

    public int FeatureCount => _linear.FeatureCount;

    public bool IsBounded =>
        _usesEnds
            ? Samples.IsWithin(region.Outer.Low, default) && Samples.IsWithin(region.Outer.High, default)
            : Samples.IsWithin(region.Box.Centre, default) && Samples.IsWithin(region.Box.Radius, default);

    public (T Low, T High) Range<T>(int feature)
        where T : struct, IField<T> =>
        _usesEnds
            ? (T.From(region.Outer.Low[feature]), T.From(region.Outer.High[feature]))
            : (
                T.From(region.Box.Centre[feature]) - T.From(region.Box.Radius[feature]),
                T.From(region.Box.Centre[feature]) + T.From(region.Box.Radius[feature])
            );

    public T Weight<T>(Margin margin, int feature)
        where T : struct, IField<T> =>
        (margin.Plus < 0 ? default : T.From(_linear.Row(margin.Plus)[feature]))
        - (margin.Minus < 0 ? default : T.From(_linear.Row(margin.Minus)[feature]));

    public T Bias<T>(Margin margin)
        where T : struct, IField<T> => T.From(At(_linear.Biases, margin.Plus)) - T.From(At(_linear.Biases, margin.Minus));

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
            greatest += multiplier * (Bias<Rational>(demand.Margin) + Error(_linear.BiasErrors, demand.Margin));
            weightError += multiplier * Error(_linear.WeightErrors, demand.Margin);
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
