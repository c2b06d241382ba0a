using System.Runtime.CompilerServices;
using SaverGen.Numerics;

namespace SaverGen.Kernels;

/// <summary>
/// A kernel over a region in each lane, within <c>Value + Slope t ± Error</c>, where <c>t</c> is the linear part of the change in its
/// argument. An interval is such a form with no slope.
/// </summary>
internal readonly record struct Form<TLanes>(TLanes Value, TLanes Slope, TLanes Error)
    where TLanes : struct, ILanes<TLanes, double>
{
    /// <summary>The form whose offset from its line lies between two ends, widened by a rounding term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Form<TLanes> Between(TLanes bottom, TLanes top, TLanes slope, TLanes rounding) =>
        new((top + bottom) * TLanes.Broadcast(0.5), slope, TLanes.MultiplyAdd(top - bottom, TLanes.Broadcast(0.5), rounding));
}

/// <summary>A weighted sum of forms in each lane. The terms' errors are independent, so they add even under subtraction.</summary>
internal struct FormSum<TLanes>
    where TLanes : struct, ILanes<TLanes, double>
{
    public TLanes Value;
    public TLanes Slope;
    public TLanes Error;

    /// <summary>Adds a term, and returns its weighted slope, which is its support vector's factor in the gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Add(TLanes weight, Form<TLanes> form)
    {
        TLanes factor = weight * form.Slope;
        Value = TLanes.MultiplyAdd(weight, form.Value, Value);
        Error = TLanes.MultiplyAdd(TLanes.Abs(weight), form.Error, Error);
        Slope += factor;
        return factor;
    }
}

/// <summary>One of the paper's two ways to enclose a kernel, so that each loop is written once for both.</summary>
internal interface IEnclosure
{
    static abstract bool HasSlope { get; }

    static abstract Form<TLanes> Of<TKernel, TLanes>(TKernel kernel, Sums<TLanes, double> sums, in RoundingTerms rounding)
        where TKernel : struct, IKernel<TKernel>
        where TLanes : struct, IKernelLanes<TLanes, double>;
}

internal readonly struct ByRange : IEnclosure
{
    public static bool HasSlope => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Form<TLanes> IEnclosure.Of<TKernel, TLanes>(TKernel kernel, Sums<TLanes, double> sums, in RoundingTerms rounding) =>
        kernel.Range(sums, rounding);
}

internal readonly struct ByLine : IEnclosure
{
    public static bool HasSlope => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Form<TLanes> IEnclosure.Of<TKernel, TLanes>(TKernel kernel, Sums<TLanes, double> sums, in RoundingTerms rounding) =>
        kernel.Line(sums, rounding);
}
