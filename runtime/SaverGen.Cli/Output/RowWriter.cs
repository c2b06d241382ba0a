using System.Text.Json;

namespace SaverGen.Cli.Output;

/// <summary>Writes a command's results in one format. A row is a call for each column in order, then <see cref="EndRow"/>.</summary>
internal abstract class RowWriter(Column[] columns) : IDisposable
{
    private int _next;
    private bool _begun;

    protected Column[] Columns => columns;

    public void Text(string? value) => WriteText(Next(), value);

    public void Number(double? value) => WriteNumber(Next(), value);

    public void Flag(bool value) => WriteFlag(Next(), value);

    public void List(IReadOnlyList<string> values) => WriteList(Next(), values);

    /// <summary>A value for each feature, or nothing.</summary>
    public void Point(ReadOnlySpan<double> values) => WritePoint(Next(), values);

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

    protected abstract void WriteText(Column column, string? value);

    protected virtual void WriteNumber(Column column, double? value) =>
        WriteText(column, value is double number ? Show.Number(number) : null);

    protected virtual void WriteFlag(Column column, bool value) => WriteText(column, value ? "true" : "false");

    protected abstract void WriteList(Column column, IReadOnlyList<string> values);

    protected abstract void WritePoint(Column column, ReadOnlySpan<double> values);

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

    private Column Next()
    {
        Begin();
        return columns[_next++];
    }
}

/// <summary>A field of the results.</summary>
/// <param name="Name">Its name in every format.</param>
/// <param name="Width">The room that its values take as text, or <see cref="NotInText"/>.</param>
internal sealed record Column(string Name, int Width)
{
    public const int NotInText = -1;

    /// <summary>For a point, the features, each of which has a column of its own in CSV.</summary>
    public string[]? Features { get; init; }

    public static Column Index => new("index", 6);

    public static Column Draw => new("draw", NotInText);

    public static Column OfLabels(string name, string[] labels)
    {
        int widest = 0;
        foreach (string label in labels)
        {
            widest = Math.Max(widest, Math.Min(label.Length, 32));
        }

        return new(name, widest);
    }

    public static Column Counterexample(Models.ModelHeader header) =>
        new("counterexample", 0)
        {
            Features = [.. Enumerable.Range(0, header.ColumnCount).Select(feature => FeatureNames.Of(header, feature))],
        };
}

/// <summary>What a command says about all of its rows.</summary>
internal interface ISummary
{
    /// <summary>Writes properties of the document's top-level object.</summary>
    void WriteJson(Utf8JsonWriter json);

    IEnumerable<string> Lines();
}
