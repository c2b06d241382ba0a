using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines.Linear;

/// <summary>A bounder of all a linear model's margins in one pass, which can also take a point.</summary>
internal abstract class AllAtOnceBounder : Bounder
{
    /// <summary>The margins whose exact sign it shows at a point. It forgets the region that it had.</summary>
    public abstract SettledSigns SettleAt(ReadOnlySpan<double> point);
}

/// <summary>
/// A small linear model, for which it is quickest to compute every margin at once. The sums are generated code or the loops in
/// LinearPairSums.cs, and all the rest is the same for both.
/// </summary>
internal readonly struct AllMargins<TSums>(TSums sums, LinearRounding rounding) : IStackEngine
    where TSums : struct, IUnrolledLinearModel
{
    private const int Lanes = StrategyPlanner.Lanes;

    public readonly TSums Sums = sums;
    public readonly LinearRounding Rounding = rounding;

    public static bool IsExact => true;

    public int FeatureCount => Sums.FeatureCount;

    public int PairCount
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Pairing.Of(Sums).PairCount;
    }

    /// <summary>How many vectors the margins fill.</summary>
    public int Groups
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (PairCount + Lanes - 1) / Lanes;
    }

    // A value that is not finite makes the slack so too, and then no sign is settled.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Winner(ReadOnlySpan<double> point, in UnanimousWinner unanimous) => unanimous.Find(PairCount, SettleAt(point));

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SettledSigns SettleAt(ReadOnlySpan<double> point)
    {
        Unsafe.SkipInit(out PerGroup margins);
        Sums.Margins(point, margins);
        return Signs(margins, [], Size(point, []));
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SettledSigns Settle(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, Domain domain, SettledSigns known)
    {
        Unsafe.SkipInit(out PerGroup margins);
        Unsafe.SkipInit(out PerGroup spreads);
        Sums.Margins(centre, margins);
        Sums.Spreads(radius, spreads);
        return Signs(margins, spreads, Size(centre, radius));
    }

    /// <summary><c>sum_j |c_j| + r_j</c>, where a point has no radii.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Size(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius)
    {
        int features = FeatureCount;
        ref double c = ref MemoryMarshal.GetReference(centre[..features]),
            r = ref MemoryMarshal.GetReference(radius);
        Vector256<double> sizes = default;
        for (int j = 0; j <= features - Lanes; j += Lanes)
        {
            Vector256<double> magnitudes = Vector256.Abs(Vector256.LoadUnsafe(ref c, (nuint)j));
            sizes += radius.IsEmpty ? magnitudes : magnitudes + Vector256.LoadUnsafe(ref r, (nuint)j);
        }

        double size = Vector256.Sum(sizes);
        for (int j = features & -Lanes; j < features; j++)
        {
            size += Math.Abs(Unsafe.Add(ref c, j)) + (radius.IsEmpty ? 0 : radius[j]);
        }

        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private SettledSigns Signs(ReadOnlySpan<Vector256<double>> margins, ReadOnlySpan<Vector256<double>> spreads, double size)
    {
        double slack = /* term: stack-path */ Rounding.WidestSlack(size);
        ulong positive = 0,
            negative = 0;
        for (int group = 0, groups = Groups; group < groups; group++)
        {
            Vector256<double> doubt = spreads.IsEmpty ? Vector256.Create(slack) : spreads[group] + Vector256.Create(slack);
            positive |= (ulong)Vector256.GreaterThan(margins[group], doubt).ExtractMostSignificantBits() << (Lanes * group);
            negative |= (ulong)Vector256.LessThan(margins[group], -doubt).ExtractMostSignificantBits() << (Lanes * group);
        }

        return /* term: stack-path-overflow */ (slack <= Models.Rounding.WidestRadius) ? new(positive, negative) : default;
    }

    [InlineArray(SettledSigns.MostMargins / Lanes)]
    private struct PerGroup
    {
        private Vector256<double> _first;
    }
}

/// <inheritdoc cref="AllMargins{TSums}"/>
internal sealed class AllMarginsBounder<TSums>(AllMargins<TSums> all) : AllAtOnceBounder
    where TSums : struct, IUnrolledLinearModel
{
    // The loops write whole vectors, which may be two groups wide.
    private readonly Vector256<double>[] _atCentre = new Vector256<double>[all.Groups + 1];
    private readonly Vector256<double>[] _spreads = new Vector256<double>[all.Groups + 1];
    private double _size;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override SettledSigns SettleAt(ReadOnlySpan<double> point) =>
        all.PairCount <= SettledSigns.MostMargins ? all.SettleAt(point) : default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Start(BoundRequest request)
    {
        FeatureRegion region = request.Region;
        _size = all.Size(region.Centre, region.Radius);
        all.Sums.Margins(region.Centre, _atCentre);
        all.Sums.Spreads(region.Radius, _spreads);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Interval Compute(Goal goal, Domain domain, BoundRequest request)
    {
        if (goal.Margin is not int pair || !request.Region.FillsBox)
        {
            return Interval.Everything;
        }

        request.Open &= ~domain;
        double centre = MemoryMarshal.Cast<Vector256<double>, double>(_atCentre.AsSpan())[pair],
            spread = MemoryMarshal.Cast<Vector256<double>, double>(_spreads.AsSpan())[pair];
        return Interval.Around(goal.IsReversed ? -centre : centre, spread + /* term: pairs */ all.Rounding.Slack(goal, _size));
    }
}
