namespace SaverGen.Models;

/// <summary>For each feature, the support vectors in which it is not zero, as a set of bits over an even sample of them.</summary>
internal static class FeatureBitsets
{
    // The sets only guide the order of the features, so a sample will do, and it bounds the time that ordering takes.
    private const int MostSampledRows = 2048;

    private const int WordBits = 64;

    /// <summary>For each feature, a bit for each sampled row that has it.</summary>
    public static ulong[][] Of(SparseMatrix vectors, int features)
    {
        int rows = Math.Min(vectors.RowCount, MostSampledRows);
        ulong[][] bitsets = new ulong[features][];
        for (int j = 0; j < features; j++)
        {
            bitsets[j] = new ulong[(rows + WordBits - 1) / WordBits];
        }

        for (int sample = 0; sample < rows; sample++)
        {
            foreach (int j in vectors.ColumnsOf((int)((long)sample * vectors.RowCount / rows)))
            {
                bitsets[j][sample / WordBits] |= 1UL << (sample % WordBits);
            }
        }

        return bitsets;
    }

    public static int CountBits(ulong bits)
    {
#if NET
        return System.Numerics.BitOperations.PopCount(bits);
#else
        // .NET Standard has no such instruction, so this adds the bits in twos, then in fours, then in bytes.
        bits -= (bits >> 1) & 0x5555555555555555;
        bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333);
        return (int)((((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101) >> 56);
#endif
    }
}
