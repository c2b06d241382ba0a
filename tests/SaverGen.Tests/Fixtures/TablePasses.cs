using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Engines;
using SaverGen.Engines.Blocks;
using SaverGen.Engines.Tables;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Tests.Fixtures;

/// <summary>A kernel model's first score through the loops for wide models, however small the model is.</summary>
internal sealed class TablePasses(Machine machine)
{
    private static readonly Margin Score = new(0);

    private readonly PreparedModel _model = PreparedModel.From(machine.ToModel());

    private LoadedShape Shape => new(_model.Header);

    public RowTable Exact => field ??= RowTable.Complete<double, PortableLanes<double>, LoadedShape>(_model.Dual!, Shape);

    /// <summary>The single-precision tables, with and without their zeros.</summary>
    public RowTable[] Quick =>
        field ??= Vector512.IsHardwareAccelerated ? Singles<WideLanes<float>>() : Singles<PortableLanes<float>>();

    public static MutableBox BoxOf(double[] sample, Perturbation perturbation)
    {
        MutableBox box = new(sample.Length);
        box.Enclose(sample, perturbation, FeatureMap.Identity);
        return box;
    }

    /// <summary>A lone sample's bound. With <paramref name="signsOnly"/> it is null if it is close.</summary>
    public Interval? Alone(RowTable table, Box box, Method method, bool signsOnly)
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
            KernelBounder<TKernel, LoadedShape> bounder = new(_model, Shape, table);
            bounder.SetBox(box, method, signsOnly);
            Interval bound = bounder.Bound(Score, out bool isClose);
            return signsOnly && isClose ? null : bound;
        }
    }

    /// <summary>The bound of a sample in a block, which is null if it is left to the lone sample's code.</summary>
    public Interval? InBlock(RowTable table, Box box, Method method)
    {
        BlockEvaluator block = Block(table, capacity: Vector512<float>.Count);
        Interval?[] bounds = [null];
        block.SetBox(0, box);
        block.EncloseBoxes(1, default);
        block.Bound(Score, method, [0], bounds);
        return bounds[0];
    }

    public BlockEvaluator Block(RowTable table, int capacity)
    {
        BlockPlan plan = machine.Kernel.Kind switch
        {
            KernelKind.Rbf => new KernelBlockPlan<RbfKernel, LoadedShape>(_model, Shape, table, capacity),
            KernelKind.Sigmoid => new KernelBlockPlan<SigmoidKernel, LoadedShape>(_model, Shape, table, capacity),
            _ => new KernelBlockPlan<PolynomialKernel, LoadedShape>(_model, Shape, table, capacity),
        };
        return plan.CreateEvaluator();
    }

    private RowTable[] Singles<TLanes>()
        where TLanes : struct, ILanes<TLanes, float> =>
        [
            RowTable.Complete<float, TLanes, LoadedShape>(_model.Dual!, Shape),
            RowTable.Sparse<float, TLanes>(_model.Dual!, machine.Features),
        ];
}
