using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Linear;

/// <summary>
/// A first look at all the pairs of a wide linear model, in single precision with a pair in each lane. Most features of an
/// image or a text share one value, and so one range: the background. Its part of each sum is known in advance, and only the
/// other features are visited. See docs/soundness.md, "The screen".
/// </summary>
internal sealed class LinearScreen
{
    private readonly LinearScreenTable _table;
    private readonly LinearSteps _steps;

    // For each pair: the listed features' sums, and then the whole margin at the centre, its reach, and the error of the two.
    private readonly float[] _listedValues;
    private readonly float[] _listedReaches;
    private readonly double[] _values;
    private readonly double[] _reaches;
    private readonly double[] _errors;

    public LinearScreen(LinearScreenTable table)
    {
        (_table, _steps) = (table, new LinearSteps(table.FeatureCount));
        int pairs = table.Stride;
        (_listedValues, _listedReaches) = (new float[pairs], new float[pairs]);
        (_values, _reaches, _errors) = (new double[pairs], new double[pairs], new double[pairs]);
    }

    /// <summary>No point of the box has a greater sum of magnitudes.</summary>
    public double Size { get; private set; }

    /// <summary>The pairs whose <see cref="Bound"/> excludes zero.</summary>
    public SettledDuels Settled { get; private set; }

    /// <summary>A bit for each other pair that a finer bound might settle.</summary>
    public ulong Close { get; private set; }

    /// <summary>Screens a point. False if that would not pay, or its values are too large.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySet(ReadOnlySpan<double> point)
    {
        _steps.Set(point);
        return TrySum(isBox: false);
    }

    /// <summary>Screens a box, and is false for the same reasons as for a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySet(Box box)
    {
        _steps.Set(box);
        return TrySum(isBox: true);
    }

    /// <summary>Screens a plain ball's box, under the identity map. False too if the sample is not valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TrySet(ReadOnlySpan<double> sample, in Perturbation ball) =>
        _steps.TrySet(sample, ball, _table.MostListedForBox) && TrySum(isBox: true);

    /// <summary>The label that is seen to win all its duels, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Unanimous() => _table.Unanimous.Find(_table.PairCount, Settled.WonByFirst, Settled.WonBySecond);

    /// <summary>Holds the margin throughout, under the true and the stored weights alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound(int pair, bool isReversed) =>
        Interval.Around(isReversed ? -_values[pair] : _values[pair], _reaches[pair] + _errors[pair]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TrySum(bool isBox)
    {
        (double usualCentre, double usualRadius) = _steps.Background;
        (int count, double steps) = (_steps.Count, _steps.Total + Precision.Single.NormFloor);
        Size = steps + (_table.FeatureCount * (Math.Abs(usualCentre) + usualRadius));
        if (count > (isBox ? _table.MostListedForBox : _table.MostListedForPoint) || !(Size <= Precision.Single.LargestNorm))
        {
            return false;
        }

        for (int pair = 0; pair < _table.PairCount;)
        {
            pair += Vector512.IsHardwareAccelerated
                ? Sum<WideLanes<float>>(pair, count, isBox)
                : Sum<PortableLanes<float>>(pair, count, isBox);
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
        (ulong positive, ulong settled, ulong open, double size) = (0, 0, 0, Size);
        nuint pair = 0;
        foreach (ref readonly LinearScreenTable.FourPairs group in groups)
        {
            Vector256<double> value = Widen(ref listedValues, pair) + (group.Biases + (group.WeightSums * usualCentre)),
                reach = Box.AddReach(Widen(ref listedReaches, pair), group.MagnitudeSums, usualRadius),
                error = (group.SlackPerSize * size) + group.FixedSlack + (group.LargestWeights * errorPerWeight);
            value.StoreUnsafe(ref values, pair);
            reach.StoreUnsafe(ref reaches, pair);
            error.StoreUnsafe(ref errors, pair);
            positive |= (ulong)Vector256.GreaterThan(value, default).ExtractMostSignificantBits() << (int)pair;
            settled |= (ulong)Vector256.GreaterThan(Vector256.Abs(value), reach + error).ExtractMostSignificantBits() << (int)pair;
            open |= (ulong)Vector256.LessThan(Vector256.Abs(value), reach - (error + error)).ExtractMostSignificantBits() << (int)pair;
            pair += (nuint)Vector256<double>.Count;
        }

        Settled = new SettledDuels(positive & settled, ~positive & settled);
        Close = _table.AllPairs & ~(settled | open);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<double> Widen(ref float sums, nuint pair) =>
            Vector256.WidenLower(Vector128.LoadUnsafe(ref sums, pair).ToVector256Unsafe());
    }

    /// <summary>
    /// Sums three vectors of pairs, which share their loads, or one if there are fewer. Returns how many pairs that is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Sum<TLanes>(int pair, nint count, bool isBox)
        where TLanes : struct, ILanes<TLanes, float>
    {
        nint stride = _table.Stride;
        ref int features = ref MemoryMarshal.GetReference(_steps.Features);
        ref float table = ref _table.Weights.Span[pair],
            centreSteps = ref MemoryMarshal.GetReference(_steps.CentreSteps),
            radiusSteps = ref MemoryMarshal.GetReference(_steps.RadiusSteps);
        bool isTriple = pair + (2 * TLanes.Count) < _table.PairCount;
        Sums<TLanes> first = default,
            second = default,
            third = default;
        for (nint k = 0; k < count; k++)
        {
            ref float weights = ref Unsafe.Add(ref table, Unsafe.Add(ref features, k) * stride);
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
