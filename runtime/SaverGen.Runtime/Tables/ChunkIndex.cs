using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Tables;

/// <summary>The chunks in which each support vector has a value other than zero.</summary>
/// <param name="Starts">Row i has the chunks from <c>Starts[i]</c> up to <c>Starts[i + 1]</c>.</param>
/// <param name="Places">Each chunk's place among the reordered features.</param>
internal sealed record ChunkIndex(int[] Starts, int[] Places)
{
    public int Count => Places.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ChunkIndex Of(DualWeights dual, int lanes)
    {
        SparseMatrix vectors = dual.Vectors;
        int shift = BitOperations.Log2((uint)lanes), count = 0;
        int[] featurePlaces = dual.FeaturePlaces, starts = new int[vectors.RowCount + 1];
        int[] places = GC.AllocateUninitializedArray<int>(vectors.Columns.Length + 1);
        int[] lastRow = new int[(featurePlaces.Length >> shift) + 1];
        for (int row = 1; row <= vectors.RowCount; row++)
        {
            foreach (int column in vectors.ColumnsOf(row - 1))
            {
                // Written always and kept only when new, since a branch here could not be predicted.
                int chunk = featurePlaces[column] >> shift;
                places[count] = chunk << shift;
                count += lastRow[chunk] == row ? 0 : 1;
                lastRow[chunk] = row;
            }

            starts[row] = count;
        }

        return new ChunkIndex(starts, places[..count]);
    }
}
