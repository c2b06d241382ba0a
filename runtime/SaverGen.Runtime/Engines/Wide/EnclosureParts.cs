using System.Runtime.CompilerServices;
using SaverGen.Kernels;
using SaverGen.Numerics;

namespace SaverGen.Engines.Wide;

/// <summary>A kernel's interval, <c>Middle ± Radius</c>, its line, <c>Value + Slope t ± Error</c>, and its swing.</summary>
/// <remarks>
/// The loops here read three runs of numbers, for the members of <see cref="Sums{TLanes, T}"/>, and write a run for each part. The
/// runs are <c>stride</c> apart, and have room for whole vectors. A lone sample, a point and a block all enclose their kernels so.
/// </remarks>
internal static class EnclosureParts
{
    /// <summary>The order of the parts.</summary>
    public const int Middle = 0,
        Radius = 1,
        Value = 2,
        Error = 3,
        Slope = 4,
        Swing = 5;

    /// <summary>How many parts an enclosure has. At a point it is only an interval.</summary>
    public const int AtPoint = 2,
        OverBox = 6;

    // Ranges and lines have a loop each, because the JIT will not inline both into one method.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteAll<TKernel, TLanes>(
        TKernel kernel,
        in RoundingTerms rounding,
        int count,
        ref double sums,
        ref double parts,
        nint stride
    )
        where TKernel : struct, IKernel<TKernel>
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        Write<TKernel, TLanes, ByRange>(kernel, rounding, count, ref sums, stride, ref parts, stride);
        Write<TKernel, TLanes, ByLine>(kernel, rounding, count, ref sums, stride, ref parts, stride);
    }

    /// <summary>
    /// At a point the nearest distance is the distance itself and there is no reach, so only one run of sums is read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void WriteAtPoint<TKernel, TLanes>(
        TKernel kernel,
        in RoundingTerms rounding,
        int count,
        ref double sums,
        ref double parts,
        nint stride
    )
        where TKernel : struct, IKernel<TKernel>
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        Write<TKernel, TLanes, ByRange>(kernel, rounding, count, ref sums, sumStride: 0, ref parts, stride);

    [MethodImpl(Jit.OwnMethod)]
    private static void Write<TKernel, TLanes, TEnclosure>(
        TKernel kernel,
        in RoundingTerms rounding,
        int count,
        ref double sums,
        nint sumStride,
        ref double parts,
        nint stride
    )
        where TKernel : struct, IKernel<TKernel>
        where TLanes : struct, IKernelLanes<TLanes, double>
        where TEnclosure : struct, IEnclosure
    {
        for (nint i = 0; i < count; i += TLanes.Count)
        {
            TLanes reach = sumStride == 0 ? default : TLanes.Load(ref sums, sumStride + i);
            Sums<TLanes, double> own = new(TLanes.Load(ref sums, i), reach, TLanes.Load(ref sums, (2 * sumStride) + i));
            Form<TLanes> form = TEnclosure.Of(kernel, own, rounding);
            TLanes.Store(form.Value, ref parts, ((TEnclosure.HasSlope ? Value : Middle) * stride) + i);
            TLanes.Store(form.Error, ref parts, ((TEnclosure.HasSlope ? Error : Radius) * stride) + i);
            if (TEnclosure.HasSlope)
            {
                TLanes.Store(form.Slope, ref parts, (Slope * stride) + i);
                TLanes.Store(kernel.Swing(own, form, rounding), ref parts, (Swing * stride) + i);
            }
        }
    }
}
