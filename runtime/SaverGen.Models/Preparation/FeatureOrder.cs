namespace SaverGen.Models;

/// <summary>
/// Orders features so that those which are zero together share a chunk, which the vector loops then skip. For images
/// this finds patches of neighbouring pixels. Any order gives the same bounds up to rounding.
/// </summary>
internal static class FeatureOrder
{
    /// <summary>The most lanes that any table has.</summary>
    public const int ChunkWidth = 16;

    // Grouping compares every two features.
    public const int MostFeaturesToGroup = 2048;

    public static int[] Places(SparseMatrix vectors, int features, CancellationToken cancellation)
    {
        int[] frequency = new int[features];
        foreach (int column in vectors.Columns)
        {
            frequency[column]++;
        }

        long[] keys = new long[features];
        for (int j = 0; j < features; j++)
        {
            keys[j] = ((long)(vectors.RowCount - frequency[j]) << 32) + j;
        }

        Array.Sort(keys);
        int[] order = Array.ConvertAll(keys, key => (int)key);
        if (features is > ChunkWidth and <= MostFeaturesToGroup)
        {
            Group(order, Presence.Of(vectors, features), cancellation);
        }

        int[] places = new int[features];
        for (int place = 0; place < features; place++)
        {
            places[order[place]] = place;
        }

        return places;
    }

    public static int CountChunks(SparseMatrix vectors, int[] places)
    {
        int count = 0;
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
    private static void Group(int[] order, ulong[][] presence, CancellationToken cancellation)
    {
        ulong[] chunk = new ulong[presence[0].Length];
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
                    int waste = Waste(chunk, presence[order[candidate]]);
                    (best, least) = waste < least ? (candidate, waste) : (best, least);
                }
            }

            int feature = order[best];
            Array.Copy(order, place, order, place + 1, best - place);
            order[place] = feature;
            for (int word = 0; word < chunk.Length; word++)
            {
                chunk[word] |= presence[feature][word];
            }
        }
    }

    // A row that newly needs the chunk costs more than one more zero in a row that had it.
    private static int Waste(ulong[] chunk, ulong[] feature)
    {
        int waste = 0;
        for (int word = 0; word < chunk.Length; word++)
        {
            waste += (4 * Presence.Count(feature[word] & ~chunk[word])) + Presence.Count(chunk[word] & ~feature[word]);
        }

        return waste;
    }
}
