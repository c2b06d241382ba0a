using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Engines.Tables;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Blocks;

/// <summary>
/// A kernel model's bounds for a block. As in <see cref="KernelBounder{TKernel, TShape}"/>, sums over features are in single
/// precision and all else is in double. A group is as many samples as <typeparamref name="TSingle"/> has lanes.
/// </summary>
internal sealed class KernelBlock<TKernel, TSingle, TDouble> : BlockEvaluator
    where TKernel : struct, IKernel<TKernel>
    where TSingle : struct, IKernelLanes<TSingle, float>
    where TDouble : struct, IKernelLanes<TDouble, double>
{
    // A band of rows with about this many entries stays in a core's own cache while every group passes over it.
    private const int BandEntries = 40_000;

    private readonly TKernel _kernel;
    private readonly DualWeights _dual;
    private readonly EntryTable _table;
    private readonly KernelScale _scale;
    private readonly ScoreTotals<TDouble> _totals;
    private readonly BlockGradients<TSingle> _gradients;
    private readonly int _features;
    private readonly Sample[] _samples;

    // For each group: a vector for each feature's points, or one for its centres and one for its radii.
    private readonly Aligned<float> _lanes;

    // A strip's sums with samples across the lanes, and then with rows across them.
    private readonly Aligned<float> _sumsByRow = new(3 * PerPart);
    private readonly Aligned<double> _sumsBySample = new(3 * PerPart);

    // A strip's enclosures with rows across the lanes.
    private readonly Aligned<double> _enclosures = new(Strip.PartsOverBox * PerPart);
    private readonly Aligned<double> _squaredNorms;

    public KernelBlock(PreparedModel model, TKernel kernel, EntryTable table, RowTable quick, ChunkIndex?[] indexes, int capacity)
    {
        (_kernel, _dual, _table, _scale, _features) = (kernel, model.Dual!, table, quick.ScaleFor(model), model.Header.FeatureCount);
        int paddedRows = (_dual.Vectors.Count + Strip.Rows - 1) / Strip.Rows * Strip.Rows;
        _totals = new(_dual, capacity);
        _gradients = new(model, quick, indexes, capacity, paddedRows);
        _samples = new Sample[capacity];
        _lanes = new(2 * (_features + 1) * capacity);
        _squaredNorms = new(paddedRows);
        _dual.SquaredNorms.CopyTo(_squaredNorms.Span);
    }

    /// <summary>The length of one sum, or of one part of an enclosure, for a strip and a group.</summary>
    private static int PerPart
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Strip.Rows * TSingle.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SetPoint(int place, ReadOnlySpan<double> point)
    {
        Span<float> lane = LanesOf(place)[(place % TSingle.Count)..];
        double squared = 0;
        for (int j = 0; j < point.Length; j++)
        {
            lane[j * TSingle.Count] = (float)point[j];
            squared += point[j] * point[j];
        }

        // The padding's spare feature, where an earlier box may have left a value that is not finite.
        lane[point.Length * TSingle.Count] = 0;
        _samples[place] = new Sample(new Tolerance(_scale, point, []), null, new(squared, 0, 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SetBox(int place, Box box)
    {
        Span<float> lane = LanesOf(place)[(place % TSingle.Count)..];
        ReadOnlySpan<double> centre = box.Centre,
            radius = box.Radius;
        double distance = 0,
            reach = 0,
            nearest = 0;
        for (int j = 0; j < centre.Length; j++)
        {
            lane[2 * j * TSingle.Count] = (float)centre[j];
            lane[((2 * j) + 1) * TSingle.Count] = (float)radius[j];
            if (TKernel.IsRadial)
            {
                double gap = double.MaxNative(Math.Abs(centre[j]) - radius[j], 0);
                distance += centre[j] * centre[j];
                reach = Box.AddReach(reach, centre[j], radius[j]);
                nearest += gap * gap;
            }
        }

        _samples[place] = new Sample(new Tolerance(_scale, centre, radius), box, new(distance, reach, nearest));
    }

    public override void EnclosePoints(int count, CancellationToken cancellation) => Pass<PointSums<TSingle>>(count, cancellation);

    public override void EncloseBoxes(int count, CancellationToken cancellation)
    {
        if (TKernel.IsRadial)
        {
            Pass<OffsetSums<TSingle>>(count, cancellation);
        }
        else
        {
            Pass<SpanSums<TSingle>>(count, cancellation);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Interval BoundAtPoint(int place, Margin margin)
    {
        MarginSums sums = _totals.Of(place, margin);
        return _samples[place].Tolerance.Bound(sums.Middle, sums.Radius, sums.PlusBias, sums.MinusBias);
    }

    public override double Guess(int place, Margin margin)
    {
        MarginSums sums = _totals.Of(place, margin);
        return sums.Value + sums.PlusBias - sums.MinusBias;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Bound(Margin margin, Method method, ReadOnlySpan<int> places, Span<Interval?> bounds)
    {
        // The samples that wait to share a pass for their gradients: their positions in the list, and in the block.
        Span<int> waiting = stackalloc int[BlockGradients<TSingle>.MostSamples],
            waitingPlaces = stackalloc int[waiting.Length];
        int count = 0;
        for (int i = 0; i < places.Length; i++)
        {
            MarginBound bound = Start(places[i], margin, method);
            bounds[i] = bound.IsClose ? null : bound.Range;
            if (bound.NeedsGradient)
            {
                (waiting[count], waitingPlaces[count]) = (i, places[i]);
                count++;
            }

            if (count == waiting.Length || (count > 0 && i == places.Length - 1))
            {
                _gradients.Compute(margin, waitingPlaces[..count]);
                for (int k = 0; k < count; k++)
                {
                    ref Sample sample = ref _samples[waitingPlaces[k]];
                    bound = Start(waitingPlaces[k], margin, method);
                    bound.Tighten(_gradients.Of(k), sample.Tolerance, sample.Box!);
                    bounds[waiting[k]] = bound.IsClose ? null : bound.Range;
                }

                count = 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private MarginBound Start(int place, Margin margin, Method method) =>
        new(_totals.Of(place, margin), _samples[place].Tolerance, method, signsOnly: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pass<TSums>(int count, CancellationToken cancellation)
        where TSums : struct, IEntrySums<TSums, TSingle>
    {
        int rows = _dual.Vectors.Count,
            bandRows = Strip.Rows * (1 + (int)(BandEntries / (Strip.Rows * _dual.Vectors.EntriesPerVector)));
        _totals.Clear();
        for (int band = 0; band < rows; band += bandRows)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int group = 0; group < count; group += TSingle.Count)
            {
                for (int strip = band; strip < Math.Min(band + bandRows, rows); strip += Strip.Rows)
                {
                    int length = Math.Min(Strip.Rows, rows - strip);
                    SampleLoops<TSingle>.Sum<TSums>(_table, strip, length, ref LanesOf(group)[0], ref _sumsByRow.Start);
                    Transpose.Copy(ref _sumsByRow.Start, Strip.Rows, TSums.Count * TSingle.Count, ref _sumsBySample.Start);
                    int end = Math.Min(group + TSingle.Count, count);
                    EncloseRanges<TSums>(group, end, strip);
                    if (TSums.Count > 1)
                    {
                        EncloseLines<TSums>(group, end, strip);
                    }

                    _totals.Add(group, strip, ref _enclosures.Start, isBox: TSums.Count > 1);
                }
            }
        }
    }

    // The last strip may run past the table, and those results are never used. Ranges and lines have a method each, because
    // the JIT will not inline both into one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void EncloseRanges<TSums>(int group, int end, int strip)
        where TSums : struct, IEntrySums<TSums, TSingle>
    {
        ref double target = ref _enclosures.Start;
        for (int place = group, at = 0; place < end; place++)
        {
            ref Sample sample = ref _samples[place];
            for (int row = strip; row < strip + Strip.Rows; row += TDouble.Count, at += TDouble.Count)
            {
                Form<TDouble> range = _kernel.Range(SumsAt<TSums>(at, row, sample), sample.Tolerance);
                TDouble.Store(range.Value, ref target, (Strip.Middle * PerPart) + at);
                TDouble.Store(range.Error, ref target, (Strip.Radius * PerPart) + at);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void EncloseLines<TSums>(int group, int end, int strip)
        where TSums : struct, IEntrySums<TSums, TSingle>
    {
        ref double target = ref _enclosures.Start;
        for (int place = group, at = 0; place < end; place++)
        {
            ref Sample sample = ref _samples[place];
            ref double slopes = ref _gradients.SlopesOf(place);
            for (int row = strip; row < strip + Strip.Rows; row += TDouble.Count, at += TDouble.Count)
            {
                Sums<TDouble> sums = SumsAt<TSums>(at, row, sample);
                Form<TDouble> line = _kernel.Line(sums, sample.Tolerance);
                TDouble.Store(_kernel.Swing(sums, line, sample.Tolerance), ref target, (Strip.Swing * PerPart) + at);
                TDouble.Store(line.Value, ref target, (Strip.Value * PerPart) + at);
                TDouble.Store(line.Error, ref target, (Strip.Error * PerPart) + at);
                TDouble.Store(line.Slope, ref target, (Strip.Slope * PerPart) + at);
                TDouble.Store(line.Slope, ref slopes, row);
            }
        }
    }

    /// <summary>
    /// One sample's sums for the support vectors from <paramref name="row"/>, which are at that position in the strip's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums<TDouble> SumsAt<TSums>(nint at, nint row, in Sample sample)
        where TSums : struct, IEntrySums<TSums, TSingle>
    {
        ref double sums = ref Unsafe.Add(ref _sumsBySample.Start, at);
        TDouble dot = TDouble.Load(ref sums, 0);
        if (!TKernel.IsRadial)
        {
            return new(dot, TSums.Count > 1 ? TDouble.Load(ref sums, PerPart) : default, default);
        }

        TDouble distance = TDouble.Load(ref _squaredNorms.Start, row) + TDouble.Broadcast(sample.OfZero.Argument) - (dot + dot);
        return TSums.Count == 1
            ? new(distance, default, distance)
            : new(
                distance,
                TDouble.Load(ref sums, PerPart) + TDouble.Broadcast(sample.OfZero.Reach),
                TDouble.Load(ref sums, 2 * PerPart) + TDouble.Broadcast(sample.OfZero.Nearest)
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> LanesOf(int place) =>
        _lanes.Span.Slice((place & -TSingle.Count) * 2 * (_features + 1), 2 * (_features + 1) * TSingle.Count);

    /// <summary>One sample of the block. <c>OfZero</c> has a radial kernel's sums for an all-zero support vector.</summary>
    private readonly struct Sample(Tolerance tolerance, Box? box, Sums<double> ofZero)
    {
        public readonly Tolerance Tolerance = tolerance;
        public readonly Box? Box = box;
        public readonly Sums<double> OfZero = ofZero;
    }
}
