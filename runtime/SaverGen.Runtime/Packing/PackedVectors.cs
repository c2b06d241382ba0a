using SaverGen.Models;

namespace SaverGen.Packing;

/// <summary>
/// Support vectors that stay packed until their matrix is needed. Most samples are settled by the single-precision table
/// alone, so the first verdict need not wait for it. Its memory is reserved now, untouched, so filling it allocates nothing.
/// </summary>
internal sealed class PackedVectors(PackedReader rows, double[] dictionary, SparseMatrix unfilled, int features)
    : SupportVectors(unfilled)
{
    private readonly Lock _filling = new();
    private volatile bool _isFilled;

    public override void Fill()
    {
        if (_isFilled)
        {
            return;
        }

        lock (_filling)
        {
            if (!_isFilled)
            {
                PackedReader reader = rows;
                ModelUnpacker.ReadRows(ref reader, dictionary, Storage);
                _isFilled = true;
            }
        }
    }

    public override void ForEach(RowVisitor visit)
    {
        PackedReader reader = rows;
        int[] columns = new int[features],
            starts = Storage.RowStarts;
        double[] values = new double[features];
        for (int row = 0; row < Count; row++)
        {
            int length = starts[row + 1] - starts[row];
            reader.Row(dictionary, new(columns, 0, length), new(values, 0, length));
            visit(row, new(columns, 0, length), new(values, 0, length));
        }
    }
}
