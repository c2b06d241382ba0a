using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Engines.Linear;
using SaverGen.Engines.Narrow;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines;

/// <summary>The vector loops behind both the tables engine and the generic one. They differ in the shape.</summary>
internal static class TableEngine
{
    public static Engine Create<TShape>(string name, PreparedModel model, TShape shape)
        where TShape : struct, IModelShape =>
        model.Header.Kernel.Kind switch
        {
            KernelKind.Linear => LinearEngines.Create(name, model, shape),
            KernelKind.Polynomial => ForKernel<PolynomialKernel, TShape>(name, model, shape),
            KernelKind.Rbf => ForKernel<RbfKernel, TShape>(name, model, shape),
            KernelKind.Sigmoid => ForKernel<SigmoidKernel, TShape>(name, model, shape),
            _ => throw new ArgumentOutOfRangeException(nameof(model)),
        };

    /// <summary>A narrow model's loops, with these quick scores.</summary>
    public static Engine Narrow<TKernel, TShape, TQuick>(string name, PreparedModel model, TShape shape, TQuick quick)
        where TKernel : struct, IKernel<TKernel>
        where TShape : struct, IModelShape
        where TQuick : struct, IQuickScores =>
        Vector512.IsHardwareAccelerated
            ? new NarrowEngine<TKernel, TShape, WideLanes<double>, TQuick>(name, model, shape, quick)
            : new NarrowEngine<TKernel, TShape, PortableLanes<double>, TQuick>(name, model, shape, quick);

    private static Engine ForKernel<TKernel, TShape>(string name, PreparedModel model, TShape shape)
        where TKernel : struct, IKernel<TKernel>
        where TShape : struct, IModelShape =>
        !NarrowModels.Suits(model) ? new KernelEngine<TKernel, TShape>(name, model, shape)
        : Vector512.IsHardwareAccelerated ? Narrow<TKernel, TShape, WideLanes<double>, WideLanes<float>>(name, model, shape)
        : Narrow<TKernel, TShape, PortableLanes<double>, PortableLanes<float>>(name, model, shape);

    private static Engine Narrow<TKernel, TShape, TDoubles, TSingles>(string name, PreparedModel model, TShape shape)
        where TKernel : struct, IKernel<TKernel>
        where TShape : struct, IModelShape
        where TDoubles : struct, IKernelLanes<TDoubles, double>
        where TSingles : struct, IKernelLanes<TSingles, float>
    {
        if (NarrowModels.HasPrimalForm(model))
        {
            model = model.Dual!.Primal is null ? NarrowModels.Precompute(model, CancellationToken.None) : model;
            return With(new PrimalScores<TShape, TDoubles>(model, shape));
        }

        return SingleScores<TKernel, TShape, TSingles>.Suits(model)
            ? With(new SingleScores<TKernel, TShape, TSingles>(model, shape))
            : With(default(NoQuickScores));

        Engine With<TQuick>(TQuick quick)
            where TQuick : struct, IQuickScores => new NarrowEngine<TKernel, TShape, TDoubles, TQuick>(name, model, shape, quick);
    }
}
