using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>The start of a table, told apart into titles, column names and the first rows of data.</summary>
internal sealed class TableHead
{
    private const int RowsExamined = 1000;

    // SAVer's header settles the columns, and between commas a decimal mark is a point. Only titles are left to find.
    private const int SaverRowsExamined = 3;

    // No file has so many rows, and a double counts them exactly.
    private const double MostStatedRows = 1e15;

    private readonly TextSource _text;
    private readonly ArffHeader? _arff;
    private readonly PipelineColumns? _columns;

    /// <summary>Leaves <paramref name="text"/> at the first row of data.</summary>
    public TableHead(TextSource text, DataSettings settings, ModelSource source, Terminal terminal)
    {
        ModelDescription model = source.Description;
        (_text, _columns) = (text, source.Columns);
        char? declared = ReadDeclarations();
        string head = text.Head();
        Separator = settings.Separator ?? declared ?? TableDialect.FindSeparator(head, source);
        Rows = ReadRows(head, StatedColumns is null || Separator != ',' ? RowsExamined : SaverRowsExamined);
        Width = StatedColumns + 1 ?? (_columns is null ? CommonWidth(model.ColumnCount) : WidthWithGaps(model.ColumnCount));

        HeadRow? commented =
            settings.HasHeader == true && HoldsCells(Rows[0]) ? FindCommented(head, Rows[0], settings, model) : null;
        int first = settings.HasHeader is bool stated ? (stated && commented is null ? 1 : 0) : FindFirstData(model);
        if (first == Rows.Count)
        {
            throw first == 1 ? NoSamples() : OnlyText();
        }

        List<HeadRow> titles = Rows.GetRange(0, first);
        Rows.RemoveRange(0, first);
        HeadRow? names = settings.HasHeader switch
        {
            true => commented ?? titles[0],
            false => null,
            null => (first == 0 ? null : ChooseNames(titles, model)) ?? FindCommented(head, Rows[0], settings, model),
        };
        if (names is null && settings.HasHeader is null && StatedRows is null && NumberedHeader.IsFirstOf(Rows, source, FileName))
        {
            (names, NamesAreNumbers) = (Rows[0], true);
            Rows.RemoveAt(0);
            terminal.Note($"{FileName}: line {names.Line} is taken for the columns' numbers; pass --header no if it is a sample");
        }

        if (names is not null)
        {
            titles.Remove(names);
            HasRowNames = LacksNameForRowNames(names, model);
            (Names, NamesLine) = (HasRowNames ? ["", .. names.Cells] : names.Cells, names.Line);

            // NumPy starts the names with a comment's mark.
            Names[0] = Names[0] is ['#', _, ..] && !model.ColumnNames.Contains(Names[0]) ? Names[0][1..].TrimStart() : Names[0];
            Width = StatedColumns + 1 ?? Names.Length;
        }

        if (titles.Count > 0)
        {
            NoteSkipped(titles, terminal);
        }

        text.SkipThrough(((_columns is { TakesEmptyRow: true } ? Rows[0].EmptyRowAbove : null) ?? Rows[0].Line) - 1);
    }

    /// <summary>The head of an ARFF file, whose declarations have been read from <paramref name="text"/>.</summary>
    public TableHead(TextSource text, ArffHeader arff, DataSettings settings)
    {
        (_text, _arff, Separator, Width) = (text, arff, ',', arff.Names.Length);
        (Names, NamesLine) = (settings.HasHeader == false ? [] : arff.Names, arff.FirstLine);
        Rows = ReadRows(text.Head(), RowsExamined);
    }

    public string FileName => _text.Name;

    public char Separator { get; }

    /// <summary>The number of columns.</summary>
    public int Width { get; }

    /// <summary>The first rows of data: at least one.</summary>
    public List<HeadRow> Rows { get; }

    /// <summary>Those of <see cref="Rows"/> that have a cell for each column, and so can speak for them.</summary>
    public List<HeadRow> WholeRows => field ??= Rows.FindAll(row => row.Cells.Length <= Width && FillsWidth(row));

    /// <summary>Whether each row starts with its own name, for which the header has no cell.</summary>
    public bool HasRowNames { get; }

    public bool IsArff => _arff is not null;

    /// <summary>The column that the file's format makes the label by custom, if any.</summary>
    public int? DeclaredLabel => _arff?.ClassColumn;

    /// <summary>The columns' names, or none.</summary>
    public string[] Names { get; } = [];

    public long NamesLine { get; }

    /// <summary>Whether the names were recognised as those that pandas and R give to columns that have none.</summary>
    public bool NamesAreNumbers { get; }

    public long? StatedRows { get; private set; }

    public int? StatedColumns { get; private set; }

    public string NameOf(int column) => column < Names.Length ? Names[column] : "";

    /// <summary>Reads the rows of data, from the first.</summary>
    public CellReader OpenRows() => OpenCells(_text);

    public string Describe(int column) =>
        column < Names.Length && Names[column].Length > 0
            ? $"column {column + 1} ({Show.Quoted(Names[column])})"
            : $"column {column + 1}";

    /// <summary>A fault in the table's columns as a whole.</summary>
    public SvmFormatException Fault(string cause) => new(FileName, Names.Length > 0 ? NamesLine : Rows[0].Line, cause);

    // A pipeline's row may end in missing cells.
    private bool FillsWidth(HeadRow row) => (_columns is null ? row.Cells.Length : row.FullLength) >= Width;

    private bool HoldsCells(HeadRow row) => row.HasValues || (_columns is not null && Array.Exists(row.Cells, _columns.IsCategory));

    private CellReader OpenCells(TextReader rows) =>
        new(_arff is null ? rows : new ArffRows(rows, _arff, FileName, _text.Line), Separator, FileName, _text.Line);

    private List<HeadRow> ReadRows(string head, int limit)
    {
        using CellReader cells = OpenCells(new StringReader(head));
        return HeadRow.Read(cells, limit) is [_, ..] rows ? rows : throw NoSamples();
    }

    private HeadRow? FindCommented(string head, HeadRow firstData, DataSettings settings, ModelDescription model)
    {
        using var lines = new StringReader(head);
        List<(long, string)> above = [];
        for (long line = _text.Line + 1; line < firstData.Line; line++)
        {
            above.Add((line, lines.ReadLine() ?? ""));
        }

        return above.Count == 0 ? null : CommentedHeader.Find(above, Width, settings, model, FileName);
    }

    // R's write.table. A header that lacks only the last column's name is as short, so the first cells must look like names.
    private bool LacksNameForRowNames(HeadRow names, ModelDescription model)
    {
        if (names.Cells.Length != Width - 1 || names.EndsEmpty || StatedColumns is not null)
        {
            return false;
        }

        string[] cells = [.. Rows.Select(row => row[0])];
        double[] values = Array.ConvertAll(cells, cell => CellValue.Guess(cell));
        bool countsFromOne = values.Length > 1 && values.Index().All(row => row.Item == row.Index + 1);
        return cells.Distinct().Count() == cells.Length
            && Array.TrueForAll(values, value => double.IsNaN(value) || double.IsInteger(value))
            && (Rows[0].StartsQuoted || double.IsNaN(values[0]) || countsFromOne || names.Cells.Length > model.ColumnCount);
    }

    private SvmFormatException NoSamples() => new(FileName, 0, "the file has no samples");

    private SvmFormatException OnlyText() =>
        new(
            FileName,
            Rows[^1].Line,
            "the file has no samples down to this line: no cell holds a number"
                + (_columns is null ? "" : " or a category of the model")
                + ". If it is a table for this model, state its --separator, or pass over its titles with --skip"
        );

    private void NoteSkipped(List<HeadRow> titles, Terminal terminal) =>
        terminal.Note(
            $"{FileName}: skipped line{(titles.Count == 1 ? "" : "s")} "
                + $"{string.Join(", ", titles.Select(row => row.Line))} above the data, "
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
            || rowCount is < 0 or > MostStatedRows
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
    private int CommonWidth(int inputs)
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
                if (count > most || (count == most && (width == inputs + 1 || (width == inputs && best != inputs + 1))))
                {
                    (best, most) = (width, count);
                }
            }
        }

        return best;
    }

    // Where cells may be missing, an empty one at the end is a column if any row fills it, or if the model needs it.
    private int WidthWithGaps(int inputs)
    {
        IGrouping<int, HeadRow>? commonest = Rows.Where(HoldsCells).GroupBy(row => row.FullLength).MaxBy(rows => rows.Count());
        return commonest is null
            ? Rows[^1].Cells.Length
            : Math.Max(Math.Min(commonest.Key, inputs), commonest.Max(row => row.Cells.Length));
    }

    // A row with a value in it is passed over only above a header, so that a damaged sample is never taken for a title.
    private int FindFirstData(ModelDescription model)
    {
        var labels = new LabelMatcher(model.Labels);
        int first = 0;
        for (int i = 0; i < Rows.Count; i++)
        {
            HeadRow row = Rows[i];

            // If a sample needs no number, then nothing tells one of unknown categories from a row of units.
            if (_columns is { NeedsNoNumber: true } && i > 0 && NamesModelColumns(Rows[i - 1], model))
            {
                break;
            }

            bool isText =
                NamesModelColumns(row, model) || NamesLabel(row, labels) || !(HoldsCells(row) || StartsOrEndsWithLabel(row, labels));
            if (isText && (i == first || row.Cells.Length >= Width))
            {
                first = i + 1;
            }
            else if (
                !isText
                && (FillsWidth(row) || CellValue.IsValue(row[0]) || StartsOrEndsWithLabel(row, labels, textOnly: true))
            )
            {
                break;
            }
        }

        return first;
    }

    private static bool StartsOrEndsWithLabel(HeadRow row, LabelMatcher labels, bool textOnly = false) =>
        labels.IndexOf(row[0]) >= 0 || (labels.IndexOf(row.Cells[^1]) >= 0 && !(textOnly && CellValue.IsValue(row.Cells[^1])));

    private static bool NamesModelColumns(HeadRow row, ModelDescription model) =>
        PipelineColumns.UsedNames(model) is [_, ..] names
        && row.Cells.ToHashSet(StringComparer.OrdinalIgnoreCase).IsSupersetOf(names);

    // Features can be named by numbers, as the wavelengths of a spectrum are.
    private bool NamesLabel(HeadRow row, LabelMatcher labels) =>
        Array.Exists(
            [row[0], row.Cells[^1]],
            cell => UsualNames.IsLabel(cell) && labels.IndexOf(cell) < 0 && _columns?.IsCategory(cell) != true
        );

    // Of a title, group names, names and units, the names are the first row that is fullest.
    private HeadRow? ChooseNames(List<HeadRow> rows, ModelDescription model) =>
        rows.Find(row => NamesModelColumns(row, model))
        ?? rows.Where(row => row.Cells.Length >= Width || (row.Cells.Length > 1 && !row.HasValues))
            .OrderByDescending(row => row.Cells.Where(cell => cell.Length > 0).Distinct().Count())
            .FirstOrDefault();
}
