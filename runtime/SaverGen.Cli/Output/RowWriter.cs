using System.Text.Json;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Output;

/// <summary>Writes a command's results in one format. A row is a call for each field in order, then <see cref="EndRow"/>.</summary>
internal abstract class RowWriter(Field[] fields) : IDisposable
{
    private int _next;
    private bool _begun;

    protected Field[] Fields => fields;

    public void Text(string? value) => WriteText(Next(), value);

    public void Number(double? value) => WriteNumber(Next(), value);

    public void Flag(bool value) => WriteFlag(Next(), value);

    public void List(IReadOnlyList<string> values) => WriteList(Next(), values);

    /// <summary>A cell for each of the field's <see cref="Field.CellNames"/>, or none at all.</summary>
    public void Cells(Cell[] cells) => WriteCells(Next(), cells);

    public void EndRow()
    {
        _next = 0;
        WriteRowEnd();
    }

    public void End(ISummary summary)
    {
        Begin();
        WriteEnd(summary);
        Flush();
    }

    public abstract void Flush();

    public abstract void Dispose();

    protected abstract void WriteStart();

    protected abstract void WriteText(Field field, string? value);

    protected virtual void WriteNumber(Field field, double? value) =>
        WriteText(field, value is double number ? Show.Number(number) : null);

    protected virtual void WriteFlag(Field field, bool value) => WriteText(field, value ? "true" : "false");

    protected abstract void WriteList(Field field, IReadOnlyList<string> values);

    protected abstract void WriteCells(Field field, Cell[] cells);

    protected abstract void WriteRowEnd();

    protected abstract void WriteEnd(ISummary summary);

    // Nothing is written before the first row, so that a file that is refused at its start leaves no output.
    private void Begin()
    {
        if (!_begun)
        {
            _begun = true;
            WriteStart();
        }
    }

    private Field Next()
    {
        Begin();
        return fields[_next++];
    }
}

/// <summary>A field of the results.</summary>
/// <param name="Name">Its name in every format.</param>
/// <param name="Width">The room that its values take as text, or <see cref="NotInText"/>.</param>
internal sealed record Field(string Name, int Width)
{
    public const int NotInText = -1;

    // A longer label pushes its own row out of line, rather than widening every row.
    private const int WidestPadding = 32;

    /// <summary>For a field of several cells, the heading that each has in CSV.</summary>
    public string[]? CellNames { get; init; }

    public static Field Index => new("index", 6);

    public static Field Draw => new("draw", NotInText);

    public static Field OfLabels(string name, IReadOnlyList<string> labels)
    {
        int widest = 0;
        foreach (string label in labels)
        {
            widest = Math.Max(widest, Math.Min(label.Length, WidestPadding));
        }

        return new(name, widest);
    }

    public static Field Counterexample(ModelDescription model) =>
        new("counterexample", 0)
        {
            CellNames =
            [
                .. Enumerable.Range(0, model.ColumnCount).Select(column => "counterexample " + model.NameOf(column)),
            ],
        };

    public static Field Scores(ModelDescription model)
    {
        IReadOnlyList<string> labels = model.Labels;
        IEnumerable<string> names =
            model.IsOneVsRest
                ? labels
                : labels.SelectMany((first, place) => labels.Skip(place + 1).Select(second => $"{first} vs {second}"));
        return new("scores", 0) { CellNames = [.. names.Select(name => "score " + name)] };
    }
}

/// <summary>What a command says about all of its rows.</summary>
internal interface ISummary
{
    /// <summary>Writes properties of the document's top-level object.</summary>
    void WriteJson(Utf8JsonWriter json);

    IEnumerable<string> Lines();
}
