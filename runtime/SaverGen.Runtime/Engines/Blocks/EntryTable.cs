using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Engines.Wide;
using SaverGen.Models;

namespace SaverGen.Engines.Blocks;

/// <summary>One value of a support vector, and where its feature starts in an array that has a lane for each sample.</summary>
internal readonly struct Entry(float value, uint offset)
{
    public readonly float Value = value;
    public readonly uint Offset = offset;
}

/// <summary>Support vectors in single precision with none of their zeros, for loops that have samples across the lanes.</summary>
internal sealed class EntryTable
{
    /// <summary>A row is summed in this many interleaved parts.</summary>
    public const int Parts = RowTable.PartsOfBlockSum;

    private readonly Entry[] _entries;
    private readonly int[] _starts;

    public EntryTable(DualWeights dual, int features, int lanes)
    {
        int[] starts = _starts = new int[dual.Vectors.Count + 1];
        Entry[] entries = _entries = GC.AllocateUninitializedArray<Entry>(dual.Vectors.EntryCount + (Parts * dual.Vectors.Count));

        // A row is padded to whole parts with zeros, at a spare feature after the last.
        Entry padding = new(0, (uint)(features * lanes));
        dual.Vectors.ForEach(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (row, columns, values) =>
            {
                Span<Entry> target = entries.AsSpan(starts[row], (columns.Length + Parts - 1) & -Parts);
                for (int entry = 0; entry < target.Length; entry++)
                {
                    target[entry] = entry < columns.Length ? new((float)values[entry], (uint)(columns[entry] * lanes)) : padding;
                }

                starts[row + 1] = starts[row] + target.Length;
            }
        );
    }

    /// <summary>A row's entries. Their number is a multiple of <see cref="Parts"/>.</summary>
    public ReadOnlySpan<Entry> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            MemoryMarshal.CreateReadOnlySpan(
                ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_entries), _starts[row]),
                _starts[row + 1] - _starts[row]
            );
    }
}
