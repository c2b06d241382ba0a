using SaverGen.Compiled;
using SaverGen.Models;

namespace SaverGen.Engines;

/// <summary>The vector loops behind both the tables engine and the generic one. They differ in the shape.</summary>
internal static class TableEngine
{
    public static Engine Create<TShape>(string name, PreparedModel model, TShape shape)
        where TShape : struct, IModelShape =>
        model.Header.Kernel.Kind switch
        {
            KernelKind.Linear => LinearEngines.Create(name, model, shape),
            KernelKind.Polynomial => new KernelEngine<PolynomialKernel, TShape>(name, model, shape),
            KernelKind.Rbf => new KernelEngine<RbfKernel, TShape>(name, model, shape),
            KernelKind.Sigmoid => new KernelEngine<SigmoidKernel, TShape>(name, model, shape),
            _ => throw new ArgumentOutOfRangeException(nameof(model)),
        };
}
