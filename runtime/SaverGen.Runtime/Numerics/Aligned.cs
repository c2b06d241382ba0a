using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SaverGen.Numerics;

/// <summary>A buffer that starts on a cache line, so that no vector load straddles two.</summary>
internal readonly struct Aligned<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly T[] _array;
    private readonly int _offset;
    private readonly int _length;

    public Aligned(int length)
    {
        _array = GC.AllocateArray<T>(length + CacheLine, pinned: true);
        _offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_array, 0) & (CacheLine - 1)) / Unsafe.SizeOf<T>();
        _length = length;
    }

    /// <summary>Wraps an array that is only read one element at a time.</summary>
    public Aligned(T[] scalars) => (_array, _length) = (scalars, scalars.Length);

    public ref T Start => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_array), _offset);

    public Span<T> Span => _array.AsSpan(_offset, _length);
}
