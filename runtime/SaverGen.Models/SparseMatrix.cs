namespace SaverGen.Models;

/// <summary>Compressed sparse rows. Columns rise strictly within a row, and values are finite and not zero.</summary>
/// <param name="RowStarts">Row i is the entries from <c>RowStarts[i]</c> up to <c>RowStarts[i + 1]</c>.</param>
/// <param name="Columns">Each entry's column, from zero.</param>
/// <param name="Values">Each entry's value.</param>
internal sealed record SparseMatrix(int[] RowStarts, int[] Columns, double[] Values)
{
    public int RowCount => RowStarts.Length - 1;

    public ReadOnlySpan<int> ColumnsOf(int row) => Columns.AsSpan(RowStarts[row], RowStarts[row + 1] - RowStarts[row]);

    public ReadOnlySpan<double> ValuesOf(int row) => Values.AsSpan(RowStarts[row], RowStarts[row + 1] - RowStarts[row]);

    /// <summary>Each row's squared length, rounded.</summary>
    public double[] SquaredNorms()
    {
        double[] squaredNorms = new double[RowCount];
        for (int row = 0; row < squaredNorms.Length; row++)
        {
            double sum = 0;
            foreach (double value in ValuesOf(row))
            {
                sum += value * value;
            }

            squaredNorms[row] = sum;
        }

        return squaredNorms;
    }

    /// <summary>Writes a row out in full, zeros included.</summary>
    public void CopyRow(int row, Span<double> dense)
    {
        dense.Clear();
        (int[] columns, double[] values) = (Columns, Values);
        for (int entry = RowStarts[row], end = RowStarts[row + 1]; entry < end; entry++)
        {
            dense[columns[entry]] = values[entry];
        }
    }

    public SparseMatrix Transpose(int columnCount)
    {
        int[] starts = new int[columnCount + 1];
        foreach (int column in Columns)
        {
            starts[column + 1]++;
        }

        for (int column = 0; column < columnCount; column++)
        {
            starts[column + 1] += starts[column];
        }

        int[] next = (int[])starts.Clone();
        int[] rows = new int[Columns.Length];
        double[] values = new double[Values.Length];
        for (int row = 0; row < RowCount; row++)
        {
            for (int entry = RowStarts[row]; entry < RowStarts[row + 1]; entry++)
            {
                int place = next[Columns[entry]]++;
                rows[place] = row;
                values[place] = Values[entry];
            }
        }

        return new SparseMatrix(starts, rows, values);
    }
}
