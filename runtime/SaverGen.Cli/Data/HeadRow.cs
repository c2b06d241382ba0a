using SaverGen.Cli.Input;

namespace SaverGen.Cli.Data;

/// <summary>One of a table's first rows, up to its last cell that is not empty.</summary>
internal sealed class HeadRow(long line, string[] cells)
{
    public long Line => line;

    public string[] Cells => cells;

    /// <summary>Whether a cell is a value, or half stand for missing ones. One is not enough: <c>Na</c> names sodium.</summary>
    public bool HasValues =>
        Array.Exists(cells, cell => CellValue.IsValue(cell)) || 2 * Array.FindAll(cells, Numbers.IsPlaceholder).Length >= cells.Length;

    /// <summary>The number of cells, with the empty ones at the end.</summary>
    public int FullLength { get; private init; }

    /// <summary>Whether empty cells follow, as they do in a header whose last column has no name.</summary>
    public bool EndsEmpty => FullLength > cells.Length;

    /// <inheritdoc cref="CellReader.EmptyRowAbove"/>
    public long? EmptyRowAbove { get; private init; }

    public bool StartsQuoted { get; private init; }

    public string this[int column] => column < cells.Length ? cells[column] : "";

    public static List<HeadRow> Read(CellReader reader, int limit)
    {
        List<HeadRow> rows = [];
        try
        {
            while (rows.Count < limit && reader.MoveNext())
            {
                string[] cells = new string[reader.Filled()];
                for (int i = 0; i < cells.Length; i++)
                {
                    cells[i] = reader.Text(i);
                }

                rows.Add(
                    new(reader.Line, cells)
                    {
                        FullLength = reader.Count,
                        EmptyRowAbove = reader.EmptyRowAbove,
                        StartsQuoted = reader[0] is ['"', ..],
                    }
                );
            }
        }
        catch (SvmFormatException) when (rows.Count > 1)
        {
            // The head may end inside a quoted cell. If the quote really is unclosed, reading the rows will say so.
        }

        return rows;
    }
}
