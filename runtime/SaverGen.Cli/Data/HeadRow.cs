using SaverGen.Cli.Input;

namespace SaverGen.Cli.Data;

/// <summary>One of a table's first rows, up to its last cell that is not empty.</summary>
internal sealed class HeadRow(long line, string[] cells)
{
    public long Line => line;

    public string[] Cells => cells;

    /// <summary>Whether a cell is a number, or half stand for missing ones. One is not enough: <c>Na</c> names sodium.</summary>
    public bool HasValues =>
        Array.Exists(cells, cell => Numbers.IsNumber(cell)) || 2 * Array.FindAll(cells, Numbers.IsPlaceholder).Length >= cells.Length;

    public string this[int column] => column < cells.Length ? cells[column] : "";

    public static List<HeadRow> Split(string head, char separator, TextSource text, int limit)
    {
        List<HeadRow> rows = [];
        using var reader = new CellReader(new StringReader(head), separator, text.Name, text.Line);
        try
        {
            while (rows.Count < limit && reader.MoveNext())
            {
                string[] cells = new string[reader.Filled()];
                for (int i = 0; i < cells.Length; i++)
                {
                    cells[i] = reader.Text(i);
                }

                rows.Add(new HeadRow(reader.Line, cells));
            }
        }
        catch (SvmFormatException) when (rows.Count > 1)
        {
            // The head may end inside a quoted cell. If the quote really is unclosed, reading the rows will say so.
        }

        return rows;
    }
}
