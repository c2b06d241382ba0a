using System.Numerics;

namespace SaverGen.Numerics;

/// <summary>A vector of floats or doubles, so that each loop is written once for every width.</summary>
internal interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf Broadcast(T value);

    static abstract TSelf Load(ref T source, nint offset);

    /// <summary><c>left * right + addend</c>, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    static abstract TSelf Abs(TSelf value);

    static abstract TSelf PositivePart(TSelf value);

    static abstract void Store(TSelf value, ref T destination, nint offset);

    static abstract T Sum(TSelf value);
}

/// <summary>Lanes with what a kernel's function needs beyond sums of products.</summary>
internal interface IKernelLanes<TSelf, T> : ILanes<TSelf, T>
    where TSelf : struct, IKernelLanes<TSelf, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract TSelf operator -(TSelf value);

    static abstract TSelf operator /(TSelf left, TSelf right);

    /// <summary>If either is NaN, the result is one of the two.</summary>
    static abstract TSelf Min(TSelf left, TSelf right);

    /// <inheritdoc cref="Min"/>
    static abstract TSelf Max(TSelf left, TSelf right);

    static abstract TSelf CopySign(TSelf value, TSelf sign);

    /// <summary><c>left &lt; right ? then : otherwise</c>, lane by lane.</summary>
    static abstract TSelf IfLess(TSelf left, TSelf right, TSelf then, TSelf otherwise);

    static abstract bool AnyLess(TSelf left, TSelf right);

    /// <summary>2^k, where k is the integer in the low bits of each lane's significand.</summary>
    static abstract TSelf PowerOfTwo(TSelf shifted);

    /// <summary>Of no promised accuracy, so only for guesses.</summary>
    static abstract TSelf RoughLog(TSelf value);
}
