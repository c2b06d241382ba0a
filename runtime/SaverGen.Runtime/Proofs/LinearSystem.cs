using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>The requirement that a duel goes one way: its margin is positive or, unless the demand is strict, zero.</summary>
internal readonly record struct Demand(Margin Margin, bool IsStrict);

/// <summary>
/// Demands on a linear model's margins over a region, in any arithmetic, and the exact check that they conflict. Its variables
/// are the features that those margins use. With a zonotope those only take up its errors, and each column's noise follows them.
/// </summary>
internal sealed class LinearSystem
{
    private readonly LinearWeights _linear;
    private readonly Region _region;
    private readonly Demand[] _demands;
    private readonly int[] _features;
    private readonly Zonotope? _zonotope;
    private readonly double[] _projectionErrors;
    private readonly (double[] Plus, double[] Minus)[] _weights;

    // Under the identity map the region's own ends serve, with no rounding term, so that ties can be decided.
    private readonly bool _usesEnds;

    public LinearSystem(PreparedModel model, Region region, IEnumerable<Demand> demands)
    {
        (_linear, _region, _demands, _usesEnds) = (model.Linear!, region, [.. demands], model.Header.Map.IsIdentity);
        (_features, _zonotope) = (UsedFeatures(), region.Box.Zonotope);
        _weights = Array.ConvertAll(_demands, demand => (WeightsOf(demand.Margin.Plus), WeightsOf(demand.Margin.Minus)));
        _projectionErrors =
            Array.ConvertAll(_demands, demand => ProjectionError(demand.Margin.Plus) + ProjectionError(demand.Margin.Minus));
    }

    public IReadOnlyList<Demand> Demands => _demands.AsReadOnly();

    public int VariableCount => _features.Length + (_zonotope?.Reaches.Length ?? 0);

    public static bool IsBounded(PreparedModel model, Region region) =>
        model.Header.Map.IsIdentity
            ? Samples.IsWithin(region.Outer.Low, default) && Samples.IsWithin(region.Outer.High, default)
            : Samples.IsWithin(region.Box.Centre, default) && Samples.IsWithin(region.Box.Radius, default);

    /// <summary>Whether a projected weight overflowed, which leaves nothing to solve.</summary>
    public bool Overflows =>
        _zonotope is not null
        && !(Samples.IsWithin(_projectionErrors, default) && _weights.All(w => Samples.IsWithin([.. w.Plus, .. w.Minus], default)));

    /// <summary>Writes about the row at which the variables have these values.</summary>
    public void RowAt(ReadOnlySpan<double> values, Span<double> row)
    {
        if (_zonotope is not null)
        {
            _region.RowAt(values[_features.Length..], row);
            return;
        }

        double[] features = [.. _region.Box.Centre];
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

        (T centre, T radius) = (
            T.From(_region.Box.Centre[j]),
            T.From(_zonotope is null ? _region.Box.Radius[j] : _zonotope.Errors[j])
        );
        return (centre - radius, centre + radius);
    }

    public T Weight<T>(int demand, int variable)
        where T : struct, IField<T>
    {
        (double[] plus, double[] minus) = _weights[demand];
        return (plus.Length == 0 ? default : T.From(plus[variable])) - (minus.Length == 0 ? default : T.From(minus[variable]));
    }

    public T Bias<T>(int demand)
        where T : struct, IField<T> =>
        T.From(At(_linear.Biases, _demands[demand].Margin.Plus)) - T.From(At(_linear.Biases, _demands[demand].Margin.Minus));

    /// <summary>
    /// Whether no point of the region meets all the demands. It is so if a non-negative combination of their margins is
    /// negative throughout, or is never positive and includes a strict demand. Nothing here rounds.
    /// </summary>
    public bool Conflicts(Rational[] multipliers)
    {
        int[] used = [.. Enumerable.Range(0, Math.Min(_demands.Length, multipliers.Length)).Where(k => multipliers[k].Sign > 0)];
        Rational greatest = default,
            weightError = default;
        foreach (int k in used)
        {
            greatest += multipliers[k] * (Bias<Rational>(k) + Error(_linear.BiasErrors, _demands[k].Margin));
            greatest += multipliers[k] * Rational.From(_projectionErrors[k]);
            weightError += multipliers[k] * Error(_linear.WeightErrors, _demands[k].Margin);
        }

        for (int j = 0; j < VariableCount; j++)
        {
            Rational weight = default;
            foreach (int k in used)
            {
                weight += multipliers[k] * Weight<Rational>(k, j);
            }

            (Rational low, Rational high) = Range<Rational>(j);
            greatest += weight * (weight.Sign > 0 ? high : low);
            if (j < _features.Length)
            {
                Rational moved = _zonotope is null ? default : Rational.From(_region.Box.Radius[_features[j]]);
                greatest += weightError * (low.Abs() + high.Abs() + moved);
            }
        }

        return greatest.Sign < 0 || (greatest.Sign == 0 && used.Any(k => _demands[k].IsStrict));
    }

    private static double At(double[] values, int score) => score < 0 ? 0 : values[score];

    private static Rational Error(double[] errors, Margin margin) =>
        Rational.From(At(errors, margin.Plus)) + Rational.From(At(errors, margin.Minus));

    private int[] UsedFeatures()
    {
        HashSet<int> used = [];
        foreach (int score in _demands.SelectMany(demand => new[] { demand.Margin.Plus, demand.Margin.Minus }))
        {
            ReadOnlySpan<int> features = _linear.Row(score).Features;
            if (features.Length == _linear.FeatureCount)
            {
                return features.ToArray();
            }

            used.UnionWith(features.ToArray());
        }

        return [.. used.Order()];
    }

    /// <summary>A score's weight for each variable, or none for the score -1.</summary>
    private double[] WeightsOf(int score)
    {
        WeightRow row = _linear.Row(score);
        double[] weights = new double[score < 0 ? 0 : VariableCount];
        for (int variable = 0, entry = 0; entry < row.Features.Length; variable++)
        {
            weights[variable] = _features[variable] == row.Features[entry] ? row.Weights[entry++] : 0;
        }

        if (_zonotope is not null && score >= 0)
        {
            _region.Box.SlopesInNoise(Dense(row), weights.AsSpan(_features.Length));
        }

        return weights;
    }

    /// <summary>The most that rounding a score's weights on the noise can move it.</summary>
    private double ProjectionError(int score) =>
        _zonotope is null || score < 0
            ? 0
            : (_zonotope.OfSums * Box.Reach(Dense(_linear.Row(score)), _region.Box.Radius)) + Zonotope.Underflow;

    private double[] Dense(WeightRow row)
    {
        double[] weights = new double[_linear.FeatureCount];
        for (int entry = 0; entry < row.Features.Length; entry++)
        {
            weights[row.Features[entry]] = row.Weights[entry];
        }

        return weights;
    }
}
