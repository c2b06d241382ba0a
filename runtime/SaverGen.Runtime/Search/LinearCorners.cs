using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Search;

/// <summary>A linear goal is least at a corner of the region, which is its strongest counterexample.</summary>
internal sealed class LinearCorners(PreparedModel model)
{
    private readonly LinearWeights _linear = model.Linear!;
    private readonly Aligned<double> _corner = new(model.Header.ColumnCount);
    private readonly double[] _room = new double[model.Header.FeatureCount];
    private readonly FeatureMap _map = model.Header.Map;
    private readonly double[] _directions = model.Header.Map.IsColumnwise
        ? [.. Enumerable.Range(0, model.Header.FeatureCount).Select(j => (double)model.Header.Map.SourceOf(j).Direction)]
        : [];

    /// <summary>
    /// The corner, valid until the next call. A column that the goal ignores stays as near to the sample as the region allows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Find(Goal goal, ReadOnlySpan<double> sample, RawBounds inner)
    {
        Span<double> corner = _corner.Span;
        ReadOnlySpan<double> slopes = _linear.SlopesOf(goal, _room, out double factor);
        int j =
            !_map.IsColumnwise ? 0
            : Vector512.IsHardwareAccelerated && corner.Length >= WideLanes<double>.Count
                ? FindInVectors<WideLanes<double>>(slopes, factor, sample, inner)
            : FindInVectors<PortableLanes<double>>(slopes, factor, sample, inner);
        for (; j < corner.Length; j++)
        {
            double slope = factor * (_map.IsColumnwise ? slopes[j] * _directions[j] : SlopeOf(j, slopes));
            corner[j] =
                slope > 0 ? inner.Low[j]
                : slope < 0 ? inner.High[j]
                : Math.Clamp(sample[j], inner.Low[j], inner.High[j]);
        }

        return corner;
    }

    /// <summary>Writes the columns that fill whole vectors, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindInVectors<TLanes>(ReadOnlySpan<double> byFeature, double factor, ReadOnlySpan<double> sample, RawBounds inner)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        int count = _corner.Span.Length & -TLanes.Count;
        ref double slopes = ref Start(byFeature, count),
            directions = ref Start(_directions, count),
            cells = ref Start(sample, count),
            lows = ref Start(inner.Low, count),
            highs = ref Start(inner.High, count),
            corner = ref Start(_corner.Span, count);
        for (nint j = 0; j < count; j += TLanes.Count)
        {
            TLanes slope = TLanes.Load(ref slopes, j) * TLanes.Load(ref directions, j) * TLanes.Broadcast(factor),
                low = TLanes.Load(ref lows, j),
                high = TLanes.Load(ref highs, j),
                nearest = TLanes.Min(TLanes.Max(TLanes.Load(ref cells, j), low), high);
            TLanes.Store(TLanes.IfLess(default, slope, low, TLanes.IfLess(slope, default, high, nearest)), ref corner, j);
        }

        return count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static ref double Start(ReadOnlySpan<double> values, int count) => ref MemoryMarshal.GetReference(values[..count]);
    }

    private double SlopeOf(int column, ReadOnlySpan<double> byFeature)
    {
        (int[] features, double[] slopes, _) = _map.SlopesOf(column);
        double slope = 0;
        for (int k = 0; k < features.Length; k++)
        {
            slope += byFeature[features[k]] * slopes[k];
        }

        return slope;
    }
}
