using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Output;

/// <summary>Aligned fields and a summary, for people. A single field is written bare, for other programs.</summary>
internal sealed class TextRowWriter(Stream stream, Field[] fields) : RowWriter(fields)
{
    private const int Gap = 2;

    private readonly StreamWriter _text = Terminal.WriterOn(stream);
    private readonly bool _bare = Array.FindAll(fields, field => field.Width != Field.NotInText).Length == 1;
    private int _padding;

    public override void Flush() => _text.Flush();

    public override void Dispose() => _text.Dispose();

    protected override void WriteStart()
    {
        if (!_bare)
        {
            Array.ForEach(Fields, field => WriteText(field, field.Name));
            WriteRowEnd();
        }
    }

    protected override void WriteText(Field field, string? value)
    {
        if (field.Width == Field.NotInText)
        {
            return;
        }

        string shown = Show.OnOneLine(value ?? "-");
        for (; _padding > 0; _padding--)
        {
            _text.Write(' ');
        }

        _text.Write(shown);
        _padding = Gap + Math.Max(0, Math.Max(field.Width, field.Name.Length) - shown.Length);
    }

    protected override void WriteList(Field field, IReadOnlyList<string> values) => WriteText(field, string.Join(',', values));

    protected override void WriteCells(Field field, Cell[] cells) =>
        WriteText(field, cells.Length == 0 ? null : string.Join(' ', Array.ConvertAll(cells, cell => cell.ToWord())));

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
