using System.Runtime.CompilerServices;

namespace SaverGen.Numerics;

/// <summary>One double. A table of this width is the model's own sparse rows, and takes no further memory.</summary>
internal readonly struct OneLane(double lane) : ILanes<OneLane, double>
{
    private readonly double _lane = lane;

    public static int Count => 1;

    public static OneLane operator +(OneLane left, OneLane right) => new(left._lane + right._lane);

    public static OneLane operator -(OneLane left, OneLane right) => new(left._lane - right._lane);

    public static OneLane operator *(OneLane left, OneLane right) => new(left._lane * right._lane);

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
}
