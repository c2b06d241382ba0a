using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using SaverGen.Numerics;

namespace SaverGen.Engines.Wide;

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

    // Only ever hints, so they may point past the table.
    private readonly T* _ahead;
    private readonly int* _placesAhead;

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
            _placesAhead = TLanes.Count == 1 ? (int*)Unsafe.AsPointer(ref layout.Places(later)) : null;
        }
    }

    public nint Count { get; }

    // Only large models have a table that is sparse or in single precision.
    private static bool Prefetches
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Sse.IsSupported && (typeof(T) == typeof(float) || !TLayout.IsComplete);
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

            // With a place for every value, the places are a third of the row.
            if (Prefetches && TLanes.Count == 1)
            {
                Sse.Prefetch0(_placesAhead + chunk);
            }

            return TLanes.Load(ref _values, chunk * TLanes.Count);
        }
    }

    /// <summary>The place of a chunk's first feature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Place(nint chunk) => TLayout.IsComplete ? chunk * TLanes.Count : Unsafe.Add(ref _places, chunk);
}
