using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Blocks;

/// <summary>
/// A goal's <c>sum_i w_i a_i s_i</c>, where <c>a_i</c> is a kernel's slope, for whichever samples of a block need it. They
/// are often few, so features go across the lanes here. The rows' chunks are sorted by the features that they hold, which
/// lets one chunk of several samples' sums stay in registers.
/// </summary>
internal sealed class BlockGradients<TLanes>
    where TLanes : struct, ILanes<TLanes, float>
{
    /// <summary>The most samples for one call of <see cref="Compute"/>. More would push the rows out of the cache.</summary>
    public const int MostSamples = 48;

    private const int Run = RowTable.RowsPerPartialSum;

    // This many samples' sums keep the multipliers busy.
    private const int AtOnce = 8;

    private readonly DualWeights _dual;
    private readonly SingleChunks _table;
    private readonly double _negligible;
    private readonly int _stride;
    private readonly int _columns;
    private readonly int[] _places;
    private readonly ChunkIndex?[] _indexes;

    // By sample, and then by row of the run or by the place of a feature.
    private readonly Aligned<float> _factors = new((MostSamples + AtOnce) * Run);
    private readonly Aligned<float> _sums;

    // By place in the block, and then by support vector.
    private readonly Aligned<double> _slopes;
    private readonly int _slopesPerSample;
    private readonly double[] _gradient;

    /// <param name="model">The model.</param>
    /// <param name="quick">Its single-precision table.</param>
    /// <param name="indexes">A place for each score's index, which threads share and fill as they need them.</param>
    /// <param name="capacity">The most samples in a block.</param>
    /// <param name="slopesPerSample">At least the number of support vectors.</param>
    public BlockGradients(PreparedModel model, RowTable quick, ChunkIndex?[] indexes, int capacity, int slopesPerSample)
    {
        (_dual, _table, _negligible, _slopesPerSample) = (model.Dual!, quick.Chunks!, quick.Precision.Negligible, slopesPerSample);
        _gradient = new double[model.Header.FeatureCount];
        (_indexes, _columns) = (indexes, (_gradient.Length + TLanes.Count - 1) / TLanes.Count);
        _places = _table.Starts is null ? [.. Enumerable.Range(0, _gradient.Length)] : _dual.FeaturePlaces;
        _stride = _columns * TLanes.Count;
        _sums = new((MostSamples + AtOnce) * _stride);
        _slopes = new(capacity * slopesPerSample);
    }

    /// <summary>Where a sample's slopes go, one for each support vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double SlopesOf(int place) => ref Unsafe.Add(ref _slopes.Start, place * _slopesPerSample);

    public void Compute(Goal goal, ReadOnlySpan<int> places)
    {
        _sums.Span[..((places.Length + AtOnce) * _stride)].Clear();
        foreach ((int score, double weight) in goal.Terms)
        {
            Add(score, weight, places);
        }
    }

    /// <summary>The sum of the sample that was at this position among the places. It is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Of(int position)
    {
        ref float sum = ref _sums.Span[position * _stride];
        Span<double> gradient = _gradient;
        ReadOnlySpan<int> places = _places.AsSpan(0, gradient.Length);
        int j = 0;
        for (; j <= gradient.Length - Vector128<float>.Count; j += Vector128<float>.Count)
        {
            ref int place = ref Unsafe.Add(ref MemoryMarshal.GetReference(places), j);
            Vector128<float> four = Vector128.Create(
                Unsafe.Add(ref sum, place),
                Unsafe.Add(ref sum, Unsafe.Add(ref place, 1)),
                Unsafe.Add(ref sum, Unsafe.Add(ref place, 2)),
                Unsafe.Add(ref sum, Unsafe.Add(ref place, 3))
            );
            Vector256.WidenLower(four.ToVector256Unsafe()).StoreUnsafe(ref gradient[j]);
        }

        for (; j < gradient.Length; j++)
        {
            gradient[j] = Unsafe.Add(ref sum, places[j]);
        }

        return gradient;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int score, double scale, ReadOnlySpan<int> places)
    {
        // Threads may race to fill a place, with equal indexes.
        ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(score);
        ChunkIndex index = _indexes[score] ??= new ChunkIndex(_table, _columns, TLanes.Count, rows);
        for (int first = 0; first < rows.Length; first += Run)
        {
            ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(score).Slice(first, Math.Min(Run, rows.Length - first));
            ReadOnlySpan<int> lists = index.Starts.AsSpan(first / Run * _columns, _columns + 1);
            for (int i = 0; i < places.Length; i++)
            {
                SetFactors(rows[first..], weights, scale, ref SlopesOf(places[i]), _factors.Span.Slice(i * Run, Run));
            }

            for (int done = 0; done < places.Length; done += AtOnce)
            {
                AddRun(index.Entries, lists, done);
            }
        }
    }

    [MethodImpl(Jit.OwnMethod)]
    private unsafe void SetFactors(
        ReadOnlySpan<int> rows,
        ReadOnlySpan<double> weights,
        double scale,
        ref double slopes,
        Span<float> factors
    )
    {
        ref int row = ref MemoryMarshal.GetReference(rows);
        Vector128<double> least = Vector128.Create(_negligible);
        int i = 0;
        for (; i <= weights.Length - Vector128<float>.Count; i += Vector128<float>.Count)
        {
            // A block's slopes outgrow the cache, so this asks for those of the next run.
            if (Sse.IsSupported && i + Run < rows.Length)
            {
                Sse.Prefetch1(Unsafe.AsPointer(ref Unsafe.Add(ref slopes, Unsafe.Add(ref row, i + Run))));
            }

            Vector128<double> low = Two(ref slopes, ref Unsafe.Add(ref row, i)) * Vector128.LoadUnsafe(in weights[0], (nuint)i),
                high = Two(ref slopes, ref Unsafe.Add(ref row, i + 2)) * Vector128.LoadUnsafe(in weights[0], (nuint)i + 2);
            (low, high) = (low * scale, high * scale);
            low = Vector128.AndNot(low, Vector128.LessThan(Vector128.Abs(low), least));
            high = Vector128.AndNot(high, Vector128.LessThan(Vector128.Abs(high), least));
            Vector128.Narrow(low, high).StoreUnsafe(ref factors[0], (nuint)i);
        }

        for (; i < weights.Length; i++)
        {
            double factor = scale * weights[i] * Unsafe.Add(ref slopes, rows[i]);
            factors[i] = Math.Abs(factor) < _negligible ? 0 : (float)factor;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<double> Two(ref double slopes, ref int rows) =>
            Vector128.Create(Unsafe.Add(ref slopes, rows), Unsafe.Add(ref slopes, Unsafe.Add(ref rows, 1)));
    }

    /// <summary>Adds the run to eight samples' sums, of which some may be spare.</summary>
    [MethodImpl(Jit.OwnMethod)]
    private unsafe void AddRun(uint[] entries, ReadOnlySpan<int> lists, int firstSample)
    {
        ref float values = ref _table.Values.Start,
            factors = ref _factors.Span[firstSample * Run];
        for (int column = 0; column < lists.Length - 1; column++)
        {
            ref uint entry = ref entries[lists[column]],
                end = ref entries[lists[column + 1]];
            if (Unsafe.AreSame(ref entry, ref end))
            {
                continue;
            }

            FourSums first = default,
                second = default;
            for (; Unsafe.IsAddressLessThan(ref entry, ref end); entry = ref Unsafe.Add(ref entry, 1))
            {
                if (Sse.IsSupported)
                {
                    nint later = (nint)(Unsafe.Add(ref entry, ChunkIndex.LookAhead) >> ChunkIndex.RowBits);
                    Sse.Prefetch0(Unsafe.AsPointer(ref Unsafe.Add(ref values, later * TLanes.Count)));
                }

                TLanes chunk = TLanes.Load(ref values, (nint)(entry >> ChunkIndex.RowBits) * TLanes.Count);
                ref float factor = ref Unsafe.Add(ref factors, entry % Run);
                first.Add(chunk, ref factor, 0);
                second.Add(chunk, ref factor, 4);
            }

            ref float sums = ref Unsafe.Add(ref _sums.Start, (firstSample * _stride) + (column * TLanes.Count));
            first.AddTo(ref sums, _stride);
            second.AddTo(ref Unsafe.Add(ref sums, 4 * _stride), _stride);
        }
    }

    /// <summary>One chunk of four samples' sums.</summary>
    private struct FourSums
    {
        private TLanes _a,
            _b,
            _c,
            _d;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TLanes chunk, ref float factors, nint firstSample)
        {
            InPlace.AddProduct(ref _a, chunk, in Unsafe.Add(ref factors, firstSample * Run));
            InPlace.AddProduct(ref _b, chunk, in Unsafe.Add(ref factors, (firstSample + 1) * Run));
            InPlace.AddProduct(ref _c, chunk, in Unsafe.Add(ref factors, (firstSample + 2) * Run));
            InPlace.AddProduct(ref _d, chunk, in Unsafe.Add(ref factors, (firstSample + 3) * Run));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(ref float sums, nint stride)
        {
            TLanes.Store(TLanes.Load(ref sums, 0) + _a, ref sums, 0);
            TLanes.Store(TLanes.Load(ref sums, stride) + _b, ref sums, stride);
            TLanes.Store(TLanes.Load(ref sums, 2 * stride) + _c, ref sums, 2 * stride);
            TLanes.Store(TLanes.Load(ref sums, 3 * stride) + _d, ref sums, 3 * stride);
        }
    }
}
