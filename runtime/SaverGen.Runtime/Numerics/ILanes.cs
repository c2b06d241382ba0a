using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SaverGen.Numerics;

/// <summary>A vector of floats or doubles, so that each loop is written once for every width.</summary>
internal interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf Broadcast(T value);

    static abstract TSelf Load(ref T source, nint offset);

    /// <summary><c>left * right + addend</c>, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    static abstract TSelf Abs(TSelf value);

    static abstract TSelf PositivePart(TSelf value);

    static abstract void Store(TSelf value, ref T destination, nint offset);

    static abstract T Sum(TSelf value);

    static abstract bool IsZero(TSelf value);
}

/// <summary>512 bits, which <see cref="Vector{T}"/> does not use even where the processor has them.</summary>
internal readonly struct WideLanes<T>(Vector512<T> lanes) : ILanes<WideLanes<T>, T>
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
    public static bool IsZero(WideLanes<T> value) => value._lanes == Vector512<T>.Zero;
}

/// <summary>The processor's usual width: AVX2, Arm's Neon, or software.</summary>
internal readonly struct PortableLanes<T>(Vector<T> lanes) : ILanes<PortableLanes<T>, T>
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
    public static bool IsZero(PortableLanes<T> value) => value._lanes == Vector<T>.Zero;
}

/// <summary>One double. A table of this width is the model's own sparse rows, and takes no further memory.</summary>
internal readonly struct OneLane(double lane) : ILanes<OneLane, double>
{
    private readonly double _lane = lane;

    public static int Count => 1;

    public static OneLane operator +(OneLane left, OneLane right) => new(left._lane + right._lane);

    public static OneLane operator -(OneLane left, OneLane right) => new(left._lane - right._lane);

    public static OneLane Broadcast(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Load(ref double source, nint offset) => new(Unsafe.Add(ref source, offset));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane MultiplyAdd(OneLane left, OneLane right, OneLane addend) =>
        new(double.MultiplyAddEstimate(left._lane, right._lane, addend._lane));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Abs(OneLane value) => new(Math.Abs(value._lane));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane PositivePart(OneLane value) => new(double.MaxNative(value._lane, 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(OneLane value, ref double destination, nint offset) => Unsafe.Add(ref destination, offset) = value._lane;

    public static double Sum(OneLane value) => value._lane;

    public static bool IsZero(OneLane value) => value._lane == 0;
}
