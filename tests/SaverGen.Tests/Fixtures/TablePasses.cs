using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Engines.Blocks;
using SaverGen.Engines.Wide;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Tests.Fixtures;

/// <summary>A kernel model's first score through the loops for wide models, however small the model is.</summary>
internal sealed class TablePasses(Machine machine)
{
    private static readonly Goal Score = Goal.OfScore(0, 0);

    private readonly PreparedModel _model = PreparedModel.From(machine.ToModel());

    private LoadedShape Shape => new(_model.Header);

    public RowTable Exact => field ??= RowTable.Complete<double, PortableLanes<double>, LoadedShape>(_model.Dual!, Shape);

    /// <summary>The single-precision tables, with and without their zeros.</summary>
    public RowTable[] Quick =>
        field ??= Vector512.IsHardwareAccelerated ? Singles<WideLanes<float>>() : Singles<PortableLanes<float>>();

    public static Box BoxOf(double[] sample, Perturbation perturbation)
    {
        Box box = new(sample.Length);
        box.Enclose(sample, perturbation, FeatureMap.Identity);
        return box;
    }

    /// <summary>A lone sample's bound. With <paramref name="signsOnly"/> it is null if it is close.</summary>
    public Interval? Alone(RowTable table, FeatureRegion box, Method method, bool signsOnly)
    {
        return machine.Kernel.Kind switch
        {
            KernelKind.Rbf => Bound<RbfKernel>(),
            KernelKind.Sigmoid => Bound<SigmoidKernel>(),
            _ => Bound<PolynomialKernel>(),
        };

        Interval? Bound<TKernel>()
            where TKernel : struct, IKernel<TKernel>
        {
            WideBounder<TKernel, LoadedShape> bounder = new(_model, Shape, table);
            BoundRequest request = new() { Region = box, Serial = 1, SignsOnly = signsOnly || table != Exact, Open = method.Domains };
            Interval bound = DomainsOf(method)
                .Aggregate(Interval.Everything, (both, domain) => both.Intersect(bounder.Bound(Score, domain, request)));
            return signsOnly && !bound.ExcludesZero && (request.Open & Domain.Hybrid) != 0 ? null : bound;
        }
    }

    /// <summary>The bound of a sample in a block, which is null if it is left to the lone sample's code.</summary>
    public Interval? InBlock(RowTable table, FeatureRegion box, Method method)
    {
        BlockBounder block = Block(table, capacity: Vector512<float>.Count);
        block.SetBox(0, box);
        block.EncloseBoxes(1, default);
        return Bound(block, Score, method, [0])[0];
    }

    /// <summary>The method's bounds on some boxes of a block: null where one is withheld and no other gives the sign.</summary>
    public static Interval?[] Bound(BlockBounder block, Goal goal, Method method, int[] places)
    {
        Interval?[][] byDomain = [.. DomainsOf(method).Select(_ => new Interval?[places.Length])];
        foreach ((Domain domain, Interval?[] bounds) in DomainsOf(method).Zip(byDomain))
        {
            block.Bound(goal, domain, places, bounds);
        }

        return [.. byDomain[0].Zip(byDomain[^1], Both)];

        static Interval? Both(Interval? first, Interval? last) =>
            (first ?? Interval.Everything).Intersect(last ?? Interval.Everything) is var both
            && (both.ExcludesZero || (first is not null && last is not null))
                ? both
                : null;
    }

    public BlockBounder Block(RowTable table, int capacity)
    {
        BlockPlan plan = machine.Kernel.Kind switch
        {
            KernelKind.Rbf => new KernelBlockPlan<RbfKernel, LoadedShape>(_model, Shape, table, capacity),
            KernelKind.Sigmoid => new KernelBlockPlan<SigmoidKernel, LoadedShape>(_model, Shape, table, capacity),
            _ => new KernelBlockPlan<PolynomialKernel, LoadedShape>(_model, Shape, table, capacity),
        };
        return plan.CreateBounder();
    }

    private static IEnumerable<Domain> DomainsOf(Method method) =>
        new[] { Domain.Interval, Domain.Affine }.Where(domain => method.Domains.HasFlag(domain));

    private RowTable[] Singles<TLanes>()
        where TLanes : struct, ILanes<TLanes, float> =>
        [
            RowTable.Complete<float, TLanes, LoadedShape>(_model.Dual!, Shape),
            RowTable.Sparse<float, TLanes>(_model.Dual!, machine.Features),
        ];
}
