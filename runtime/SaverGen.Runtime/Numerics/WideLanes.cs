using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SaverGen.Numerics;

/// <summary>512 bits, which <see cref="Vector{T}"/> does not use even where the processor has them.</summary>
internal readonly struct WideLanes<T>(Vector512<T> lanes) : IKernelLanes<WideLanes<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector512<T> _lanes = lanes;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator +(WideLanes<T> left, WideLanes<T> right) => new(left._lanes + right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator -(WideLanes<T> left, WideLanes<T> right) => new(left._lanes - right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Broadcast(T value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Load(ref T source, nint offset) => new(Vector512.LoadUnsafe(ref source, (nuint)offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> MultiplyAdd(WideLanes<T> left, WideLanes<T> right, WideLanes<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512
                    .MultiplyAddEstimate(left._lanes.AsSingle(), right._lanes.AsSingle(), addend._lanes.AsSingle())
                    .As<float, T>()
                : Vector512
                    .MultiplyAddEstimate(left._lanes.AsDouble(), right._lanes.AsDouble(), addend._lanes.AsDouble())
                    .As<double, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Abs(WideLanes<T> value) => new(Vector512.Abs(value._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> PositivePart(WideLanes<T> value) => new(Vector512.MaxNative(value._lanes, Vector512<T>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(WideLanes<T> value, ref T destination, nint offset) =>
        value._lanes.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Sum(WideLanes<T> value) => Vector512.Sum(value._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator -(WideLanes<T> value) => new(-value._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator *(WideLanes<T> left, WideLanes<T> right) => new(left._lanes * right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> operator /(WideLanes<T> left, WideLanes<T> right) => new(left._lanes / right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Min(WideLanes<T> left, WideLanes<T> right) => new(Vector512.MinNative(left._lanes, right._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> Max(WideLanes<T> left, WideLanes<T> right) => new(Vector512.MaxNative(left._lanes, right._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> CopySign(WideLanes<T> value, WideLanes<T> sign) =>
        new(Vector512.CopySign(value._lanes, sign._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> IfLess(WideLanes<T> left, WideLanes<T> right, WideLanes<T> then, WideLanes<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(left._lanes, right._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess(WideLanes<T> left, WideLanes<T> right) => Vector512.LessThanAny(left._lanes, right._lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> PowerOfTwo(WideLanes<T> shifted) =>
        new(
            typeof(T) == typeof(float)
                ? ((shifted._lanes.As<T, int>() + Vector512.Create(127)) << 23).As<int, T>()
                : ((shifted._lanes.As<T, long>() + Vector512.Create(1023L)) << 52).As<long, T>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes<T> RoughLog(WideLanes<T> value) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.Log(value._lanes.As<T, float>()).As<float, T>()
                : Vector512.Log(value._lanes.As<T, double>()).As<double, T>()
        );
}
