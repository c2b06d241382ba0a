using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Wide;

/// <summary>
/// The loops of <see cref="RowPass"/>, with features across the lanes. Where rows leave out their zeros, a sum starts
/// from its value for an all-zero row, and each stored chunk replaces its own share of that.
/// </summary>
internal sealed class VectorRowPass<T, TLanes, TLayout>(
    TLayout layout,
    Aligned<T> values,
    DualWeights dual,
    int features,
    double negligible
) : RowPass
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
    where TLayout : struct, IRowLayout
{
    private readonly Aligned<T> _point = new(features + TLanes.Count);
    private readonly Aligned<T> _centre = new(features + TLanes.Count);
    private readonly Aligned<T> _radius = new(features + TLanes.Count);
    private readonly Aligned<T> _nearestOfZero = new(features + TLanes.Count);
    private readonly Aligned<T> _sum = new(features + TLanes.Count);
    private readonly Aligned<T> _earlierRuns = new(typeof(T) == typeof(float) ? features + TLanes.Count : 0);
    private readonly int[] _places = dual.FeaturePlaces;
    private readonly double[] _squaredNorms = dual.SquaredNorms;
    private double _squaredPoint;
    private (double Distance, double Reach, double Nearest) _offsetsOfZero;

    // A table of single lanes is the model's own matrix, which may still be packed.
    private ref T Table
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (TLanes.Count == 1)
            {
                dual.Vectors.Fill();
            }

            return ref values.Start;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SetPoint(ReadOnlySpan<double> point)
    {
        Span<T> target = _point.Span;
        double squared = 0;
        for (int j = 0; j < point.Length; j++)
        {
            target[PlaceOf(j)] = T.CreateTruncating(point[j]);
            squared += point[j] * point[j];
        }

        _squaredPoint = squared;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SetBox(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius)
    {
        Span<T> centres = _centre.Span,
            radii = _radius.Span,
            nearestOfZero = _nearestOfZero.Span;
        double distance = 0,
            reach = 0,
            nearest = 0;
        for (int j = 0; j < centre.Length; j++)
        {
            int place = PlaceOf(j);
            centres[place] = T.CreateTruncating(centre[j]);
            radii[place] = T.CreateTruncating(radius[j]);
            if (!TLayout.IsComplete)
            {
                double gap = double.MaxNative(Math.Abs(centre[j]) - radius[j], 0);
                nearestOfZero[place] = T.CreateTruncating(gap * gap);
                distance += centre[j] * centre[j];
                reach = BoxReach.Add(reach, centre[j], radius[j]);
                nearest += gap * gap;
            }
        }

        _offsetsOfZero = (distance, reach, nearest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Dots(ReadOnlySpan<int> rows, Span<double> dots)
    {
        ref T table = ref Table,
            x = ref _point.Start;
        for (int i = 0; i < rows.Length; i++)
        {
            Row<T, TLanes, TLayout> s = new(layout, ref table, rows, i);

            // Two sums, so that each multiply-add need not wait for the last.
            TLanes even = default,
                odd = default;
            nint k = 0;
            for (; k < s.Count - 1; k += 2)
            {
                even = TLanes.MultiplyAdd(s[k], TLanes.Load(ref x, s.Place(k)), even);
                odd = TLanes.MultiplyAdd(s[k + 1], TLanes.Load(ref x, s.Place(k + 1)), odd);
            }

            if (k < s.Count)
            {
                even = TLanes.MultiplyAdd(s[k], TLanes.Load(ref x, s.Place(k)), even);
            }

            dots[i] = Total(even + odd);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Distances(ReadOnlySpan<int> rows, Span<double> distances)
    {
        if (!TLayout.IsComplete)
        {
            Dots(rows, distances);
            for (int i = 0; i < rows.Length; i++)
            {
                distances[i] = _squaredNorms[rows[i]] + _squaredPoint - (2 * distances[i]);
            }

            return;
        }

        ref T table = ref Table,
            x = ref _point.Start;
        for (int i = 0; i < rows.Length; i++)
        {
            Row<T, TLanes, TLayout> s = new(layout, ref table, rows, i);
            TLanes distance = default;
            for (nint k = 0; k < s.Count; k++)
            {
                TLanes offset = s[k] - TLanes.Load(ref x, s.Place(k));
                distance = TLanes.MultiplyAdd(offset, offset, distance);
            }

            distances[i] = Total(distance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Spans(ReadOnlySpan<int> rows, Span<double> dots, Span<double> reaches)
    {
        ref T table = ref Table,
            c = ref _centre.Start,
            r = ref _radius.Start;
        for (int i = 0; i < rows.Length; i++)
        {
            Row<T, TLanes, TLayout> s = new(layout, ref table, rows, i);
            TLanes dot = default,
                reach = default;
            for (nint k = 0; k < s.Count; k++)
            {
                nint place = s.Place(k);
                TLanes chunk = s[k];
                dot = TLanes.MultiplyAdd(chunk, TLanes.Load(ref c, place), dot);
                reach = BoxReach.Add<TLanes, T>(reach, chunk, TLanes.Load(ref r, place));
            }

            (dots[i], reaches[i]) = (Total(dot), Total(reach));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Offsets(ReadOnlySpan<int> rows, Span<double> distances, Span<double> reaches, Span<double> nearest)
    {
        ref T table = ref Table,
            c = ref _centre.Start,
            r = ref _radius.Start,
            nearestOfZero = ref _nearestOfZero.Start;
        for (int i = 0; i < rows.Length; i++)
        {
            Row<T, TLanes, TLayout> s = new(layout, ref table, rows, i);
            TLanes square = default,
                reach = default,
                near = default;
            for (nint k = 0; k < s.Count; k++)
            {
                nint place = s.Place(k);
                TLanes chunk = s[k],
                    centre = TLanes.Load(ref c, place),
                    radius = TLanes.Load(ref r, place);
                TLanes offset = TLanes.Abs(chunk - centre),
                    gap = TLanes.PositivePart(offset - radius);
                if (TLayout.IsComplete)
                {
                    square = TLanes.MultiplyAdd(offset, offset, square);
                    reach = BoxReach.Add<TLanes, T>(reach, offset, radius);
                    near = TLanes.MultiplyAdd(gap, gap, near);
                }
                else
                {
                    square = TLanes.MultiplyAdd(chunk, centre, square);
                    reach = TLanes.MultiplyAdd(offset - TLanes.Abs(centre), radius, reach);
                    near += TLanes.MultiplyAdd(gap, gap, default(TLanes) - TLanes.Load(ref nearestOfZero, place));
                }
            }

            distances[i] = TLayout.IsComplete ? Total(square) : _squaredNorms[rows[i]] + _offsetsOfZero.Distance - (2 * Total(square));
            reaches[i] = _offsetsOfZero.Reach + Total(reach);
            nearest[i] = _offsetsOfZero.Nearest + Total(near);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Combine(ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, Span<double> sum)
    {
        Span<T> placed = typeof(T) == typeof(float) ? _earlierRuns.Span : _sum.Span;
        placed.Clear();
        if (typeof(T) != typeof(float))
        {
            AddRows(rows, factors, 0, rows.Length);
        }
        else
        {
            for (int first = 0; first < rows.Length; first += RowTable.RowsPerPartialSum)
            {
                AddRows(rows, factors, first, Math.Min(first + RowTable.RowsPerPartialSum, rows.Length));
                EndRun();
            }
        }

        for (int j = 0; j < sum.Length; j++)
        {
            sum[j] = double.CreateTruncating(placed[PlaceOf(j)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, int first, int end)
    {
        ref T table = ref Table,
            total = ref _sum.Start;
        for (int i = first; i < end; i++)
        {
            if (Math.Abs(factors[i]) < negligible)
            {
                continue;
            }

            Row<T, TLanes, TLayout> s = new(layout, ref table, rows, i);
            TLanes factor = TLanes.Broadcast(T.CreateTruncating(factors[i]));
            for (nint k = 0; k < s.Count; k++)
            {
                nint place = s.Place(k);
                TLanes.Store(TLanes.MultiplyAdd(factor, s[k], TLanes.Load(ref total, place)), ref total, place);
            }
        }
    }

    /// <summary>Moves the sum of a run of rows into that of the earlier runs, and leaves zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EndRun()
    {
        ref T run = ref _sum.Start,
            earlier = ref _earlierRuns.Start;
        for (nint place = 0; place < features; place += TLanes.Count)
        {
            TLanes.Store(TLanes.Load(ref earlier, place) + TLanes.Load(ref run, place), ref earlier, place);
            TLanes.Store(default, ref run, place);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(TLanes lanes) => double.CreateTruncating(TLanes.Sum(lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(int feature) => TLayout.IsComplete || TLanes.Count == 1 ? feature : _places[feature];
}
