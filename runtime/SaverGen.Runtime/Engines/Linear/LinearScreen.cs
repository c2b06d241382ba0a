using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Linear;

/// <summary>
/// A first look at all the pairs of a wide linear model, in single precision with a pair in each lane. Most features of an
/// image or a text share one value, and so one range: the background. Its part of each sum is known in advance, and only the
/// other features are visited. See docs/derivations.md, "The screen".
/// </summary>
internal sealed class LinearScreen : AllAtOnceBounder
{
    private readonly LinearScreenTable _table;
    private readonly LinearSteps _steps;

    // For each pair: the listed features' sums, and then the whole margin at the centre, its reach, and the error of the two.
    private readonly float[] _listedValues;
    private readonly float[] _listedReaches;
    private readonly double[] _values;
    private readonly double[] _reaches;
    private readonly double[] _errors;
    private SettledSigns _settled;

    // A bit for each pair that a finer bound might settle.
    private ulong _close;
    private bool _hasSums;

    public LinearScreen(LinearScreenTable table)
    {
        (_table, _steps) = (table, new LinearSteps(table.FeatureCount));
        int pairs = table.Stride;
        (_listedValues, _listedReaches) = (new float[pairs], new float[pairs]);
        (_values, _reaches, _errors) = (new double[pairs], new double[pairs], new double[pairs]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override SettledSigns SettleAt(ReadOnlySpan<double> point)
    {
        _steps.Set(point);
        TrySum<AtPoint>();
        return _settled;
    }

    public override SettledSigns SettleAll(BoundRequest request)
    {
        EnsureStarted(request);
        return _settled;
    }

    /// <summary>Takes a plain ball under the identity map.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override SettledSigns? SettleAround(ReadOnlySpan<double> sample, in Perturbation perturbation, BoundRequest request)
    {
        bool isPlain = _table.IsIdentity && perturbation.Shape is null && sample.Length == _table.FeatureCount;
        if (!isPlain || !_steps.TrySet(sample, perturbation, _table.MostListedForBox) || !TrySum<OverBox>())
        {
            return null;
        }

        MarkStarted(request);
        return _settled;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Start(BoundRequest request)
    {
        (_settled, _hasSums) = (default, false);
        if (request.SignsOnly && request.Region.FillsBox)
        {
            _steps.Set(request.Region);
            TrySum<OverBox>();
        }
    }

    /// <summary>Holds the margin throughout, under the true and the stored weights alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Interval Compute(Goal goal, Domain domain, BoundRequest request)
    {
        if (goal.Margin is not int pair || !_hasSums)
        {
            return Interval.Everything;
        }

        request.Open &= ((_close >> pair) & 1) != 0 ? ~Domain.None : ~domain;
        return Interval.Around(goal.IsReversed ? -_values[pair] : _values[pair], _reaches[pair] + _errors[pair]);
    }

    /// <summary>False if the sums would not pay, or the values are too large.</summary>
    [MethodImpl(Jit.OwnMethod)]
    private bool TrySum<TInput>()
        where TInput : struct
    {
        bool isBox = typeof(TInput) == typeof(OverBox);
        (double usualCentre, double usualRadius) = _steps.Background;
        (int count, double steps) = (_steps.Count, _steps.Total + /* term: screen-step-floor */ Precision.Single.NormFloor);

        // No point of the box has a greater sum of magnitudes.
        double size = steps + (_table.FeatureCount * /* term: screen-background */ (Math.Abs(usualCentre) + usualRadius));
        if (
            count > (isBox ? _table.MostListedForBox : _table.MostListedForPoint)
            || !/* term: screen-large-values */ (size <= Precision.Single.LargestNorm)
        )
        {
            (_settled, _hasSums) = (default, false);
            return false;
        }

        for (int pair = 0; pair < _table.PairCount;)
        {
            pair += Vector512.IsHardwareAccelerated
                ? Sum<WideLanes<float>, TInput>(pair, count)
                : Sum<PortableLanes<float>, TInput>(pair, count);
        }

        Finish(
            usualCentre,
            usualRadius,
            size,
            /* term: screen-sums */ Rounding.OfSums(/* term: screen-chain */ count, Rounding.SingleUnit) * steps
        );
        return true;
    }

    /// <summary>Adds the background's part and the rounding terms, in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(double usualCentre, double usualRadius, double size, double errorPerWeight)
    {
        ReadOnlySpan<LinearScreenTable.FourPairs> groups = _table.Groups;
        ref float listedValues = ref _listedValues[0],
            listedReaches = ref _listedReaches[0];
        ref double values = ref _values[0],
            reaches = ref _reaches[0],
            errors = ref _errors[0];
        (ulong positive, ulong settled, ulong open) = (0, 0, 0);
        nuint pair = 0;
        foreach (ref readonly LinearScreenTable.FourPairs group in groups)
        {
            Vector256<double> value = Widen(ref listedValues, pair) + (group.Biases + (group.WeightSums * usualCentre)),
                reach = BoxReach.Add(Widen(ref listedReaches, pair), group.MagnitudeSums, usualRadius),
                error = (group.SlackPerSize * size) + group.FixedSlack + (group.LargestWeights * errorPerWeight);
            value.StoreUnsafe(ref values, pair);
            reach.StoreUnsafe(ref reaches, pair);
            error.StoreUnsafe(ref errors, pair);
            positive |= (ulong)Vector256.GreaterThan(value, default).ExtractMostSignificantBits() << (int)pair;
            settled |= (ulong)Vector256.GreaterThan(Vector256.Abs(value), reach + error).ExtractMostSignificantBits() << (int)pair;
            open |= (ulong)Vector256.LessThan(Vector256.Abs(value), reach - (error + error)).ExtractMostSignificantBits() << (int)pair;
            pair += (nuint)Vector256<double>.Count;
        }

        _settled = new SettledSigns(positive & settled, ~positive & settled);
        (_close, _hasSums) = (~(settled | open), true);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector256<double> Widen(ref float sums, nuint pair) =>
            Vector256.WidenLower(Vector128.LoadUnsafe(ref sums, pair).ToVector256Unsafe());
    }

    /// <summary>
    /// Sums three vectors of pairs, which share their loads, or one if there are fewer. Returns how many pairs that is.
    /// </summary>
    [MethodImpl(Jit.OwnMethod)]
    private int Sum<TLanes, TInput>(int pair, nint count)
        where TLanes : struct, ILanes<TLanes, float>
        where TInput : struct
    {
        bool isBox = typeof(TInput) == typeof(OverBox);
        nint stride = _table.Stride;
        ref int features = ref MemoryMarshal.GetReference(_steps.Features);
        ref float table = ref _table.Weights.Span[pair],
            centreSteps = ref MemoryMarshal.GetReference(_steps.CentreSteps),
            radiusSteps = ref MemoryMarshal.GetReference(_steps.RadiusSteps);
        bool isTriple = pair + (2 * TLanes.Count) < _table.PairCount;
        Sums<TLanes, float> first = default,
            second = default,
            third = default;
        for (nint k = 0; k < count; k++)
        {
            ref float weights = ref Unsafe.Add(ref table, Unsafe.Add(ref features, k) * stride);
            TLanes c = TLanes.Broadcast(Unsafe.Add(ref centreSteps, k)),
                r = isBox ? TLanes.Broadcast(Unsafe.Add(ref radiusSteps, k)) : default;
            Add(ref first, TLanes.Load(ref weights, 0), c, r, isBox);
            if (isTriple)
            {
                Add(ref second, TLanes.Load(ref weights, TLanes.Count), c, r, isBox);
                Add(ref third, TLanes.Load(ref weights, 2 * TLanes.Count), c, r, isBox);
            }
        }

        Store(first, pair);
        if (isTriple)
        {
            Store(second, pair + TLanes.Count);
            Store(third, pair + (2 * TLanes.Count));
        }

        return isTriple ? 3 * TLanes.Count : TLanes.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TLanes>(ref Sums<TLanes, float> sums, TLanes slopes, TLanes centreStep, TLanes radiusStep, bool isBox)
        where TLanes : struct, ILanes<TLanes, float>
    {
        sums.AddDot(slopes, centreStep, radiusStep);
        sums.Reach = isBox ? sums.Reach : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store<TLanes>(in Sums<TLanes, float> sums, int pair)
        where TLanes : struct, ILanes<TLanes, float>
    {
        TLanes.Store(sums.Argument, ref _listedValues[pair], 0);
        TLanes.Store(sums.Reach, ref _listedReaches[pair], 0);
    }

    // The loops are compiled for each of these, so a point pays nothing for radii.
    private struct AtPoint;

    private struct OverBox;
}
