using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SaverGen.Shims;

/// <summary>What .NET 9 added to <see cref="Vector"/>.</summary>
internal static class VectorShims
{
    extension(Vector)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<double> MultiplyAddEstimate(Vector<double> left, Vector<double> right, Vector<double> addend) =>
            Fma.IsSupported && Vector<byte>.Count == Vector256<byte>.Count
                ? Fma.MultiplyAdd(left.AsVector256(), right.AsVector256(), addend.AsVector256()).AsVector()
                : (left * right) + addend;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<float> MultiplyAddEstimate(Vector<float> left, Vector<float> right, Vector<float> addend) =>
            Fma.IsSupported && Vector<byte>.Count == Vector256<byte>.Count
                ? Fma.MultiplyAdd(left.AsVector256(), right.AsVector256(), addend.AsVector256()).AsVector()
                : (left * right) + addend;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<T> MinNative<T>(Vector<T> left, Vector<T> right) => Vector.Min(left, right);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<T> MaxNative<T>(Vector<T> left, Vector<T> right) => Vector.Max(left, right);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<T> CopySign<T>(Vector<T> value, Vector<T> sign)
            where T : INumberBase<T> => Vector.ConditionalSelect(new Vector<T>(-T.Zero), sign, value);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector<T> Create<T>(T value) => new(value);

        public static Vector<T> Log<T>(Vector<T> value)
            where T : unmanaged, ILogarithmicFunctions<T> => VectorShims.Log<Vector<T>, T>(value);
    }

    /// <summary>The logarithm of each lane of any vector, one at a time.</summary>
    public static TVector Log<TVector, T>(TVector value)
        where TVector : struct
        where T : unmanaged, ILogarithmicFunctions<T>
    {
        int count = Unsafe.SizeOf<TVector>() / Unsafe.SizeOf<T>();
        foreach (ref T lane in MemoryMarshal.CreateSpan(ref Unsafe.As<TVector, T>(ref value), count))
        {
            lane = T.Log(lane);
        }

        return value;
    }
}
