namespace SaverGen.Cli.Output;

/// <summary>Aligned columns and a summary, for people. A single column is written bare, for other programs.</summary>
internal sealed class TextRowWriter(Stream stream, Column[] columns) : RowWriter(columns)
{
    private const int Gap = 2;

    private readonly StreamWriter _text = Terminal.WriterOn(stream);
    private readonly bool _bare = Array.FindAll(columns, column => column.Width != Column.NotInText).Length == 1;
    private int _padding;

    public override void Flush() => _text.Flush();

    public override void Dispose() => _text.Dispose();

    protected override void WriteStart()
    {
        if (!_bare)
        {
            Array.ForEach(Columns, column => WriteText(column, column.Name));
            WriteRowEnd();
        }
    }

    protected override void WriteText(Column column, string? value)
    {
        if (column.Width == Column.NotInText)
        {
            return;
        }

        string shown = Show.OnOneLine(value ?? "-");
        for (; _padding > 0; _padding--)
        {
            _text.Write(' ');
        }

        _text.Write(shown);
        _padding = Gap + Math.Max(0, Math.Max(column.Width, column.Name.Length) - shown.Length);
    }

    protected override void WriteList(Column column, IReadOnlyList<string> values) => WriteText(column, string.Join(',', values));

    protected override void WritePoint(Column column, ReadOnlySpan<double> values) =>
        WriteText(column, values.IsEmpty ? null : string.Join(' ', Array.ConvertAll(values.ToArray(), Show.Number)));

    protected override void WriteRowEnd()
    {
        _text.WriteLine();
        _padding = 0;
    }

    protected override void WriteEnd(ISummary summary)
    {
        if (!_bare)
        {
            _text.WriteLine();
            _text.Flush();
            Documents.WriteText(stream, summary);
        }
    }
}
