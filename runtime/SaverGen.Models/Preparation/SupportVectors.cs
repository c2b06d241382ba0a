using System.Diagnostics.CodeAnalysis;

namespace SaverGen.Models;

/// <summary>A model's support vectors. A compiled model unpacks its <see cref="Matrix"/> only when something needs it.</summary>
[SuppressMessage("Performance", "CA1852", Justification = "The runtime derives from it, though the generator does not.")]
internal class SupportVectors(SparseMatrix matrix)
{
    /// <summary>Takes one support vector's entries, which last only for the call.</summary>
    public delegate void RowVisitor(int row, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    public int Count => matrix.RowCount;

    /// <summary>The number of values other than zero.</summary>
    public int EntryCount => matrix.Values.Length;

    public double EntriesPerVector => EntryCount / Math.Max(Count, 1.0);

    public SparseMatrix Matrix
    {
        get
        {
            Fill();
            return matrix;
        }
    }

    /// <summary>The arrays behind <see cref="Matrix"/>. Their entries may be read only after <see cref="Fill"/>.</summary>
    public SparseMatrix Storage => matrix;

    /// <summary>Unpacks the entries into <see cref="Storage"/>, if they are not there yet.</summary>
    public virtual void Fill() { }

    /// <summary>Visits the rows in order, without needing the matrix.</summary>
    public virtual void ForEach(RowVisitor visit)
    {
        for (int row = 0; row < Count; row++)
        {
            visit(row, matrix.ColumnsOf(row), matrix.ValuesOf(row));
        }
    }
}
