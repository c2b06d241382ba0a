using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Kernels;
using SaverGen.Numerics;

namespace SaverGen.Engines.Narrow;

/// <summary>The sum over features that a kernel is a function of.</summary>
internal static class TermSums
{
    /// <summary>
    /// One group's sums at the point <paramref name="x"/>, in two halves so that each multiply-add need not wait for the last.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Of<TKernel, TLanes, T>(TLanes start, ref T group, ref T x, nint features)
        where TKernel : struct, IKernel<TKernel>
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        TLanes even = start,
            odd = default;
        nint j = 1;
        for (; j < features; j += 2)
        {
            even = Add<TKernel, TLanes, T>(
                even,
                TLanes.Load(ref group, (j - 1) * TLanes.Count),
                TLanes.Broadcast(Unsafe.Add(ref x, j - 1))
            );
            odd = Add<TKernel, TLanes, T>(odd, TLanes.Load(ref group, j * TLanes.Count), TLanes.Broadcast(Unsafe.Add(ref x, j)));
        }

        if (j == features)
        {
            even = Add<TKernel, TLanes, T>(
                even,
                TLanes.Load(ref group, (j - 1) * TLanes.Count),
                TLanes.Broadcast(Unsafe.Add(ref x, j - 1))
            );
        }

        return even + odd;
    }

    /// <summary>Adds a feature to the squared distance, or to the dot product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Add<TKernel, TLanes, T>(TLanes sum, TLanes s, TLanes x)
        where TKernel : struct, IKernel<TKernel>
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        TLanes factor = TKernel.IsRadial ? x - s : s;
        return TLanes.MultiplyAdd(factor, TKernel.IsRadial ? factor : x, sum);
    }
}
