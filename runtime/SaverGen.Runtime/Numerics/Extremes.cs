using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SaverGen.Numerics;

/// <summary>
/// The lesser and the greater of two vectors, with NaN wherever either is NaN, so that a bound cannot lose a failure on the way.
/// The framework's own <c>Min</c> and <c>Max</c> promise that only from .NET 9 on.
/// </summary>
internal static class Extremes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Lesser(Vector256<double> left, Vector256<double> right) =>
        Vector256.MinNative(left, right) | EitherIsNaN(left, right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Greater(Vector256<double> left, Vector256<double> right) =>
        Vector256.MaxNative(left, right) | EitherIsNaN(left, right);

    // A lane with all its bits set is itself a NaN.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> EitherIsNaN(Vector256<double> left, Vector256<double> right) =>
        ~(Vector256.Equals(left, left) & Vector256.Equals(right, right));
}
