using System.Runtime.Intrinsics;
using SaverGen.Compiled;

namespace SaverGen.Kernels;

/// <summary>A kernel's value and its two enclosures, four support vectors at a time. Every engine uses these.</summary>
internal interface IKernel<TSelf>
    where TSelf : struct, IKernel<TSelf>
{
    /// <summary>Whether it is a function of the distance, and not of the dot product.</summary>
    static abstract bool IsRadial { get; }

    static abstract TSelf Of<TShape>(TShape shape)
        where TShape : struct, IModelShape;

    Vector256<double> Value(in FeatureSums sums);

    KernelForm Range(in FeatureSums sums, in Tolerance tolerance);

    KernelForm Line(in FeatureSums sums, in Tolerance tolerance);
}
