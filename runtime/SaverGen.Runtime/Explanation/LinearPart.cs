using System.Runtime.Intrinsics;
using SaverGen.Kernels;
using SaverGen.Models;

namespace SaverGen.Explanation;

/// <summary>
/// The linear part of a margin's reduced affine form over a region: each kernel is replaced by its chord over the range that its
/// argument has there. Over a single row it is the gradient. See docs/importance.md.
/// </summary>
internal sealed class LinearPart
{
    // Over a range narrower than this share of the argument, a chord's slope is mostly rounding, and the tangent's serves.
    private const double NarrowestChord = 1e-6;

    private readonly FeatureMap _map;
    private readonly FeatureSpread _spread;
    private readonly double[] _gradient;

    // What the margin gains for each unit of squared distance from the centre. Only a radial kernel has any.
    private double _perSquaredShift;

    public LinearPart(PreparedModel model, Goal goal, FeatureSpread spread, CancellationToken cancellation = default)
    {
        (_map, _spread, _gradient) = (model.Header.Map, spread, new double[spread.Centre.Length]);
        foreach ((int score, double weight) in goal.Terms)
        {
            AddScore(model, score, weight, cancellation);
        }
    }

    /// <summary>The rise of the margin when a column's number rises by one.</summary>
    public double SlopeOf(int column) => FeatureSpread.Dot(_map.SlopesOf(column), _gradient);

    /// <summary>The rise of the margin when a change of category shifts the features.</summary>
    public double RiseOver(FeatureShift shift) =>
        FeatureSpread.Dot(shift, _gradient) + (_perSquaredShift * FeatureSpread.SquaredLength(shift));

    private static double ChordSlope(Curve curve, double low, double high)
    {
        double middle = (0.5 * low) + (0.5 * high);
        Derivatives at = curve.At(Vector256.Create(low, high, middle, middle));
        return high - low > NarrowestChord * Math.Abs(middle) && high - low > NarrowestChord * NarrowestChord
            ? (at.Value[1] - at.Value[0]) / (high - low)
            : at.Slope[2];
    }

    private void AddScore(PreparedModel model, int score, double scale, CancellationToken cancellation)
    {
        if (model.Linear is { } linear)
        {
            WeightRow row = linear.Row(score);
            Add(row.Features, row.Weights, scale);
            return;
        }

        (SparseMatrix vectors, SparseMatrix coefficients) = (model.Dual!.Vectors.Matrix, model.Dual.Coefficients);
        Curve curve = new(model.Header.Kernel);
        ArgumentRanges ranges = new(curve, _spread);
        double total = 0;
        for (int term = coefficients.RowStarts[score]; term < coefficients.RowStarts[score + 1]; term++)
        {
            cancellation.ThrowIfCancellationRequested();
            int vector = coefficients.Columns[term];
            (double low, double high) = ranges.Of(vectors.ColumnsOf(vector), vectors.ValuesOf(vector));
            double weight = scale * coefficients.Values[term] * ChordSlope(curve, low, high) * curve.Scale;
            Add(vectors.ColumnsOf(vector), vectors.ValuesOf(vector), weight);
            total += weight;
        }

        if (curve.IsRadial)
        {
            _perSquaredShift -= 0.5 * total;
            for (int j = 0; j < _gradient.Length; j++)
            {
                _gradient[j] -= total * _spread.Centre[j];
            }
        }
    }

    private void Add(ReadOnlySpan<int> features, ReadOnlySpan<double> values, double factor)
    {
        for (int k = 0; k < features.Length; k++)
        {
            _gradient[features[k]] += factor * values[k];
        }
    }
}
