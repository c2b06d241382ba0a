namespace SaverGen.Models;

/// <summary>Collects a matrix row by row. Memory follows the entries actually read, never a count that a file claims.</summary>
/// <param name="error">Makes the exception for a cause, located where the reader now is.</param>
internal sealed class SparseMatrixBuilder(Func<string, SvmFormatException> error)
{
    private readonly Chunks<int> rowStarts = new(),
        columns = new();
    private readonly Chunks<double> values = new();
    private int rowStart;

    public SparseMatrixBuilder(WordReader words)
        : this(cause => words.Error($"{cause}", Fault.TooLarge)) { }

    /// <summary>A matrix whose row i picks vector i, times <paramref name="sign"/>.</summary>
    public static SparseMatrix Diagonal(int size, double sign) =>
        new([.. Enumerable.Range(0, size + 1)], [.. Enumerable.Range(0, size)], [.. Enumerable.Repeat(sign, size)]);

    /// <summary>Adds to the current row, in rising order of column. Zeros are left out.</summary>
    public void Add(int column, double value)
    {
        if (value == 0)
        {
            return;
        }

        if (values.Count == ModelLimits.Entries)
        {
            throw error(
                FormattableString.Invariant($"The model has more than the limit of {ModelLimits.Entries:N0} non-zero entries.")
            );
        }

        columns.Add(column);
        values.Add(value);
    }

    public void EndRow()
    {
        rowStarts.Add(rowStart);
        rowStart = values.Count;
    }

    public SparseMatrix Build()
    {
        rowStarts.Add(rowStart);
        return new SparseMatrix(rowStarts.Drain(), columns.Drain(), values.Drain());
    }

    /// <summary>A list that grows without copying, so a large model is never held three times over.</summary>
    private sealed class Chunks<T>
    {
        private const int LargestChunk = 1 << 18;

        private readonly List<T[]> full = [];
        private T[] current = new T[16];
        private int used;

        public int Count { get; private set; }

        public void Add(T item)
        {
            if (used == current.Length)
            {
                full.Add(current);
                (current, used) = (new T[Math.Min(Count, LargestChunk)], 0);
            }

            current[used++] = item;
            Count++;
        }

        public T[] Drain()
        {
            var all = new T[Count];
            int place = 0;
            foreach (T[] chunk in full)
            {
                chunk.CopyTo(all, place);
                place += chunk.Length;
            }

            Array.Copy(current, 0, all, place, used);
            full.Clear();
            return all;
        }
    }
}
