using System.Collections;
using SaverGen.Models;

namespace SaverGen;

/// <summary>The columns of a model's samples, in order.</summary>
public sealed class ColumnList : IReadOnlyList<ColumnInfo>
{
    private readonly ColumnInfo[] _columns;
    private readonly Dictionary<string, ColumnInfo> _named;

    internal ColumnList(ModelHeader header)
    {
        _columns =
        [
            .. Enumerable
                .Range(0, header.ColumnCount)
                .Select(j => new ColumnInfo(j, header.ColumnNames.ElementAtOrDefault(j), header.Map.ColumnAt(j))),
        ];
        _named = _columns.Where(column => column.Name is not null).ToDictionary(column => column.Name!);
    }

    /// <summary>The length of a sample.</summary>
    public int Count => _columns.Length;

    /// <summary>The column at a position.</summary>
    public ColumnInfo this[int index] => _columns[index];

    /// <summary>The column with a name.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public ColumnInfo this[string name] =>
        _named.GetValueOrDefault(name)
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

        return Array.Find(_columns, column => cells[column.Index] is null && column.Kind != ColumnKind.Unused) is { } absent
            ? throw new ArgumentException($"The column {absent} has no value.", nameof(values))
            : Array.ConvertAll(cells, cell => cell ?? double.NaN);
    }

    /// <inheritdoc/>
    public IEnumerator<ColumnInfo> GetEnumerator() => _columns.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
