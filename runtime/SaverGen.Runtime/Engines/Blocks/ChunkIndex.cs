using System.Runtime.CompilerServices;
using SaverGen.Engines.Wide;

namespace SaverGen.Engines.Blocks;

/// <summary>
/// The chunks of one score's support vectors in a single-precision table, sorted into lists. There is a list for each run of
/// <see cref="RowTable.RowsPerPartialSum"/> rows and each column, which is the features that one chunk holds.
/// </summary>
internal sealed class ChunkIndex
{
    /// <summary>An entry is a chunk's position in the table, followed by this many bits for its row within the run.</summary>
    public const int RowBits = 7;

    /// <summary>The most chunks that a table can have.</summary>
    public const int MostChunks = 1 << (32 - RowBits);

    /// <summary>The entries go on for this many after the last list, so that a loop can look ahead.</summary>
    public const int LookAhead = 64;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ChunkIndex(SingleChunks table, int columns, int lanes, ReadOnlySpan<int> rows)
    {
        const int Run = RowTable.RowsPerPartialSum;
        int runs = (rows.Length + Run - 1) / Run;

        // A counting sort. Each list is counted two places on, so that filling it leaves its end at the next list's start.
        int[] starts = new int[(runs * columns) + 2];
        for (int i = 0; i < rows.Length; i++)
        {
            (int first, int end) = ChunksOf(rows[i]);
            for (int chunk = first; chunk < end; chunk++)
            {
                starts[ListOf(i, first, chunk) + 2]++;
            }
        }

        for (int list = 1; list < starts.Length; list++)
        {
            starts[list] += starts[list - 1];
        }

        (Starts, Entries) = (starts, new uint[starts[^1] + LookAhead]);
        for (int i = 0; i < rows.Length; i++)
        {
            (int first, int end) = ChunksOf(rows[i]);
            for (int chunk = first; chunk < end; chunk++)
            {
                Entries[starts[ListOf(i, first, chunk) + 1]++] = ((uint)chunk << RowBits) + (uint)(i % Run);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        (int First, int End) ChunksOf(int row) =>
            table.Starts is { } chunks ? (chunks[row], chunks[row + 1]) : (row * columns, (row + 1) * columns);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        int ListOf(int i, int first, int chunk) =>
            (i / Run * columns) + (table.Places is { } places ? places[chunk] / lanes : chunk - first);
    }

    /// <summary>Where each list starts among the entries, by run and then by column.</summary>
    public int[] Starts { get; }

    public uint[] Entries { get; }
}
