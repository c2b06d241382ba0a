namespace SaverGen.Models;

/// <summary>How one column's cell becomes some of the encoded values. No two columns set the same one.</summary>
/// <param name="Column">What the cell may hold.</param>
/// <param name="Targets">The encoded values that a number sets, in rising order. Only a numeric column has any.</param>
/// <param name="Scaler">For each of <paramref name="Targets"/>, its function of the number.</param>
/// <param name="Vectors">
/// The encoded values that any other cell sets: a row for each category, then one for an unknown category and one for a
/// missing cell, if the column allows them. An unused column has none.
/// </param>
internal sealed record ColumnEncoding(Column Column, int[] Targets, Scaler Scaler, SparseMatrix Vectors)
{
    public static ColumnEncoding Unused { get; } = new(Column.Unused, [], Scaler.Zeroing(0), new SparseMatrix([0], [], []));

    /// <summary>The row of <see cref="Vectors"/> for a cell that the column accepts, and that is not a number.</summary>
    public int VectorOf(double cell) =>
        double.IsNaN(cell) ? Vectors.RowCount - 1
        : cell == Column.UnknownCell ? Column.Categories.Count
        : (int)cell;
}
