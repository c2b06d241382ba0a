using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SaverGen.Shims;

/// <summary>What .NET 9 and 10 added for 512 bits.</summary>
internal static class Vector512Shims
{
    extension(Vector512)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> MultiplyAddEstimate(
            Vector512<double> left,
            Vector512<double> right,
            Vector512<double> addend
        ) => Avx512F.IsSupported ? Avx512F.FusedMultiplyAdd(left, right, addend) : (left * right) + addend;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<float> MultiplyAddEstimate(Vector512<float> left, Vector512<float> right, Vector512<float> addend) =>
            Avx512F.IsSupported ? Avx512F.FusedMultiplyAdd(left, right, addend) : (left * right) + addend;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<T> MinNative<T>(Vector512<T> left, Vector512<T> right) => Vector512.Min(left, right);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<T> MaxNative<T>(Vector512<T> left, Vector512<T> right) => Vector512.Max(left, right);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<T> CopySign<T>(Vector512<T> value, Vector512<T> sign)
            where T : INumberBase<T> => Vector512.ConditionalSelect(Vector512.Create(-T.Zero), sign, value);

        public static Vector512<T> Log<T>(Vector512<T> value)
            where T : unmanaged, ILogarithmicFunctions<T> => VectorShims.Log<Vector512<T>, T>(value);
    }

    extension(Vector512<int>)
    {
        public static Vector512<int> Indices => Vector512.Create(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    }

    extension(Avx512F)
    {
        /// <summary>Packs the chosen lanes together at the start. The others come from <paramref name="rest"/>.</summary>
        public static Vector512<T> Compress<T>(Vector512<T> rest, Vector512<T> chosen, Vector512<T> value)
        {
            ref T packed = ref Unsafe.As<Vector512<T>, T>(ref rest);
            for (ulong lanes = chosen.ExtractMostSignificantBits(), count = 0; lanes != 0; lanes &= lanes - 1)
            {
                Unsafe.Add(ref packed, (nuint)count++) = value[BitOperations.TrailingZeroCount(lanes)];
            }

            return rest;
        }
    }
}
