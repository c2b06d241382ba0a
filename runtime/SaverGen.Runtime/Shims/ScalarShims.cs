using System.Runtime.CompilerServices;

namespace SaverGen.Shims;

/// <summary>What .NET 9 and 10 added to <see cref="double"/>.</summary>
internal static class ScalarShims
{
    extension(double)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double MultiplyAddEstimate(double left, double right, double addend) => (left * right) + addend;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double MinNative(double left, double right) => left < right ? left : right;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double MaxNative(double left, double right) => left > right ? left : right;
    }
}
