using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Narrow;

/// <summary>A narrow model's scores and the paper's bounds, in double precision. The loops need no memory but the stack.</summary>
internal sealed class NarrowLoops<TKernel, TShape, TLanes>(PreparedModel model, TShape shape)
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
    where TLanes : struct, IKernelLanes<TLanes, double>
{
    private readonly double[] _biases = model.Dual!.Biases;

    public TermTable<double> Table { get; } = new(model, TLanes.Count);

    // The loops take differences directly, so distances do not cancel.
    public KernelScale Scale { get; } = new(model, Precision.Double, shape.FeatureCount, cancels: false);

    public Bounder CreateBounder() => new NarrowBounder(this);

    /// <summary>The score that defines <c>Predict</c>.</summary>
    [MethodImpl(Jit.OwnMethod)]
    public double Score(int score, ReadOnlySpan<double> point)
    {
        TKernel kernel = TKernel.Of(shape);
        nint features = shape.FeatureCount;
        ref double group = ref Table.FirstGroup(score),
            x = ref MemoryMarshal.GetReference(point[..(int)features]);
        TLanes total = default;
        for (int left = Table.GroupCount(score); left > 0; left--)
        {
            TLanes sum = TermSums.Of<TKernel, TLanes, double>(default, ref group, ref x, features);
            total = TLanes.MultiplyAdd(TLanes.Load(ref group, features * TLanes.Count), kernel.Value(sum), total);
            group = ref Unsafe.Add(ref group, (features + 1) * TLanes.Count);
        }

        return TLanes.Sum(total) + _biases[score];
    }

    /// <summary>The interval or the affine bound on a goal, over a box or over a region inside it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound(
        Goal goal,
        Domain domain,
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> radius,
        FeatureRegion? inside,
        in RoundingTerms rounding
    ) =>
        domain == Domain.Affine
            ? Bound<ByLine>(goal, centre, radius, inside, rounding)
            : Bound<ByRange>(goal, centre, radius, null, rounding);

    [SkipLocalsInit]
    [MethodImpl(Jit.OwnMethod)]
    private Interval Bound<TEnclosure>(
        Goal goal,
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> radius,
        FeatureRegion? inside,
        in RoundingTerms rounding
    )
        where TEnclosure : struct, IEnclosure
    {
        TKernel kernel = TKernel.Of(shape);
        nint features = shape.FeatureCount;
        Unsafe.SkipInit(out PerFeature<TLanes> gradient);
        ref TLanes lanes = ref gradient[0];
        for (nint j = 0; TEnclosure.HasSlope && j < features; j++)
        {
            Unsafe.Add(ref lanes, j) = default;
        }

        FormSum<TLanes> sum = default;
        foreach ((int score, double weight) in goal.Terms)
        {
            ref double group = ref Table.FirstGroup(score);
            for (int left = Table.GroupCount(score); left > 0; left--)
            {
                Sums<TLanes, double> sums = SumsOver(ref group, centre, radius, withNearest: !TEnclosure.HasSlope);
                if (TEnclosure.HasSlope && inside is not null)
                {
                    sums.Reach = ReachOver(inside, ref group, sums.Reach);
                }

                TLanes weights = TLanes.Load(ref group, features * TLanes.Count) * TLanes.Broadcast(weight),
                    factor = sum.Add(weights, TEnclosure.Of(kernel, sums, rounding));
                for (nint j = 0; TEnclosure.HasSlope && j < features; j++)
                {
                    Unsafe.Add(ref lanes, j) = TLanes.MultiplyAdd(
                        factor,
                        TLanes.Load(ref group, j * TLanes.Count),
                        Unsafe.Add(ref lanes, j)
                    );
                }

                group = ref Unsafe.Add(ref group, (features + 1) * TLanes.Count);
            }
        }

        double reach =
            !TEnclosure.HasSlope ? 0
            : inside is null ? rounding.Reach<TLanes>(gradient[..(int)features], sum.Slope, centre, radius)
            : ReachOver(inside, gradient[..(int)features], sum.Slope, rounding);
        return rounding.Bound(sum, reach, goal.BiasFrom(_biases));
    }

    /// <summary>The reach of a group's arguments over a region, given their reach over its box.</summary>
    [SkipLocalsInit]
    [MethodImpl(Jit.OwnMethod)]
    private static TLanes ReachOver(FeatureRegion region, ref double group, TLanes reach)
    {
        Unsafe.SkipInit(out PerFeature<TLanes> room);
        ReadOnlySpan<double> centre = region.Centre;
        Span<TLanes> slopes = room[..centre.Length];
        for (int j = 0; j < slopes.Length; j++)
        {
            slopes[j] = TLanes.Load(ref group, j * TLanes.Count) - TLanes.Broadcast(TKernel.IsRadial ? centre[j] : 0);
        }

        region.NarrowReaches(
            MemoryMarshal.Cast<TLanes, double>(slopes),
            MemoryMarshal.Cast<TLanes, double>(new Span<TLanes>(ref reach))
        );
        return reach;
    }

    /// <summary>The reach of a goal's linear part over a region.</summary>
    [SkipLocalsInit]
    [MethodImpl(Jit.OwnMethod)]
    private static double ReachOver(FeatureRegion region, Span<TLanes> lanes, TLanes slope, in RoundingTerms rounding)
    {
        Unsafe.SkipInit(out PerFeature<double> gradient);
        for (int j = 0; j < lanes.Length; j++)
        {
            gradient[j] = TLanes.Sum(lanes[j]);
        }

        return rounding.Reach(gradient[..lanes.Length], TLanes.Sum(slope), region);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums<TLanes, double> SumsOver(ref double group, ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, bool withNearest)
    {
        ref double c = ref MemoryMarshal.GetReference(centre),
            r = ref MemoryMarshal.GetReference(radius);

        // Two sets of sums, so that each multiply-add need not wait for the last.
        Sums<TLanes, double> even = default,
            odd = default;
        nint j = 1;
        for (; j < shape.FeatureCount; j += 2)
        {
            Add(ref even, ref group, ref c, ref r, j - 1, withNearest);
            Add(ref odd, ref group, ref c, ref r, j, withNearest);
        }

        if (j == shape.FeatureCount)
        {
            Add(ref even, ref group, ref c, ref r, j - 1, withNearest);
        }

        return new(even.Argument + odd.Argument, even.Reach + odd.Reach, even.Nearest + odd.Nearest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        ref Sums<TLanes, double> sums,
        ref double group,
        ref double centre,
        ref double radius,
        nint j,
        bool withNearest
    )
    {
        TLanes s = TLanes.Load(ref group, j * TLanes.Count),
            c = TLanes.Broadcast(Unsafe.Add(ref centre, j)),
            r = TLanes.Broadcast(Unsafe.Add(ref radius, j));
        if (TKernel.IsRadial)
        {
            sums.AddDistance(s, c, r, withNearest);
        }
        else
        {
            sums.AddDot(s, c, r);
        }
    }

    private sealed class NarrowBounder(NarrowLoops<TKernel, TShape, TLanes> loops) : Bounder
    {
        private RoundingTerms _rounding;

        protected override void Start(BoundRequest request) =>
            _rounding = new RoundingTerms(loops.Scale, request.Region.Centre, request.Region.Radius).Within(request.Region);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override Interval Compute(Goal goal, Domain domain, BoundRequest request)
        {
            FeatureRegion region = request.Region;
            request.Open &= ~domain;
            return loops.Bound(goal, domain, region.Centre, region.Radius, region.FillsBox ? null : region, _rounding);
        }
    }
}
