using System.Collections;
using SaverGen.Models;

namespace SaverGen;

/// <summary>The columns of a model's samples, in order.</summary>
public sealed class ColumnList : IReadOnlyList<ColumnInfo>
{
    private readonly ModelHeader _header;

    // A sparse model may have millions of columns, so each is described on first use.
    private readonly ColumnInfo?[] _columns;

    internal ColumnList(ModelHeader header) => (_header, _columns) = (header, new ColumnInfo?[header.ColumnCount]);

    private Dictionary<string, ColumnInfo> Named =>
        field ??= this.Take(_header.ColumnNames.Length).ToDictionary(column => column.Name!);

    /// <summary>The length of a sample.</summary>
    public int Count => _columns.Length;

    /// <summary>The column at a position.</summary>
    public ColumnInfo this[int index] => _columns[index] ?? Describe(index);

    /// <summary>The column with a name.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public ColumnInfo this[string name] =>
        Named.GetValueOrDefault(name)
        ?? throw new ArgumentException($"The model has no column named {Quoting.Excerpt(name)}.", nameof(name));

    /// <summary>A sample from its columns' values, in any order, as <see cref="ColumnInfo.CellOf"/> reads them.</summary>
    /// <exception cref="ArgumentException">
    /// A name is unknown or repeated, a value is refused, or a column in use is left out.
    /// </exception>
    public double[] Row(params (string Column, object? Value)[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        double?[] cells = new double?[Count];
        foreach ((string name, object? value) in values)
        {
            ColumnInfo column = this[name];
            cells[column.Index] = cells[column.Index] is null
                ? column.CellOf(value)
                : throw new ArgumentException($"The column {column} is given twice.", nameof(values));
        }

        return this.FirstOrDefault(column => cells[column.Index] is null && column.Kind != ColumnKind.Unused) is { } absent
            ? throw new ArgumentException($"The column {absent} has no value.", nameof(values))
            : Array.ConvertAll(cells, cell => cell ?? double.NaN);
    }

    /// <inheritdoc/>
    public IEnumerator<ColumnInfo> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private ColumnInfo Describe(int index)
    {
        ColumnInfo column = new(index, _header.ColumnNames.ElementAtOrDefault(index), _header.Map.ColumnAt(index));
        return Interlocked.CompareExchange(ref _columns[index], column, null) ?? column;
    }
}
