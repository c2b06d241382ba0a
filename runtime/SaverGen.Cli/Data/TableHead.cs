using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>The start of a table, told apart into titles, column names and the first rows of data.</summary>
internal sealed class TableHead
{
    private const int RowsExamined = 1000;

    private readonly TextSource _text;

    /// <summary>Leaves <paramref name="text"/> at the first row of data.</summary>
    public TableHead(TextSource text, DataSettings settings, ModelHeader model, Terminal terminal)
    {
        _text = text;
        char? declared = ReadDeclarations();
        string head = text.Head();
        Separator = settings.Separator ?? declared ?? TableDialect.FindSeparator(head);

        // SAVer's header settles the columns, so the rows have only their decimal mark left to show.
        Rows = HeadRow.Split(head, Separator, text, StatedColumns is null || Separator != ',' ? RowsExamined : 3);
        if (Rows.Count == 0)
        {
            throw NoSamples();
        }

        Width = StatedColumns + 1 ?? CommonWidth(model.ColumnCount);
        int first = settings.HasHeader is bool stated ? (stated ? 1 : 0) : FindFirstData(model);
        HeadRow? names =
            settings.HasHeader == true ? Rows[0]
            : first == 0 ? null
            : ChooseNames(Rows.GetRange(0, first), model);
        if (first == Rows.Count)
        {
            throw NoSamples();
        }

        if (first > (names is null ? 0 : 1))
        {
            NoteSkipped(Rows.GetRange(0, first).FindAll(row => row != names), terminal);
        }

        if (names is not null)
        {
            (Names, NamesLine) = (names.Cells, names.Line);

            // NumPy writes the names as a comment.
            Names[0] = Names[0].StartsWith("# ", StringComparison.Ordinal) ? Names[0][2..] : Names[0];
            Width = StatedColumns + 1 ?? Names.Length;
        }

        Rows.RemoveRange(0, first);
        text.SkipThrough(Rows[0].Line - 1);
    }

    public string FileName => _text.Name;

    public char Separator { get; }

    /// <summary>The number of columns.</summary>
    public int Width { get; }

    /// <summary>The first rows of data: at least one.</summary>
    public List<HeadRow> Rows { get; }

    /// <summary>The columns' names, or none.</summary>
    public string[] Names { get; } = [];

    public long NamesLine { get; }

    public long? StatedRows { get; private set; }

    public int? StatedColumns { get; private set; }

    public string Describe(int column) =>
        column < Names.Length && Names[column].Length > 0
            ? $"column {column + 1} ({Show.Quoted(Names[column])})"
            : $"column {column + 1}";

    /// <summary>A fault in the table's columns as a whole.</summary>
    public SvmFormatException Fault(string cause) => new(FileName, Names.Length > 0 ? NamesLine : Rows[0].Line, cause);

    private SvmFormatException NoSamples() => new(FileName, 0, "the file has no samples");

    private void NoteSkipped(List<HeadRow> titles, Terminal terminal) =>
        terminal.Note(
            $"{FileName}: skipped line{(titles.Count == 1 ? "" : "s")} {string.Join(", ", titles.Select(row => row.Line))} above the data, "
                + $"starting with {Show.Quoted(Array.Find(titles[0].Cells, cell => cell.Length > 0))}"
        );

    // Excel's "sep=;" and SAVer's "# ROWS FEATURES", which a spreadsheet saves with quotes or trailing separators.
    private char? ReadDeclarations()
    {
        char? separator = null;
        while (_text.TryPeekLine(out ReadOnlySpan<char> line))
        {
            if (line.Trim('"') is ['s', 'e', 'p', '=', char declared] && TableDialect.Separators.Contains(declared))
            {
                separator = declared;
            }
            else if (!ReadCounts(line.Trim(TableDialect.Separators + '"')) && !line.IsWhiteSpace())
            {
                break;
            }

            _text.TryReadLine(out _);
        }

        return separator;
    }

    private bool ReadCounts(ReadOnlySpan<char> line)
    {
        if (
            StatedRows is not null
            || line is not ['#', .. var rest]
            || rest.ToString().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is not [string rows, string features]
            || !Numbers.TryParse(rows, out double rowCount)
            || !Numbers.TryParse(features, out double columnCount)
        )
        {
            return false;
        }

        if (
            !double.IsInteger(rowCount)
            || !double.IsInteger(columnCount)
            || rowCount is < 0 or > 1e15
            || columnCount is < 1 or > TextSource.MaxLineLength / 2
        )
        {
            throw new SvmFormatException(
                FileName,
                _text.Line + 1,
                $"the header states {rows} rows of {features} features, which no file can have"
            );
        }

        (StatedRows, StatedColumns) = ((long)rowCount, (int)columnCount);
        return true;
    }

    // The commonest, so that a short first row is reported as the fault and not taken as the rule.
    private int CommonWidth(int features)
    {
        Dictionary<int, int> votes = [];
        int best = Rows[0].Cells.Length,
            most = 0;
        foreach (HeadRow row in Rows)
        {
            int width = row.Cells.Length;
            if (row.HasValues)
            {
                int count = votes[width] = votes.GetValueOrDefault(width) + 1;
                if (count > most || (count == most && (width == features + 1 || (width == features && best != features + 1))))
                {
                    (best, most) = (width, count);
                }
            }
        }

        return best;
    }

    // A row with a value in it is passed over only above a header, so that a damaged sample is never taken for a title.
    private int FindFirstData(ModelHeader model)
    {
        var labels = new LabelMatcher(model.Labels);
        int first = 0;
        for (int i = 0; i < Rows.Count; i++)
        {
            HeadRow row = Rows[i];
            bool isText =
                NamesFeatures(row, model) || NamesLabel(row, labels) || !(row.HasValues || StartsOrEndsWithLabel(row, labels));
            if (isText && (i == first || row.Cells.Length >= Width))
            {
                first = i + 1;
            }
            else if (
                !isText
                && (row.Cells.Length >= Width || Numbers.IsNumber(row[0]) || StartsOrEndsWithLabel(row, labels, textOnly: true))
            )
            {
                break;
            }
        }

        return first == 0 && CountsColumns(Rows[0])
            ? throw new SvmFormatException(
                FileName,
                Rows[0].Line,
                "this row counts 0, 1, 2, ..., as pandas names columns; pass --header yes or --header no"
            )
            : first;
    }

    private static bool StartsOrEndsWithLabel(HeadRow row, LabelMatcher labels, bool textOnly = false) =>
        labels.IndexOf(row[0]) >= 0 || (labels.IndexOf(row.Cells[^1]) >= 0 && !(textOnly && Numbers.IsNumber(row.Cells[^1])));

    private static bool NamesFeatures(HeadRow row, ModelHeader model) =>
        model.ColumnNames.Length > 0 && row.Cells.ToHashSet(StringComparer.OrdinalIgnoreCase).IsSupersetOf(model.ColumnNames);

    // Features can be named by numbers, as the wavelengths of a spectrum are.
    private static bool NamesLabel(HeadRow row, LabelMatcher labels) =>
        Array.Exists([row[0], row.Cells[^1]], cell => LabelColumn.IsUsualName(cell) && labels.IndexOf(cell) < 0);

    private bool CountsColumns(HeadRow row)
    {
        int next = 0;
        foreach (string cell in row.Cells)
        {
            if (Numbers.IsNumber(cell) && cell != Show.Integer(next++))
            {
                return false;
            }
        }

        return next >= 4 && StatedRows is null;
    }

    // Of a title, group names, names and units, the names are the first row that is fullest.
    private HeadRow? ChooseNames(List<HeadRow> rows, ModelHeader model) =>
        rows.Find(row => NamesFeatures(row, model))
        ?? rows.Where(row => row.Cells.Length >= Width || (row.Cells.Length > 1 && !row.HasValues))
            .OrderByDescending(row => row.Cells.Where(cell => cell.Length > 0).Distinct().Count())
            .FirstOrDefault();
}
