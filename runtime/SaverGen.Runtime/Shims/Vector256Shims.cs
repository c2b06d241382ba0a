using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SaverGen.Shims;

/// <summary>What .NET 9 added to <see cref="Vector256"/>.</summary>
internal static class Vector256Shims
{
    extension(Vector256)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> MultiplyAddEstimate(
            Vector256<double> left,
            Vector256<double> right,
            Vector256<double> addend
        ) => Fma.IsSupported ? Fma.MultiplyAdd(left, right, addend) : (left * right) + addend;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> MultiplyAddEstimate(Vector256<float> left, Vector256<float> right, Vector256<float> addend) =>
            Fma.IsSupported ? Fma.MultiplyAdd(left, right, addend) : (left * right) + addend;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<T> MinNative<T>(Vector256<T> left, Vector256<T> right) => Vector256.Min(left, right);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<T> MaxNative<T>(Vector256<T> left, Vector256<T> right) => Vector256.Max(left, right);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<T> CopySign<T>(Vector256<T> value, Vector256<T> sign)
            where T : INumberBase<T> => Vector256.ConditionalSelect(Vector256.Create(-T.Zero), sign, value);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> IsFinite(Vector256<double> value) =>
            Vector256.LessThan(Vector256.Abs(value), Vector256.Create(double.PositiveInfinity));

        public static Vector256<T> Log<T>(Vector256<T> value)
            where T : unmanaged, ILogarithmicFunctions<T> => VectorShims.Log<Vector256<T>, T>(value);
    }

    extension(Vector256<double>)
    {
        public static Vector256<double> Indices => Vector256.Create(0.0, 1, 2, 3);
    }
}
