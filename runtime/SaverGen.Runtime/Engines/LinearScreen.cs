using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>
/// A first look at all the pairs of a wide linear model, in single precision with a pair in each lane. Most features of an
/// image or a text share one value, and so one range: the background. Its part of each sum is known in advance, and only the
/// other features are visited. See docs/soundness.md, "The screen".
/// </summary>
internal sealed class LinearScreen
{
    private readonly LinearScreenTable _table;

    // The features that differ from the background: where their weights are in the table, and by how much they differ.
    private readonly int[] _places;
    private readonly float[] _centreSteps;
    private readonly float[] _radiusSteps;

    // For each pair: the listed features' sums, and then the whole margin at the centre, its reach, and the error of the two.
    private readonly float[] _listedValues;
    private readonly float[] _listedReaches;
    private readonly double[] _values;
    private readonly double[] _reaches;
    private readonly double[] _errors;

    // A bit for each pair whose margin has one sign, if there are few enough pairs.
    private ulong _positive;
    private ulong _negative;

    public LinearScreen(LinearScreenTable table)
    {
        _table = table;
        int room = table.FeatureCount + Vector512<float>.Count,
            pairs = table.Stride;
        (_places, _centreSteps, _radiusSteps) = (new int[room], new float[room], new float[room]);
        (_listedValues, _listedReaches) = (new float[pairs], new float[pairs]);
        (_values, _reaches, _errors) = (new double[pairs], new double[pairs], new double[pairs]);
    }

    /// <summary>No point of the box has a greater sum of magnitudes.</summary>
    public double Size { get; private set; }

    /// <summary>Screens a point. False if that would not pay, or its values are too large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySet(ReadOnlySpan<double> point) => TrySet(point, point, isBox: false);

    /// <summary>Likewise for a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySet(Box box) => TrySet(box.Centre, box.Radius, isBox: true);

    /// <summary>The label that is seen to win all its duels, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Unanimous() =>
        _table.PairCount <= UnanimousWinner.MostPairs ? _table.Unanimous.Find(_table.PairCount, _positive, _negative) : -1;

    /// <summary>About the pair's margin at the centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(int pair) => _values[pair];

    /// <summary>Whether the margin has the sign of <see cref="Value"/> throughout, under the true and the stored weights alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasOneSign(int pair) => Math.Abs(_values[pair]) > _reaches[pair] + _errors[pair];

    /// <summary>Whether the margin changes sign in the box, so that no finer bound could settle it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasBothSigns(int pair) => Math.Abs(_values[pair]) < _reaches[pair] - _errors[pair];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound(int pair, bool isReversed) =>
        Interval.Around(isReversed ? -_values[pair] : _values[pair], _reaches[pair] + _errors[pair]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TrySet(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, bool isBox)
    {
        // Of the first, the middle and the last feature, one that another agrees with. Any choice is sound.
        int typical = centre[0] == centre[^1] ? 0 : centre.Length / 2;
        (double usualCentre, double usualRadius) = (centre[typical], isBox ? radius[typical] : 0);
        (int count, double steps) = List(centre[.._table.FeatureCount], radius[.._table.FeatureCount], usualCentre, usualRadius, isBox);
        steps += Precision.Single.NormFloor;
        Size = steps + (centre.Length * (Math.Abs(usualCentre) + usualRadius));
        if (count > (isBox ? _table.MostListedForBox : _table.MostListedForPoint) || !(Size <= Precision.Single.LargestNorm))
        {
            return false;
        }

        for (int pair = 0; pair < _table.PairCount;)
        {
            pair += Vector512.IsHardwareAccelerated ? Sum<WideLanes<float>>(pair, count, isBox) : Sum<PortableLanes<float>>(pair, count, isBox);
        }

        Finish(usualCentre, usualRadius, Rounding.OfSums(count, Rounding.SingleUnit) * steps);
        return true;
    }

    /// <summary>Adds the background's part and the rounding terms, in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(double usualCentre, double usualRadius, double errorPerWeight)
    {
        ReadOnlySpan<LinearScreenTable.FourPairs> groups = _table.Groups;
        ref float listedValues = ref _listedValues[0],
            listedReaches = ref _listedReaches[0];
        ref double values = ref _values[0],
            reaches = ref _reaches[0],
            errors = ref _errors[0];
        (ulong positive, ulong negative, double size) = (0, 0, Size);
        nuint pair = 0;
        foreach (ref readonly LinearScreenTable.FourPairs group in groups)
        {
            Vector256<double> value = Widen(ref listedValues, pair) + (group.Biases + (group.WeightSums * usualCentre)),
                reach = Box.AddReach(Widen(ref listedReaches, pair), group.MagnitudeSums, usualRadius),
                error = (group.SlackPerSize * size) + group.FixedSlack + (group.LargestWeights * errorPerWeight);
            value.StoreUnsafe(ref values, pair);
            reach.StoreUnsafe(ref reaches, pair);
            error.StoreUnsafe(ref errors, pair);
            positive |= (ulong)Vector256.GreaterThan(value, reach + error).ExtractMostSignificantBits() << (int)pair;
            negative |= (ulong)Vector256.GreaterThan(-value, reach + error).ExtractMostSignificantBits() << (int)pair;
            pair += (nuint)Vector256<double>.Count;
        }

        (_positive, _negative) = (positive, negative);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<double> Widen(ref float sums, nuint pair) =>
            Vector256.WidenLower(Vector128.LoadUnsafe(ref sums, pair).ToVector256Unsafe());
    }

    /// <summary>Lists the features that differ from the background. Returns their number, and the sum of the steps' magnitudes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Count, double Steps) List(
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> radius,
        double usualCentre,
        double usualRadius,
        bool isBox
    )
    {
        int stride = _table.Stride;
        ref int places = ref MemoryMarshal.GetArrayDataReference(_places);
        ref float centreSteps = ref MemoryMarshal.GetArrayDataReference(_centreSteps),
            radiusSteps = ref MemoryMarshal.GetArrayDataReference(_radiusSteps);
        Vector512<float> sizes = default;
        Vector512<int> place = Vector512<int>.Indices * stride;
        nuint count = 0;
        int j = 0;
        for (; Avx512F.IsSupported && j <= centre.Length - Vector512<float>.Count; j += Vector512<float>.Count)
        {
            Vector512<float> c = Steps(centre, j, usualCentre),
                r = isBox ? Steps(radius, j, usualRadius) : default,
                size = isBox ? Vector512.Abs(c) + Vector512.Abs(r) : Vector512.Abs(c),
                differs = ~Vector512.Equals(size, Vector512<float>.Zero);
            Avx512F.Compress(Vector512<int>.Zero, differs.AsInt32(), place).StoreUnsafe(ref places, count);
            Avx512F.Compress(Vector512<float>.Zero, differs, c).StoreUnsafe(ref centreSteps, count);
            if (isBox)
            {
                Avx512F.Compress(Vector512<float>.Zero, differs, r).StoreUnsafe(ref radiusSteps, count);
            }

            count += (nuint)BitOperations.PopCount(differs.ExtractMostSignificantBits());
            sizes += size;
            place += Vector512.Create(Vector512<float>.Count * stride);
        }

        double steps = Avx512F.IsSupported ? Vector512.Sum(sizes) : 0;
        for (; j < centre.Length; j++)
        {
            float c = (float)(centre[j] - usualCentre),
                r = isBox ? (float)(radius[j] - usualRadius) : 0,
                size = Math.Abs(c) + Math.Abs(r);
            Unsafe.Add(ref places, count) = j * stride;
            (Unsafe.Add(ref centreSteps, count), Unsafe.Add(ref radiusSteps, count)) = (c, r);
            count += size != 0 ? 1u : 0;
            steps += size;
        }

        return ((int)count, steps);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<float> Steps(ReadOnlySpan<double> values, int j, double usual) =>
            Vector512.Narrow(
                Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)j) - Vector512.Create(usual),
                Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)(j + Vector512<double>.Count)) - Vector512.Create(usual)
            );
    }

    /// <summary>Sums three vectors of pairs, which share their loads, or one if there are fewer. Returns how many pairs that is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Sum<TLanes>(int pair, nint count, bool isBox)
        where TLanes : struct, ILanes<TLanes, float>
    {
        ref int places = ref MemoryMarshal.GetArrayDataReference(_places);
        ref float table = ref _table.Weights.Span[pair],
            centreSteps = ref MemoryMarshal.GetArrayDataReference(_centreSteps),
            radiusSteps = ref MemoryMarshal.GetArrayDataReference(_radiusSteps);
        bool isTriple = pair + (2 * TLanes.Count) < _table.PairCount;
        Sums<TLanes> first = default,
            second = default,
            third = default;
        for (nint k = 0; k < count; k++)
        {
            ref float weights = ref Unsafe.Add(ref table, Unsafe.Add(ref places, k));
            TLanes c = TLanes.Broadcast(Unsafe.Add(ref centreSteps, k)),
                r = isBox ? TLanes.Broadcast(Unsafe.Add(ref radiusSteps, k)) : default;
            first.Add(TLanes.Load(ref weights, 0), c, r, isBox);
            if (isTriple)
            {
                second.Add(TLanes.Load(ref weights, TLanes.Count), c, r, isBox);
                third.Add(TLanes.Load(ref weights, 2 * TLanes.Count), c, r, isBox);
            }
        }

        first.Store(this, pair);
        if (isTriple)
        {
            second.Store(this, pair + TLanes.Count);
            third.Store(this, pair + (2 * TLanes.Count));
        }

        return isTriple ? 3 * TLanes.Count : TLanes.Count;
    }

    private struct Sums<TLanes>
        where TLanes : struct, ILanes<TLanes, float>
    {
        private TLanes _value;
        private TLanes _reach;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TLanes slopes, TLanes centreStep, TLanes radiusStep, bool isBox)
        {
            _value = TLanes.MultiplyAdd(slopes, centreStep, _value);
            _reach = isBox ? Box.AddReach<TLanes, float>(_reach, slopes, radiusStep) : default;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(LinearScreen screen, int pair)
        {
            TLanes.Store(_value, ref screen._listedValues[pair], 0);
            TLanes.Store(_reach, ref screen._listedReaches[pair], 0);
        }
    }
}
