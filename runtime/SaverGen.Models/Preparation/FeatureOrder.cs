namespace SaverGen.Models;

/// <summary>
/// Orders features so that those which are zero together share a chunk, which the vector loops then skip. For images
/// this finds patches of neighbouring pixels. Any order gives the same bounds up to rounding.
/// </summary>
internal static class FeatureOrder
{
    /// <summary>How many neighbouring places make a chunk. It is the most lanes that any table has.</summary>
    public const int ChunkWidth = 16;

    /// <summary>Grouping compares every two features, so a wider model is only sorted by how often each is not zero.</summary>
    public const int MostFeaturesToGroup = 2048;

    // A support vector that newly needs a chunk costs more than one more zero in a chunk that was needed anyway.
    private const int NewChunkCost = 4;

    /// <summary>Each feature's position in the new order.</summary>
    public static int[] Places(SparseMatrix vectors, int features, CancellationToken cancellation)
    {
        int[] frequency = new int[features];
        foreach (int column in vectors.Columns)
        {
            frequency[column]++;
        }

        // A key sorts the commonest feature first, and keeps the feature's index in its low half.
        long[] keys = new long[features];
        for (int j = 0; j < features; j++)
        {
            keys[j] = ((long)(vectors.RowCount - frequency[j]) << 32) + j;
        }

        Array.Sort(keys);
        int[] order = Array.ConvertAll(keys, key => (int)key);
        if (features is > ChunkWidth and <= MostFeaturesToGroup)
        {
            Group(order, FeatureBitsets.Of(vectors, features), cancellation);
        }

        int[] places = new int[features];
        for (int place = 0; place < features; place++)
        {
            places[order[place]] = place;
        }

        return places;
    }

    /// <summary>How many chunks are not all zero, in all the support vectors.</summary>
    public static int CountChunks(SparseMatrix vectors, int[] places)
    {
        int count = 0;

        // For each chunk, the last row that was counted in it. Rows count from 1 here, so that 0 means none.
        int[] lastRow = new int[(places.Length / ChunkWidth) + 1];
        for (int row = 1; row <= vectors.RowCount; row++)
        {
            foreach (int column in vectors.ColumnsOf(row - 1))
            {
                ref int last = ref lastRow[(uint)places[column] / ChunkWidth];
                count += last == row ? 0 : 1;
                last = row;
            }
        }

        return count;
    }

    /// <summary>Starts each chunk with the commonest feature left, and fills it with those that differ least from it.</summary>
    private static void Group(int[] order, ulong[][] bitsets, CancellationToken cancellation)
    {
        ulong[] chunk = new ulong[bitsets[0].Length];
        for (int place = 0; place < order.Length; place++)
        {
            cancellation.ThrowIfCancellationRequested();
            int best = place;
            if (place % ChunkWidth == 0)
            {
                Array.Clear(chunk, 0, chunk.Length);
            }
            else
            {
                int least = int.MaxValue;
                for (int candidate = place; candidate < order.Length; candidate++)
                {
                    int waste = Waste(chunk, bitsets[order[candidate]]);
                    (best, least) = waste < least ? (candidate, waste) : (best, least);
                }
            }

            int feature = order[best];
            Array.Copy(order, place, order, place + 1, best - place);
            order[place] = feature;
            for (int word = 0; word < chunk.Length; word++)
            {
                chunk[word] |= bitsets[feature][word];
            }
        }
    }

    /// <summary>The cost of the zeros that would be read if the feature joined the chunk.</summary>
    private static int Waste(ulong[] chunk, ulong[] feature)
    {
        int waste = 0;
        for (int word = 0; word < chunk.Length; word++)
        {
            waste += NewChunkCost * FeatureBitsets.CountBits(feature[word] & ~chunk[word]);
            waste += FeatureBitsets.CountBits(chunk[word] & ~feature[word]);
        }

        return waste;
    }
}
