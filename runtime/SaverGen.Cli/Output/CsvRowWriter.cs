using System.Buffers;
using SaverGen.Cli.Data;

namespace SaverGen.Cli.Output;

/// <summary>CSV in which a user's text cannot become a spreadsheet formula.</summary>
internal sealed class CsvRowWriter(Stream stream, Column[] columns) : RowWriter(columns)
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
        foreach (Column column in Columns)
        {
            Array.ForEach(column.Features ?? [column.Name], name =>
                WriteText(column, column.Features is null ? name : $"{column.Name} {name}")
            );
        }

        WriteRowEnd();
    }

    protected override void WriteText(Column column, string? value) => WriteCell(value is null ? "" : Escape(value));

    protected override void WriteList(Column column, IReadOnlyList<string> values) => WriteText(column, string.Join('|', values));

    protected override void WritePoint(Column column, ReadOnlySpan<double> values)
    {
        for (int feature = 0; feature < column.Features!.Length; feature++)
        {
            WriteCell(values.IsEmpty ? "" : Show.Number(values[feature]));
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
