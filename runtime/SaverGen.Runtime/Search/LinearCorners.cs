using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Search;

/// <summary>A linear margin is least at a corner of the region: the strongest counterexample for its pair.</summary>
internal sealed class LinearCorners(PreparedModel model)
{
    private readonly LinearWeights _linear = model.Linear!;
    private readonly double[] _corner = new double[model.Header.ColumnCount];
    private readonly double[] _zeros = new double[model.Header.FeatureCount];
    private readonly double[] _plus = new double[model.Header.FeatureCount];
    private readonly double[] _minus = new double[model.Header.FeatureCount];
    private readonly FeatureMap _map = model.Header.Map;
    private readonly double[] _directions = model.Header.Map.IsColumnwise
        ? [.. Enumerable.Range(0, model.Header.FeatureCount).Select(j => (double)model.Header.Map.SourceOf(j).Direction)]
        : [];

    /// <summary>The corner, valid until the next call. A column that the margin ignores stays as near to the sample as the region allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Find(Margin margin, ReadOnlySpan<double> sample, RawBounds inner)
    {
        Span<double> corner = _corner;
        ReadOnlySpan<double> plus = margin.Plus < 0 ? _zeros : _linear.Rows.DenseRow(margin.Plus, _plus);
        ReadOnlySpan<double> minus = margin.Minus < 0 ? _zeros : _linear.Rows.DenseRow(margin.Minus, _minus);
        int j = 0;
        for (; _map.IsColumnwise && j <= corner.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> slope =
                (new Vector<double>(plus[j..]) - new Vector<double>(minus[j..])) * new Vector<double>(_directions, j);
            Vector<double> low = new(inner.Low[j..]),
                high = new(inner.High[j..]);
            Vector<double> nearest = Vector.MinNative(Vector.MaxNative(new Vector<double>(sample[j..]), low), high);
            Vector<double> notLow = Vector.ConditionalSelect(Vector.LessThan(slope, Vector<double>.Zero), high, nearest);
            Vector.ConditionalSelect(Vector.GreaterThan(slope, Vector<double>.Zero), low, notLow).CopyTo(corner[j..]);
        }

        for (; j < corner.Length; j++)
        {
            double slope = _map.IsColumnwise ? (plus[j] - minus[j]) * _directions[j] : SlopeOf(j, plus, minus);
            corner[j] =
                slope > 0 ? inner.Low[j]
                : slope < 0 ? inner.High[j]
                : Math.Clamp(sample[j], inner.Low[j], inner.High[j]);
        }

        return corner;
    }

    private double SlopeOf(int column, ReadOnlySpan<double> plus, ReadOnlySpan<double> minus)
    {
        (int[] features, double[] slopes, _) = _map.SlopesOf(column);
        double slope = 0;
        for (int k = 0; k < features.Length; k++)
        {
            slope += (plus[features[k]] - minus[features[k]]) * slopes[k];
        }

        return slope;
    }
}
