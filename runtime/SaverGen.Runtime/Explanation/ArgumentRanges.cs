using SaverGen.Kernels;
using SaverGen.Models;

namespace SaverGen.Explanation;

/// <summary>Estimates the range of each support vector's kernel argument over a region.</summary>
internal sealed class ArgumentRanges
{
    private readonly Curve _curve;
    private readonly FeatureSpread _spread;
    private readonly CategoryRange[] _categories;

    // The vector that a shift is multiplied by: the support vector s, or s - c for a radial kernel. It is kept for s = 0.
    private readonly double[] _pull;

    // A radial kernel's sums for s = 0, from which a sparse vector differs in few terms.
    private readonly double _squaredCentre;
    private readonly double _reachOfCentre;

    public ArgumentRanges(Curve curve, FeatureSpread spread)
    {
        (_curve, _spread, _pull) = (curve, spread, new double[spread.Centre.Length]);
        _categories = Array.ConvertAll(spread.Categories, shifts => new CategoryRange(shifts, curve.IsRadial ? spread.Centre : null));
        for (int j = 0; curve.IsRadial && j < _pull.Length; j++)
        {
            _pull[j] = -spread.Centre[j];
            _squaredCentre += _pull[j] * _pull[j];
            _reachOfCentre += Math.Abs(_pull[j]) * spread.Radius[j];
        }
    }

    public (double Low, double High) Of(ReadOnlySpan<int> features, ReadOnlySpan<double> values)
    {
        (double[] centre, double[] radius, bool isRadial) = (_spread.Centre, _spread.Radius, _curve.IsRadial);
        (double sum, double reach, double replacedSquares, double replacedReach) = (0, 0, 0, 0);
        for (int k = 0; k < features.Length; k++)
        {
            int j = features[k];
            replacedSquares += _pull[j] * _pull[j];
            replacedReach += Math.Abs(_pull[j]) * radius[j];
            _pull[j] += values[k];
            sum += _pull[j] * (isRadial ? _pull[j] : centre[j]);
            reach += Math.Abs(_pull[j]) * radius[j];
        }

        sum += _squaredCentre - replacedSquares;
        reach += _reachOfCentre - replacedReach;
        foreach ((FeatureShift slopes, double columnRadius) in _spread.Directions)
        {
            reach += Math.Abs(FeatureSpread.Dot(slopes, _pull)) * columnRadius;
        }

        // |s - c - d|^2 = |s - c|^2 - 2 (s - c).d + |d|^2
        (double least, double most) =
            isRadial ? (sum - (2 * reach), sum + (2 * reach) + _spread.SquaredRadius) : (sum - reach, sum + reach);
        foreach (CategoryRange categories in _categories)
        {
            (double fall, double rise) = categories.For(features, values);
            (least, most) = (least + fall, most + rise);
        }

        foreach (int j in features)
        {
            _pull[j] = isRadial ? -centre[j] : 0;
        }

        (double first, double second) = (_curve.Argument(isRadial ? Math.Max(least, 0) : least), _curve.Argument(most));
        return (Math.Min(first, second), Math.Max(first, second));
    }
}
