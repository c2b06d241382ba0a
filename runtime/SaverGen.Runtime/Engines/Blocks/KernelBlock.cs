using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines.Wide;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Blocks;

/// <summary>
/// A kernel model's bounds for a block. As in <see cref="WideBounder{TKernel, TShape}"/>, sums over features are in single
/// precision and all else is in double. A group is as many samples as <typeparamref name="TSingle"/> has lanes.
/// </summary>
internal sealed class KernelBlock<TKernel, TSingle, TDouble> : BlockBounder
    where TKernel : struct, IKernel<TKernel>
    where TSingle : struct, IKernelLanes<TSingle, float>
    where TDouble : struct, IKernelLanes<TDouble, double>
{
    // A band of rows with about this many entries stays in a core's own cache while every group passes over it.
    private const int BandEntries = 40_000;

    private const int StripRows = ScoreTotals<TDouble>.StripRows;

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
    private readonly Aligned<double> _enclosures = new(EnclosureParts.OverBox * PerPart);
    private readonly Aligned<double> _squaredNorms;

    public KernelBlock(PreparedModel model, TKernel kernel, EntryTable table, RowTable quick, ChunkIndex?[] indexes, int capacity)
    {
        (_kernel, _dual, _table, _scale, _features) = (kernel, model.Dual!, table, quick.ScaleFor(model), model.Header.FeatureCount);
        int paddedRows = (_dual.Vectors.Count + StripRows - 1) / StripRows * StripRows;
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
        get => StripRows * TSingle.Count;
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
        _samples[place] = new Sample(new RoundingTerms(_scale, point, []), null, (squared, 0, 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SetBox(int place, FeatureRegion box)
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
                reach = BoxReach.Add(reach, centre[j], radius[j]);
                nearest += gap * gap;
            }
        }

        _samples[place] = new Sample(new RoundingTerms(_scale, centre, radius), box, (distance, reach, nearest));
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
    public override Interval BoundAtPoint(int place, Goal goal) => _totals.Of(place, goal).Range(_samples[place].Rounding);

    public override double Guess(int place, Goal goal) =>
        _totals.Of(place, goal) is var sums ? OneLane.Sum(sums.Lines.Value) + sums.Bias.Value : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Bound(Goal goal, Domain domain, ReadOnlySpan<int> places, Span<Interval?> bounds)
    {
        // The samples that wait to share a pass for their gradients: their positions in the list, and in the block.
        Span<int> waiting = stackalloc int[BlockGradients<TSingle>.MostSamples],
            waitingPlaces = stackalloc int[waiting.Length];
        int count = 0;
        for (int i = 0; i < places.Length; i++)
        {
            GoalSums sums = _totals.Of(places[i], goal);
            ref readonly RoundingTerms rounding = ref _samples[places[i]].Rounding;
            bounds[i] = domain == Domain.Interval ? UnlessClose(sums.Range(rounding), sums, rounding) : Interval.Everything;
            if (domain == Domain.Affine && sums.MayGiveSign(rounding))
            {
                (waiting[count], waitingPlaces[count]) = (i, places[i]);
                count++;
            }

            if (count == waiting.Length || (count > 0 && i == places.Length - 1))
            {
                _gradients.Compute(goal, waitingPlaces[..count]);
                for (int k = 0; k < count; k++)
                {
                    ref Sample sample = ref _samples[waitingPlaces[k]];
                    sums = _totals.Of(waitingPlaces[k], goal);
                    bounds[waiting[k]] = UnlessClose(sums.Line(_gradients.Of(k), sample.Rounding, sample.Box!), sums, sample.Rounding);
                }

                count = 0;
            }
        }

        static Interval? UnlessClose(Interval bound, in GoalSums sums, in RoundingTerms rounding) =>
            sums.IsClose(bound, rounding) ? null : bound;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pass<TSums>(int count, CancellationToken cancellation)
        where TSums : struct, IEntrySums<TSums, TSingle>
    {
        int rows = _dual.Vectors.Count,
            bandRows = StripRows * (1 + (int)(BandEntries / (StripRows * _dual.Vectors.EntriesPerVector)));
        _totals.Clear();
        for (int band = 0; band < rows; band += bandRows)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int group = 0; group < count; group += TSingle.Count)
            {
                for (int strip = band; strip < Math.Min(band + bandRows, rows); strip += StripRows)
                {
                    int length = Math.Min(StripRows, rows - strip);
                    SampleLoops<TSingle>.Sum<TSums>(_table, strip, length, ref LanesOf(group)[0], ref _sumsByRow.Start);
                    Transpose.Copy(ref _sumsByRow.Start, StripRows, TSums.Count * TSingle.Count, ref _sumsBySample.Start);
                    for (int place = group; place < Math.Min(group + TSingle.Count, count); place++)
                    {
                        Enclose(place, (place - group) * StripRows, strip, isBox: TSums.Count > 1);
                    }

                    _totals.Add(group, strip, ref _enclosures.Start, isBox: TSums.Count > 1);
                }
            }
        }
    }

    /// <summary>
    /// Encloses one sample's kernels in a strip. The last strip may run past the table, and those results are never used.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enclose(int place, int at, int strip, bool isBox)
    {
        ref Sample sample = ref _samples[place];
        ref double sums = ref Unsafe.Add(ref _sumsBySample.Start, at),
            parts = ref Unsafe.Add(ref _enclosures.Start, at);

        // The passes leave out a support vector's zeros, so a radial kernel's sums start from those of an all-zero one.
        for (int row = 0; TKernel.IsRadial && row < StripRows; row += TDouble.Count)
        {
            TDouble dot = TDouble.Load(ref sums, row),
                squares = TDouble.Load(ref _squaredNorms.Start, strip + row) + TDouble.Broadcast(sample.OfZero.Distance);
            TDouble.Store(squares - (dot + dot), ref sums, row);
            if (isBox)
            {
                TDouble.Store(TDouble.Load(ref sums, PerPart + row) + TDouble.Broadcast(sample.OfZero.Reach), ref sums, PerPart + row);
                TDouble nearest = TDouble.Load(ref sums, (2 * PerPart) + row) + TDouble.Broadcast(sample.OfZero.Nearest);
                TDouble.Store(nearest, ref sums, (2 * PerPart) + row);
            }
        }

        if (!isBox)
        {
            EnclosureParts.WriteAtPoint<TKernel, TDouble>(_kernel, sample.Rounding, StripRows, ref sums, ref parts, PerPart);
            return;
        }

        EnclosureParts.WriteAll<TKernel, TDouble>(_kernel, sample.Rounding, StripRows, ref sums, ref parts, PerPart);
        for (int row = 0; row < StripRows; row += TDouble.Count)
        {
            TDouble.Store(
                TDouble.Load(ref parts, (EnclosureParts.Slope * PerPart) + row),
                ref _gradients.SlopesOf(place),
                strip + row
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> LanesOf(int place) =>
        _lanes.Span.Slice((place & -TSingle.Count) * 2 * (_features + 1), 2 * (_features + 1) * TSingle.Count);

    /// <summary>One sample of the block. <c>OfZero</c> has a radial kernel's sums for an all-zero support vector.</summary>
    private readonly struct Sample(RoundingTerms rounding, FeatureRegion? box, (double, double, double) ofZero)
    {
        public readonly RoundingTerms Rounding = rounding;
        public readonly FeatureRegion? Box = box;
        public readonly (double Distance, double Reach, double Nearest) OfZero = ofZero;
    }
}
