using SaverGen.Bounds;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>The requirement that a goal's value is positive or, unless the demand is strict, zero.</summary>
internal readonly record struct Demand(Goal Goal, bool IsStrict);

/// <summary>
/// Demands on a linear model over a region, in any arithmetic, and the exact check that they conflict. Its variables are the features
/// that they use. Where the region is not aligned those only take up its errors, and each symbol's noise follows them.
/// </summary>
internal sealed class LinearSystem
{
    private readonly LinearWeights _linear;
    private readonly Region _region;
    private readonly FeatureRegion _shape;
    private readonly Demand[] _demands;
    private readonly int[] _features;

    // For each score in a demand: its weight on each variable, and the most that rounding those on the noise can move it.
    private readonly Dictionary<int, (double[] Weights, double Error)> _scores;

    // Under the identity map the region's own ends serve, with no rounding term, so that ties can be decided.
    private readonly bool _usesEnds;

    public LinearSystem(PreparedModel model, Region region, IEnumerable<Demand> demands)
    {
        (_linear, _region, _shape, _demands, _usesEnds) = (
            model.Linear!,
            region,
            region.Features,
            [.. demands],
            model.Header.Map.IsIdentity
        );
        int[] scores = [.. _demands.SelectMany(demand => demand.Goal.Terms.ToArray()).Select(term => term.Score).Distinct()];
        _features = UsedFeatures(scores);
        _scores = scores.ToDictionary(score => score, WeightsOf);
    }

    public IReadOnlyList<Demand> Demands => _demands.AsReadOnly();

    public int VariableCount => _features.Length + (_shape.IsAligned ? 0 : _shape.Widths.Length);

    /// <summary>Whether a weight on the noise overflowed, which leaves nothing to solve.</summary>
    public bool Overflows =>
        !_shape.IsAligned && !_scores.Values.All(score => Samples.IsWithin([.. score.Weights, score.Error], default));

    public static bool IsBounded(PreparedModel model, Region region) =>
        model.Header.Map.IsIdentity
            ? Samples.IsWithin(region.Outer.Low, default) && Samples.IsWithin(region.Outer.High, default)
            : Samples.IsWithin(region.Features.Centre, default) && Samples.IsWithin(region.Features.Radius, default);

    /// <summary>Writes about the row at which the variables have these values.</summary>
    public void RowAt(ReadOnlySpan<double> values, Span<double> row)
    {
        if (!_shape.IsAligned)
        {
            _region.RowAt(values[_features.Length..], row);
            return;
        }

        double[] features = [.. _shape.Centre];
        for (int variable = 0; variable < values.Length; variable++)
        {
            features[_features[variable]] = values[variable];
        }

        _region.RowWith(features, row);
    }

    public (T Low, T High) Range<T>(int variable)
        where T : struct, IField<T>
    {
        if (variable >= _features.Length)
        {
            return (T.From(-1), T.From(1));
        }

        int j = _features[variable];
        if (_usesEnds)
        {
            return (T.From(_region.Outer.Low[j]), T.From(_region.Outer.High[j]));
        }

        (T centre, T radius) =
            (T.From(_shape.Centre[j]), T.From(_shape.IsAligned ? _shape.Radius[j] : /* term: exact-errors */ _shape.Errors[j]));
        return (centre - radius, centre + radius);
    }

    /// <summary>A demand's weight on each variable.</summary>
    public T[] Weights<T>(int demand)
        where T : struct, IField<T>
    {
        T[] sums = new T[VariableCount];
        foreach ((int score, double weight) in _demands[demand].Goal.Terms)
        {
            double[] own = _scores[score].Weights;
            for (int variable = 0; variable < sums.Length; variable++)
            {
                sums[variable] += Product<T>(weight, own[variable]);
            }
        }

        return sums;
    }

    public T Bias<T>(int demand)
        where T : struct, IField<T>
    {
        T sum = T.From(_demands[demand].Goal.Offset);
        foreach ((int score, double weight) in _demands[demand].Goal.Terms)
        {
            sum += Product<T>(weight, _linear.Biases[score]);
        }

        return sum;
    }

    /// <summary>
    /// Whether no point of the region meets all the demands. It is so if a non-negative combination of their goals is
    /// negative throughout, or is never positive and includes a strict demand. Nothing here rounds.
    /// </summary>
    public bool Conflicts(Rational[] multipliers)
    {
        int[] used = [.. Enumerable.Range(0, Math.Min(_demands.Length, multipliers.Length)).Where(k => multipliers[k].Sign > 0)];
        Rational[] weights = new Rational[VariableCount];
        (Rational greatest, Rational weightError) = (default, default);
        foreach (int k in used)
        {
            greatest += multipliers[k] * Bias<Rational>(k);
            foreach (ScoreTerm term in _demands[k].Goal.Terms)
            {
                greatest +=
                    multipliers[k]
                    * (
                        Rational.From(/* term: exact-bias */ _linear.BiasErrors[term.Score]) + Rational.From(_scores[term.Score].Error)
                    );
                weightError += multipliers[k] * Rational.From(/* term: exact-weights */ _linear.WeightErrors[term.Score]);
            }

            weights = [.. weights.Zip(Weights<Rational>(k), (sum, own) => sum + (multipliers[k] * own))];
        }

        for (int j = 0; j < weights.Length; j++)
        {
            (Rational low, Rational high) = Range<Rational>(j);
            greatest += weights[j] * (weights[j].Sign > 0 ? high : low);
            if (j < _features.Length)
            {
                Rational moved = _shape.IsAligned ? default : Rational.From(_shape.Radius[_features[j]]);
                greatest += weightError * (low.Abs() + high.Abs() + moved);
            }
        }

        return greatest.Sign < 0 || (greatest.Sign == 0 && used.Any(k => _demands[k].IsStrict));
    }

    // Multiplying by 1 or -1 is exact in doubles, and far cheaper than in fractions.
    private static T Product<T>(double weight, double value)
        where T : struct, IField<T> => Math.Abs(weight) == 1 ? T.From(weight * value) : T.From(weight) * T.From(value);

    private int[] UsedFeatures(int[] scores) =>
        scores.Any(score => _linear.Row(score).Features.Length == _linear.FeatureCount)
            ? [.. Enumerable.Range(0, _linear.FeatureCount)]
            : [.. scores.SelectMany(score => _linear.Row(score).Features.ToArray()).Distinct().Order()];

    private (double[] Weights, double Error) WeightsOf(int score)
    {
        WeightRow row = _linear.Row(score);
        double[] weights = new double[VariableCount];
        for (int variable = 0, entry = 0; entry < row.Features.Length; variable++)
        {
            weights[variable] = _features[variable] == row.Features[entry] ? row.Weights[entry++] : 0;
        }

        if (_shape.IsAligned)
        {
            return (weights, 0);
        }

        double[] dense = new double[_linear.FeatureCount];
        _linear.WriteSlopes(Goal.OfScore(score), dense);
        _shape.SlopesInNoise(dense, weights.AsSpan(_features.Length));
        return (
            weights,
            (/* term: exact-sums */ _shape.OfSums * BoxReach.Of(dense, _shape.Radius)) + /* term: exact-underflow */ _shape.Underflow
        );
    }
}
