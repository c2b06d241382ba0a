using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Regions;

/// <summary>
/// A region's features where a column moves several of them, as under a projection. The symbols are the columns, and column j's
/// direction is its reach times its slopes. The box around that set is far larger, and its corners are not rows.
/// See docs/derivations.md, "Projections".
/// </summary>
internal sealed class Zonotope : Box
{
    // Slopes and reaches stay within this and its inverse, or count as errors, so no product of four of them underflows.
    private const double Largest = 1e60;

    // Each thread keeps the slopes in full, and this holds them to 32 MB. A larger map is enclosed in its box alone.
    private const long MostSlopes = 1 << 22;

    // Up to this many columns it pays to compare every two of them for the largest square.
    private const int MostColumnsToPair = 128;

    private readonly double[] _slopes;
    private readonly double[] _slopeErrors;
    private readonly double[] _lengths;
    private readonly double[] _reaches;
    private readonly double[] _widths;
    private readonly double[] _errors;
    private double _squaredRadius;
    private double? _largestSquare;

    public Zonotope(ModelHeader header)
        : base(header.FeatureCount)
    {
        (FillsBox, IsAligned, OfSums) = (false, false, Rounding.OfSums((double)FeatureCount + header.ColumnCount));
        (_slopes, _slopeErrors) = (new double[header.ColumnCount * FeatureCount], new double[header.ColumnCount * FeatureCount]);
        (_lengths, _reaches, _widths) = (
            new double[header.ColumnCount],
            new double[header.ColumnCount],
            new double[header.ColumnCount]
        );
        _errors = new double[FeatureCount];
        for (int column = 0; column < header.ColumnCount; column++)
        {
            (int[] features, double[] slopes, double[] errors) = header.Map.SlopesOf(column);
            for (int k = 0; k < features.Length; k++)
            {
                int at = (column * FeatureCount) + features[k];
                (_slopes[at], _slopeErrors[at]) = IsModerate(slopes[k])
                    ? (slopes[k], errors[k])
                    : (0, Math.Abs(slopes[k]) + errors[k]);
            }

            _lengths[column] = Math.Sqrt(Spans.Dot(SlopesOf(column), SlopesOf(column)));
        }
    }

    public override ReadOnlySpan<double> Widths => _widths;

    public override ReadOnlySpan<double> Errors => _errors;

    public override double OfSums { get; }

    public override double Underflow => Rounding.Tiny * Largest;

    public override double LargestSquare => _largestSquare ??= BoundLargestSquare();

    public override double LargestSquareWithErrors =>
        (LargestSquare * (1 + OfSums))
        + (/* term: square-errors */ 4 * Math.Sqrt(_squaredRadius) * Math.Sqrt(Spans.Dot(_errors, _errors) + Rounding.Tiny));

    public static bool Suits(ModelHeader header) =>
        !header.Map.IsColumnwise
        && (long)header.ColumnCount * header.FeatureCount <= MostSlopes
        && (header.Map.HasProjection || Enumerable.Range(0, header.ColumnCount).Any(j => header.Map.SlopesOf(j).Features.Length > 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Reach(ReadOnlySpan<double> slopes, double overBox)
    {
        double reach = Slack(slopes, overBox);
        for (int column = 0; column < _reaches.Length; column++)
        {
            reach += Math.Abs(SlopeIn(column, slopes));
        }

        return reach;
    }

    public override void NarrowReaches(ReadOnlySpan<double> slopes, Span<double> reaches)
    {
        if (reaches.Length == WideLanes<double>.Count)
        {
            NarrowReaches<WideLanes<double>>(slopes, reaches);
        }
        else
        {
            NarrowReaches<PortableLanes<double>>(slopes, reaches);
        }
    }

    public override double Slack(ReadOnlySpan<double> slopes, double overBox) =>
        (/* term: zonotope-errors */ BoxReach.Of(slopes, _errors) * (1 + OfSums))
        + /* term: zonotope-sums */ (OfSums * overBox)
        + /* term: zonotope-underflow */ Underflow;

    public override ReadOnlySpan<double> DirectionOf(int symbol, out double factor)
    {
        factor = _reaches[symbol];
        return SlopesOf(symbol);
    }

    public override double Overlap(int first, int second) => SlopeIn(first, SlopesOf(second)) * _reaches[second];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SlopesInNoise(ReadOnlySpan<double> slopes, Span<double> inNoise)
    {
        for (int column = 0; column < inNoise.Length; column++)
        {
            inNoise[column] = SlopeIn(column, slopes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Offset(ReadOnlySpan<double> noise, Span<double> offset)
    {
        offset.Clear();
        for (int column = 0; column < noise.Length; column++)
        {
            if (_widths[column] != 0)
            {
                Spans.AddMultiple(noise[column] * _reaches[column], SlopesOf(column), offset);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Set(ReadOnlySpan<double> cells, ReadOnlySpan<double> reaches, FeatureMap map)
    {
        Span<double> radius = WritableRadius;
        map.Linearise(cells, reaches, WritableCentre, _errors);
        radius.Clear();
        for (int column = 0; column < reaches.Length; column++)
        {
            double reach = reaches[column];
            _reaches[column] = IsModerate(reach) ? reach : 0;
            _widths[column] = _reaches[column] * _lengths[column];
            if (reach != 0)
            {
                ReadOnlySpan<double> slopes = SlopesOf(column);
                Span<double> moved = /* term: extreme-reach */ IsModerate(reach) ? radius : _errors;
                Spans.AddMultiple(/* term: slope-errors */ reach, _slopeErrors.AsSpan(column * slopes.Length, slopes.Length), _errors);
                for (int k = 0; k < slopes.Length; k++)
                {
                    moved[k] = BoxReach.Add(moved[k], slopes[k], reach);
                }
            }
        }

        (_squaredRadius, _largestSquare) = (0, null);
        for (int k = 0; k < radius.Length; k++)
        {
            _errors[k] = (_errors[k] * (1 + OfSums)) + Rounding.Tiny;
            radius[k] = (radius[k] + _errors[k]) * (1 + OfSums);
            _squaredRadius += radius[k] * radius[k];
        }
    }

    private static bool IsModerate(double value) => Math.Abs(value) is >= 1 / Largest and <= Largest;

    /// <summary>How far each feature moves when the column rises by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> SlopesOf(int column) => _slopes.AsSpan(column * FeatureCount, FeatureCount);

    /// <summary>The slope in one column's noise of a linear function of the features.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SlopeIn(int column, ReadOnlySpan<double> slopes) =>
        _widths[column] == 0 ? 0 : Spans.Dot(SlopesOf(column), slopes) * _reaches[column];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NarrowReaches<TLanes>(ReadOnlySpan<double> slopesByFeature, Span<double> reaches)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        ReadOnlySpan<TLanes> slopes = MemoryMarshal.Cast<double, TLanes>(slopesByFeature)[..FeatureCount];
        ref TLanes overBox = ref MemoryMarshal.Cast<double, TLanes>(reaches)[0];
        TLanes reach = TLanes.Broadcast(Underflow);
        for (int k = 0; k < slopes.Length; k++)
        {
            reach = BoxReach.Add<TLanes, double>(reach, slopes[k], TLanes.Broadcast(/* term: term-reach */ _errors[k]));
        }

        for (int column = 0; column < _reaches.Length; column++)
        {
            ReadOnlySpan<double> moves = _widths[column] == 0 ? [] : SlopesOf(column);
            TLanes slope = default;
            for (int k = 0; k < moves.Length; k++)
            {
                slope = TLanes.MultiplyAdd(slopes[k], TLanes.Broadcast(moves[k]), slope);
            }

            reach = BoxReach.Add<TLanes, double>(reach, slope, TLanes.Broadcast(_reaches[column]));
        }

        overBox = TLanes.Min(TLanes.MultiplyAdd(overBox, TLanes.Broadcast(2 * OfSums), reach), overBox);
    }

    /// <summary>
    /// With G the columns' directions, the square is at most the sum of |G'G|, and the columns times any row sum of |GG'|.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double BoundLargestSquare()
    {
        int moving = _widths.Length - Widths.Count(0);
        double byColumns = moving <= MostColumnsToPair ? 0 : double.PositiveInfinity,
            byFeatures = 0;
        for (int a = 0; moving <= MostColumnsToPair && a < _widths.Length; a++)
        {
            for (int b = 0; _widths[a] != 0 && b <= a; b++)
            {
                byColumns += (a == b ? 1 : 2) * Math.Abs(Overlap(b, a));
            }
        }

        double[] row = ArrayPool<double>.Shared.Rent(FeatureCount);
        for (int k = 0; k < FeatureCount; k++)
        {
            Span<double> products = row.AsSpan(0, FeatureCount);
            products.Clear();
            for (int column = 0; column < _widths.Length; column++)
            {
                Spans.AddMultiple(SlopesOf(column)[k] * _reaches[column] * _reaches[column], SlopesOf(column), products);
            }

            byFeatures = Math.Max(byFeatures, Spans.SumOfMagnitudes(products));
        }

        ArrayPool<double>.Shared.Return(row);
        double rounding = Rounding.OfSums((double)moving * moving) + OfSums;
        return Math.Min(byColumns, moving * byFeatures)
            + (/* term: square-sums */ rounding * (1 + ((double)moving * FeatureCount)) * _squaredRadius)
            + Rounding.Tiny;
    }
}
