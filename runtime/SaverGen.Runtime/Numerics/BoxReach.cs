using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SaverGen.Numerics;

/// <summary>
/// A linear function's reach over a box: the most that it differs from its value at the centre, <c>sum_j |a_j| r_j</c>.
/// </summary>
internal static class BoxReach
{
    /// <summary>Adds one feature's share, for loops that bound many functions in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Add<TLanes, T>(TLanes reach, TLanes slope, TLanes radius)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T> => TLanes.MultiplyAdd(TLanes.Abs(slope), radius, reach);

    /// <inheritdoc cref="Add{TLanes, T}"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Add(Vector256<double> reach, Vector256<double> slope, double radius) =>
        Vector256.MultiplyAddEstimate(Vector256.Abs(slope), Vector256.Create(radius), reach);

    /// <inheritdoc cref="Add{TLanes, T}"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Add(double reach, double slope, double radius) => reach + (Math.Abs(slope) * radius);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(ReadOnlySpan<double> slopes, ReadOnlySpan<double> radius)
    {
        double reach = 0;
        for (int j = 0; j < radius.Length; j++)
        {
            reach = Add(reach, slopes[j], radius[j]);
        }

        return reach;
    }
}
