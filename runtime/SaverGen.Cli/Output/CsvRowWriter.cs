using System.Buffers;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;

namespace SaverGen.Cli.Output;

/// <summary>CSV in which a user's text cannot become a spreadsheet formula.</summary>
internal sealed class CsvRowWriter(Stream stream, Field[] fields) : RowWriter(fields)
{
    // Semicolons and tabs start a new cell in some spreadsheets.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    private readonly StreamWriter _text = Terminal.WriterOn(stream);
    private bool _inRow;

    public static string Escape(string value)
    {
        // An apostrophe makes a spreadsheet take the rest as text. A number such as -1 is harmless, and must stay one.
        if (
            value is ['\t' or '\r' or '\n', ..]
            || (
                value.AsSpan().TrimStart() is ['=' or '+' or '-' or '@' or '\uFF1D' or '\uFF0B' or '\uFF0D' or '\uFF20', ..]
                && !Numbers.TryParse(value, out _)
            )
        )
        {
            value = "'" + value;
        }

        return value.AsSpan().ContainsAny(NeedQuotes) ? $"\"{value.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : value;
    }

    public override void Flush() => _text.Flush();

    public override void Dispose() => _text.Dispose();

    protected override void WriteStart()
    {
        foreach (Field field in Fields)
        {
            Array.ForEach(field.CellNames ?? [field.Name], name => WriteText(field, name));
        }

        WriteRowEnd();
    }

    protected override void WriteText(Field field, string? value) => WriteCell(value is null ? "" : Escape(value));

    protected override void WriteList(Field field, IReadOnlyList<string> values) => WriteText(field, string.Join('|', values));

    protected override void WriteCells(Field field, Cell[] cells)
    {
        for (int column = 0; column < field.CellNames!.Length; column++)
        {
            WriteCell(cells.Length == 0 ? "" : cells[column].ToCsv());
        }
    }

    protected override void WriteRowEnd()
    {
        _text.WriteLine();
        _inRow = false;
    }

    protected override void WriteEnd(ISummary summary) { }

    private void WriteCell(string cell)
    {
        _text.Write(_inRow ? "," : "");
        _text.Write(cell);
        _inRow = true;
    }
}
