using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Numerics;

namespace SaverGen.Engines.Blocks;

/// <summary>
/// <c>sum += left * right</c> as one instruction. Through <see cref="ILanes{TSelf, T}.MultiplyAdd"/> the JIT loads each operand and
/// copies the result separately, and a loop of nothing else then waits on issuing three times the instructions.
/// </summary>
internal static class InPlace
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct<TLanes>(ref TLanes sum, TLanes left, in float right)
        where TLanes : struct, ILanes<TLanes, float>
    {
        if (typeof(TLanes) == typeof(WideLanes<float>))
        {
            ref Vector512<float> wide = ref Unsafe.As<TLanes, Vector512<float>>(ref sum);
            wide = Vector512.MultiplyAddEstimate(Unsafe.BitCast<TLanes, Vector512<float>>(left), Vector512.Create(right), wide);
        }
        else
        {
            ref Vector<float> portable = ref Unsafe.As<TLanes, Vector<float>>(ref sum);
            portable = Vector.MultiplyAddEstimate(Unsafe.BitCast<TLanes, Vector<float>>(left), new Vector<float>(right), portable);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProduct<TLanes>(ref TLanes sum, TLanes left, TLanes right)
        where TLanes : struct, ILanes<TLanes, float>
    {
        if (typeof(TLanes) == typeof(WideLanes<float>))
        {
            ref Vector512<float> wide = ref Unsafe.As<TLanes, Vector512<float>>(ref sum);
            wide = Vector512.MultiplyAddEstimate(
                Unsafe.BitCast<TLanes, Vector512<float>>(left),
                Unsafe.BitCast<TLanes, Vector512<float>>(right),
                wide
            );
        }
        else
        {
            ref Vector<float> portable = ref Unsafe.As<TLanes, Vector<float>>(ref sum);
            portable = Vector.MultiplyAddEstimate(
                Unsafe.BitCast<TLanes, Vector<float>>(left),
                Unsafe.BitCast<TLanes, Vector<float>>(right),
                portable
            );
        }
    }
}
