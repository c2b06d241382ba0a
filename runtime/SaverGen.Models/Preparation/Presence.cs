namespace SaverGen.Models;

/// <summary>Which support vectors have each feature, as sets of bits over an even sample of them.</summary>
internal static class Presence
{
    private const int SampledRows = 2048;

    /// <summary>For each feature, a bit for each sampled row that has it.</summary>
    public static ulong[][] Of(SparseMatrix vectors, int features)
    {
        int rows = Math.Min(vectors.RowCount, SampledRows);
        ulong[][] presence = new ulong[features][];
        for (int j = 0; j < features; j++)
        {
            presence[j] = new ulong[(rows + 63) / 64];
        }

        for (int sample = 0; sample < rows; sample++)
        {
            foreach (int j in vectors.ColumnsOf((int)((long)sample * vectors.RowCount / rows)))
            {
                presence[j][sample / 64] |= 1UL << (sample % 64);
            }
        }

        return presence;
    }

    public static int Count(ulong bits)
    {
#if NET
        return System.Numerics.BitOperations.PopCount(bits);
#else
        bits -= (bits >> 1) & 0x5555555555555555;
        bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333);
        return (int)((((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56);
#endif
    }
}
