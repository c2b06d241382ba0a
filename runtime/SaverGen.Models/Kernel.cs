namespace SaverGen.Models;

/// <summary>A kernel function. Parameters that its kind does not use are zero.</summary>
internal readonly record struct Kernel(KernelKind Kind, double Gamma = 0, double Coef0 = 0, int Degree = 0);

/// <summary>The families of kernel. The values are stored in compiled models.</summary>
internal enum KernelKind
{
    /// <summary><c>s.x</c></summary>
    Linear = 0,

    /// <summary><c>(gamma s.x + coef0)^degree</c>, with a degree of zero or more.</summary>
    Polynomial = 1,

    /// <summary><c>exp(-gamma |s - x|^2)</c>, with a gamma of zero or more.</summary>
    Rbf = 2,

    /// <summary><c>tanh(gamma s.x + coef0)</c></summary>
    Sigmoid = 3,
}

internal static class KernelKinds
{
    /// <summary>For the last arm of a switch, so that a new kernel is never taken for an old one.</summary>
    public static NotSupportedException Unhandled(this KernelKind kind) => new($"This step does not take the kernel {kind}.");
}
