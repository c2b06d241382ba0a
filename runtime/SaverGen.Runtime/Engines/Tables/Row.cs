using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using SaverGen.Numerics;

namespace SaverGen.Engines.Tables;

/// <summary>
/// The chunks of one row in a list of rows. A margin's rows are scattered, so the processor cannot guess the next;
/// reading a chunk therefore also asks for the same chunk of a row further down the list.
/// </summary>
internal readonly unsafe ref struct Row<T, TLanes, TLayout>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
    where TLayout : struct, IRowLayout
{
    private const int RowsAhead = 4;

    private readonly ref T _values;
    private readonly ref int _places;

    // Only ever a hint, so it may point past the table.
    private readonly T* _ahead;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row(in TLayout layout, ref T table, ReadOnlySpan<int> rows, int index)
    {
        (nint first, Count) = layout.Chunks(rows[index], TLanes.Count);
        _values = ref Unsafe.Add(ref table, first * TLanes.Count);
        _places = ref layout.Places(first);
        if (Prefetches)
        {
            nint later = layout.Chunks(rows[Math.Min(index + RowsAhead, rows.Length - 1)], TLanes.Count).First;
            _ahead = (T*)Unsafe.AsPointer(ref table) + (later * TLanes.Count);
        }
    }

    public nint Count { get; }

    // Only large models have a single-precision table.
    private static bool Prefetches
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Sse.IsSupported && typeof(T) == typeof(float);
    }

    public TLanes this[nint chunk]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if (Prefetches)
            {
                Sse.Prefetch0(_ahead + (chunk * TLanes.Count));
            }

            return TLanes.Load(ref _values, chunk * TLanes.Count);
        }
    }

    /// <summary>The place of a chunk's first feature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Place(nint chunk) => TLayout.IsComplete ? chunk * TLanes.Count : Unsafe.Add(ref _places, chunk);
}
