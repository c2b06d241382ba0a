using System.Numerics;
using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Engines.Blocks;
using SaverGen.Engines.Generated;
using SaverGen.Engines.Linear;
using SaverGen.Engines.Narrow;
using SaverGen.Engines.Taylor;
using SaverGen.Engines.Wide;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>
/// Chooses an engine's parts by the model's kernel and size. The <c>fast-paths</c> benchmark shows what each choice buys.
/// </summary>
internal static class EngineFactory
{
    // A sample that the stack path cannot prove is bounded twice, which costs little only in a kernel model this small.
    private const int MostEntriesToProveOnStack = 1 << 11;

    /// <summary>The runtime's loops, compiled for a shape: a generated one whose sizes are constants, or a loaded one.</summary>
    public static Engine Create<TShape>(PreparedModel model, TShape shape)
        where TShape : struct, IModelShape => Create(model, shape, withQuickScores: true);

    /// <summary>A linear model whose margins come from these sums. They are generated code, or loops over a table.</summary>
    public static Engine Linear<TSums>(PreparedModel model, TSums sums)
        where TSums : struct, IUnrolledLinearModel
    {
        LinearRows rows = new(model);
        AllMargins<TSums> all = new(sums, rows.Rounding);
        return Linear(rows, () => new AllMarginsBounder<TSums>(all)) with
        {
            StackPath = all.PairCount <= SettledSigns.MostMargins ? StackPath.Of(model.Header, all) : null,
        };
    }

    /// <summary>A kernel model whose generated code defines its scores, and comes first among its bounders.</summary>
    public static Engine Generated<TModel>(PreparedModel model)
        where TModel : struct, IUnrolledKernelModel
    {
        Engine loops = Create(model, default(TModel), withQuickScores: false);
        GeneratedKernels<TModel> code = new(model);
        return loops with
        {
            CreateScorer = GeneratedKernels<TModel>.CreateScorer,
            CreateHybridSteps = () => [.. AffineFirst(code.CreateBounder()), .. loops.CreateHybridSteps()],
            StackPath = code.FitsStack ? StackPath.Of(model.Header, code) : null,
            Blocks = null,
        };
    }

    /// <summary>A narrow model's loops, with these quick scores.</summary>
    public static Engine Narrow<TKernel, TShape, TQuick>(PreparedModel model, TShape shape, TQuick quick)
        where TKernel : struct, IKernel<TKernel>
        where TShape : struct, IModelShape
        where TQuick : struct, IQuickScores =>
        Vector512.IsHardwareAccelerated
            ? Narrow<TKernel, TShape, WideLanes<double>, TQuick>(model, shape, quick)
            : Narrow<TKernel, TShape, PortableLanes<double>, TQuick>(model, shape, quick);

    /// <summary>A linear model's rows of weights, after a bounder of all its margins at once, if there is one.</summary>
    public static Engine Linear(LinearRows rows, Func<AllAtOnceBounder>? createFirst) =>
        new(
            rows.Model,
            rows.Margins,
            () => new LinearScorer(rows, createFirst?.Invoke()),
            () =>
                [
                    .. createFirst is null ? [] : new BoundStep[] { new(createFirst(), Domain.Hybrid) },
                    new(new LinearBounder(rows), Domain.Hybrid),
                ]
        );

    /// <summary>
    /// A kernel model with features across the lanes. Filling its tables is most of loading, so that waits for a sample.
    /// </summary>
    public static Engine Wide<TKernel, TShape>(PreparedModel model, TShape shape, Lazy<RowTables> rows)
        where TKernel : struct, IKernel<TKernel>
        where TShape : struct, IModelShape
    {
        return new(model, new(model.Header), () => new WideScorer<TKernel, TShape>(model, shape, rows.Value), CreateSteps)
        {
            Rows = rows,

            // A block bounds boxes alone, so behind a projection it would prove less than a lone sample does.
            Blocks = FeatureRegion.AreAligned(model.Header)
                ? new(() => KernelBlockPlan<TKernel, TShape>.For(model, shape, rows.Value.Quick))
                : null,
        };

        // Intervals come first here, since one pass gives both kinds of enclosure and only the affine bound needs a second.
        BoundStep[] CreateSteps() =>
            [
                .. from table in new[] { rows.Value.Quick, rows.Value.Exact }.OfType<RowTable>()
                let bounder = new WideBounder<TKernel, TShape>(model, shape, table)
                from domain in new[] { Domain.Interval, Domain.Affine }
                select new BoundStep(bounder, domain),
            ];
    }

    private static Engine Create<TShape>(PreparedModel model, TShape shape, bool withQuickScores)
        where TShape : struct, IModelShape =>
        model.Header.Kernel.Kind switch
        {
            KernelKind.Linear => ForLinear(model, shape),
            KernelKind.Polynomial => ForKernel<PolynomialKernel, TShape>(model, shape, withQuickScores),
            KernelKind.Rbf => ForKernel<RbfKernel, TShape>(model, shape, withQuickScores),
            KernelKind.Sigmoid => ForKernel<SigmoidKernel, TShape>(model, shape, withQuickScores),
            var other => throw other.Unhandled(),
        };

    private static Engine ForLinear<TShape>(PreparedModel model, TShape shape)
        where TShape : struct, IModelShape
    {
        // With more weights than this in all the margins, it is quicker to compute only those that the vote asks for.
        const int MostWeightsAtOnce = 4096;

        // With fewer features, summing across a vector's lanes costs more than filling them saves.
        const int FewestFeaturesAcrossLanes = 24;

        // Wide vectors pad a row more, so they are used only where it fills more than this many ordinary ones.
        const int ChunksPerRow = 8;

        (int pairs, int features) = (Pairing.Of(shape).PairCount, shape.FeatureCount);
        if (features > StackPath.MostFeatures || pairs > SettledSigns.MostMargins || pairs * features > MostWeightsAtOnce)
        {
            LinearRows rows = new(model);
            return Linear(rows, LinearScreenTable.For(rows) is { } table ? () => new LinearScreen(table) : null);
        }

        return pairs <= FeaturesAcrossLanes<OneLane>.MostPairs && features >= FewestFeaturesAcrossLanes
                ? IsWide(features / ChunksPerRow) ? With(new FeaturesAcrossLanes<WideLanes<double>>(model))
                    : With(new FeaturesAcrossLanes<PortableLanes<double>>(model))
            : IsWide(pairs) ? With(new PairsAcrossLanes<WideLanes<double>>(model))
            : With(new PairsAcrossLanes<PortableLanes<double>>(model));

        Engine With<TLayout>(TLayout layout)
            where TLayout : struct, IPairLayout => Linear(model, new LinearPairSums<TShape, TLayout>(shape, layout));

        static bool IsWide(int lanesWanted) => Vector512.IsHardwareAccelerated && lanesWanted > Vector<double>.Count;
    }

    private static Engine ForKernel<TKernel, TShape>(PreparedModel model, TShape shape, bool withQuickScores)
        where TKernel : struct, IKernel<TKernel>
        where TShape : struct, IModelShape
    {
        if (!NarrowModels.Suits(model))
        {
            return Wide<TKernel, TShape>(model, shape, new(() => TablePlanner.Plan(model, shape)));
        }

        bool isPrimal = NarrowModels.HasPrimalForm(model);
        model = isPrimal && model.Dual!.Primal is null ? NarrowModels.Precompute(model, CancellationToken.None) : model;
        return !withQuickScores ? Narrow<TKernel, TShape, NoQuickScores>(model, shape, default)
            : Vector512.IsHardwareAccelerated ? WithQuickScores<WideLanes<double>, WideLanes<float>>()
            : WithQuickScores<PortableLanes<double>, PortableLanes<float>>();

        Engine WithQuickScores<TDoubles, TSingles>()
            where TDoubles : struct, IKernelLanes<TDoubles, double>
            where TSingles : struct, IKernelLanes<TSingles, float> =>
            isPrimal ? Narrow<TKernel, TShape, TDoubles, PrimalScores<TShape, TDoubles>>(model, shape, new(model, shape))
            : SingleScores<TKernel, TShape, TSingles>.Suits(model)
                ? Narrow<TKernel, TShape, TDoubles, SingleScores<TKernel, TShape, TSingles>>(model, shape, new(model, shape))
            : Narrow<TKernel, TShape, TDoubles, NoQuickScores>(model, shape, default);
    }

    private static Engine Narrow<TKernel, TShape, TLanes, TQuick>(PreparedModel model, TShape shape, TQuick quick)
        where TKernel : struct, IKernel<TKernel>
        where TShape : struct, IModelShape
        where TLanes : struct, IKernelLanes<TLanes, double>
        where TQuick : struct, IQuickScores
    {
        NarrowLoops<TKernel, TShape, TLanes> loops = new(model, shape);
        NarrowStackEngine<TKernel, TShape, TLanes, TQuick> onStack = new(loops, shape, quick, new(model.Header));
        bool isSmall = model.Dual!.Coefficients.Values.Length * shape.FeatureCount <= MostEntriesToProveOnStack;
        return new(model, onStack.Margins, onStack.CreateScorer, () => AffineFirst(loops.CreateBounder()))
        {
            StackPath = StackPath.Of(model.Header, onStack, proves: isSmall),
            Taylor = TaylorTables.Suits(model)
                ? new(() => new TaylorTables(model, () => new Moments<TLanes>(model, loops.Table)))
                : null,
            Rows = new(() => TablePlanner.Plan(model, shape)),
        };
    }

    // With few features the affine bound costs little more than the interval, and settles far more.
    private static BoundStep[] AffineFirst(Bounder bounder) => [new(bounder, Domain.Affine), new(bounder, Domain.Interval)];
}
