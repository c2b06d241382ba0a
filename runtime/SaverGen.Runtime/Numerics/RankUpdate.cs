using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SaverGen.Numerics;

/// <summary>Dense loops for building and factorising a symmetric matrix. Every length is a multiple of <see cref="Block"/>.</summary>
internal static class RankUpdate
{
    public const int Block = 16;

    private const int Rows = 4;

    /// <summary>
    /// Adds <c>sum_k left[k, i] * right[k, j]</c> to <c>matrix[i, j]</c>, for the rows from <paramref name="from"/> to
    /// <paramref name="to"/> and every j from i on. It may write to up to three further rows, and left of the diagonal.
    /// </summary>
    public static void Add(Span<double> matrix, Span<double> left, Span<double> right, int depth, int from, int to, int stride)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Add<WideLanes<double>>(matrix, left, right, depth, from, to, stride);
        }
        else
        {
            Add<PortableLanes<double>>(matrix, left, right, depth, from, to, stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(double factor, ReadOnlySpan<double> source, Span<double> target)
    {
        for (int j = 0; j < source.Length; j += Vector<double>.Count)
        {
            (new Vector<double>(source[j..]) * factor).CopyTo(target[j..]);
        }
    }

    // Four rows by two vectors stay in registers, so eight multiply-adds share six loads.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<TLanes>(
        Span<double> matrix,
        Span<double> left,
        Span<double> right,
        int depth,
        int from,
        int to,
        int stride
    )
        where TLanes : struct, ILanes<TLanes, double>
    {
        nint width = TLanes.Count;
        for (nint j = from & -(2 * width); j < stride; j += 2 * width)
        {
            for (nint i = from; i < to && i < j + (2 * width); i += Rows)
            {
                ref double a = ref Unsafe.Add(ref MemoryMarshal.GetReference(left), i);
                ref double b = ref Unsafe.Add(ref MemoryMarshal.GetReference(right), j);
                TLanes near0 = default,
                    near1 = default,
                    near2 = default,
                    near3 = default,
                    far0 = default,
                    far1 = default,
                    far2 = default,
                    far3 = default;
                for (nint at = 0, end = (nint)depth * stride; at < end; at += stride)
                {
                    TLanes near = TLanes.Load(ref b, at),
                        far = TLanes.Load(ref b, at + width);
                    Step(Unsafe.Add(ref a, at), near, far, ref near0, ref far0);
                    Step(Unsafe.Add(ref a, at + 1), near, far, ref near1, ref far1);
                    Step(Unsafe.Add(ref a, at + 2), near, far, ref near2, ref far2);
                    Step(Unsafe.Add(ref a, at + 3), near, far, ref near3, ref far3);
                }

                ref double c = ref Unsafe.Add(ref MemoryMarshal.GetReference(matrix), (i * stride) + j);
                Store(ref c, 0, near0, far0);
                Store(ref c, stride, near1, far1);
                Store(ref c, 2 * stride, near2, far2);
                Store(ref c, 3 * stride, near3, far3);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Step(double factor, TLanes near, TLanes far, ref TLanes nearSum, ref TLanes farSum)
        {
            TLanes lanes = TLanes.Broadcast(factor);
            nearSum = TLanes.MultiplyAdd(lanes, near, nearSum);
            farSum = TLanes.MultiplyAdd(lanes, far, farSum);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(ref double target, nint at, TLanes near, TLanes far)
        {
            TLanes.Store(TLanes.Load(ref target, at) + near, ref target, at);
            TLanes.Store(TLanes.Load(ref target, at + TLanes.Count) + far, ref target, at + TLanes.Count);
        }
    }
}
