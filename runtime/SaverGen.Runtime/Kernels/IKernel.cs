using SaverGen.Compiled;
using SaverGen.Numerics;

namespace SaverGen.Kernels;

/// <summary>A kernel's value and its enclosures, with a support vector in each lane. Every engine uses these.</summary>
internal interface IKernel<TSelf>
    where TSelf : struct, IKernel<TSelf>
{
    /// <summary>Whether it is a function of the distance, and not of the dot product.</summary>
    static abstract bool IsRadial { get; }

    static abstract TSelf Of<TShape>(TShape shape)
        where TShape : struct, IModelShape;

    /// <summary>The value, given the squared distance or the dot product.</summary>
    TLanes Value<TLanes>(TLanes sum)
        where TLanes : struct, IKernelLanes<TLanes, double>;

    /// <summary>The range over a box.</summary>
    Form<TLanes> Range<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>;

    /// <summary>A line over a box, and how far the kernel strays from it.</summary>
    Form<TLanes> Line<TLanes>(Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>;

    /// <summary>
    /// The most that the error allowed in the argument moves the kernel, anywhere in a box: that error times the steepest slope.
    /// </summary>
    TLanes Swing<TLanes>(Sums<TLanes, double> sums, Form<TLanes> line, in RoundingTerms rounding)
        where TLanes : struct, IKernelLanes<TLanes, double>;

    /// <summary>
    /// The value in single precision, and a bound on its error that also pays for summing it. The argument is
    /// <c>gamma |s - x|^2</c> or <c>gamma s.x + coef0</c>.
    /// </summary>
    (TLanes Value, TLanes Error) Estimate<TLanes>(TLanes argument, SingleErrors errors)
        where TLanes : struct, IKernelLanes<TLanes, float>;
}

/// <summary>The errors of a single-precision pass at one point. See docs/derivations.md, "Quick scores".</summary>
/// <param name="OfArgument">The error in any kernel's argument.</param>
/// <param name="PerArgument">A radial kernel's argument is further off by this share of itself.</param>
/// <param name="OfValue">The relative error of evaluating a kernel, and of summing its values.</param>
internal readonly record struct SingleErrors(float OfArgument, float PerArgument, float OfValue);
