using System.Numerics;
using System.Runtime.CompilerServices;

namespace SaverGen.Numerics;

/// <summary>The processor's usual width: AVX2, Arm's Neon, or software.</summary>
internal readonly struct PortableLanes<T>(Vector<T> lanes) : IKernelLanes<PortableLanes<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector<T> _lanes = lanes;

    public static int Count => Vector<T>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> operator +(PortableLanes<T> left, PortableLanes<T> right) => new(left._lanes + right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> operator -(PortableLanes<T> left, PortableLanes<T> right) => new(left._lanes - right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> Broadcast(T value) => new(new Vector<T>(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> Load(ref T source, nint offset) => new(Vector.LoadUnsafe(ref source, (nuint)offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> MultiplyAdd(PortableLanes<T> left, PortableLanes<T> right, PortableLanes<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector
                    .MultiplyAddEstimate(left._lanes.As<T, float>(), right._lanes.As<T, float>(), addend._lanes.As<T, float>())
                    .As<float, T>()
                : Vector
                    .MultiplyAddEstimate(left._lanes.As<T, double>(), right._lanes.As<T, double>(), addend._lanes.As<T, double>())
                    .As<double, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> Abs(PortableLanes<T> value) => new(Vector.Abs(value._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> PositivePart(PortableLanes<T> value) => new(Vector.MaxNative(value._lanes, Vector<T>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(PortableLanes<T> value, ref T destination, nint offset) =>
        value._lanes.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sum(PortableLanes<T> value) => Vector.Sum(value._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> operator -(PortableLanes<T> value) => new(-value._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> operator *(PortableLanes<T> left, PortableLanes<T> right) => new(left._lanes * right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> operator /(PortableLanes<T> left, PortableLanes<T> right) => new(left._lanes / right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> Min(PortableLanes<T> left, PortableLanes<T> right) =>
        new(Vector.MinNative(left._lanes, right._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> Max(PortableLanes<T> left, PortableLanes<T> right) =>
        new(Vector.MaxNative(left._lanes, right._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> CopySign(PortableLanes<T> value, PortableLanes<T> sign) =>
        new(Vector.CopySign(value._lanes, sign._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> IfLess(
        PortableLanes<T> left,
        PortableLanes<T> right,
        PortableLanes<T> then,
        PortableLanes<T> otherwise
    ) => new(Vector.ConditionalSelect(Vector.LessThan(left._lanes, right._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess(PortableLanes<T> left, PortableLanes<T> right) => Vector.LessThanAny(left._lanes, right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> PowerOfTwo(PortableLanes<T> shifted) =>
        new(
            typeof(T) == typeof(float)
                ? ((shifted._lanes.As<T, int>() + Vector.Create(127)) << 23).As<int, T>()
                : ((shifted._lanes.As<T, long>() + Vector.Create(1023L)) << 52).As<long, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes<T> RoughLog(PortableLanes<T> value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector.Log(value._lanes.As<T, float>()).As<float, T>()
                : Vector.Log(value._lanes.As<T, double>()).As<double, T>()
        );
}
