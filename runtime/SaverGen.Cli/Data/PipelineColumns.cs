using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>What a pipeline's columns take from a data file: numbers, categories, missing cells, or anything at all.</summary>
internal sealed class PipelineColumns
{
    private readonly ColumnInfo[] _columns;

    // For each column of text, its categories without their padding. A category that two of them give is left out.
    private readonly Dictionary<string, int>?[] _unpadded;
    private readonly HashSet<string> _texts = [];

    // A graph's text input has no missing value, so an empty cell is a text like any other. To pandas it is a missing one.
    private readonly bool _emptyIsText;

    private PipelineColumns(ModelDescription model)
    {
        _columns = [.. model.Columns];
        _emptyIsText = model.Format.StartsWith("ONNX", StringComparison.Ordinal);
        _unpadded = Array.ConvertAll(_columns, column => HoldsText(column) ? Unpadded(column) : null);
        _texts.UnionWith(_columns.Where(HoldsText).SelectMany(column => column.Categories).Select(category => category.Trim()));
        _texts.Remove("");
    }

    /// <summary>Whether a sample may have no number at all, so that a row of nothing but text may be one.</summary>
    public bool NeedsNoNumber => Array.TrueForAll(_columns, column => column.AllowsMissing || HoldsText(column));

    /// <summary>Whether a row of empty cells is a sample.</summary>
    public bool TakesEmptyRow =>
        Array.TrueForAll(_columns, column => column.AllowsMissing || (_emptyIsText && HoldsText(column) && column.AllowsUnknown));

    public ColumnInfo this[int column] => _columns[column];

    /// <summary>Null for a model whose every cell is a finite number.</summary>
    public static PipelineColumns? For(ModelDescription model) => !model.IsPipeline ? null : new(model);

    public static bool HoldsText(ColumnInfo column) => column.CategoryType == typeof(string);

    /// <summary>The names of the columns that the model uses, or none if it has no names.</summary>
    public static string[] UsedNames(ModelDescription model) =>
        !model.IsPipeline
            ? [.. model.ColumnNames]
            : [.. model.ColumnNames.Where((_, column) => model.KindOf(column) != ColumnKind.Unused)];

    /// <summary>Whether the text is a category of any column of text.</summary>
    public bool IsCategory(string text) => _texts.Contains(text);

    /// <summary>The cell that a text gives a column, or null if the column does not take it.</summary>
    /// <param name="column">The model's column.</param>
    /// <param name="text">The text without quotes. Its padding counts only where it tells two categories apart.</param>
    /// <param name="decimalComma">Whether the file's numbers have decimal commas.</param>
    public double? CellOf(int column, string text, bool decimalComma)
    {
        ColumnInfo kind = _columns[column];
        if (kind.Kind == ColumnKind.Unused)
        {
            return double.NaN;
        }

        string bare = text.Trim();
        bool isValue = CellValue.TryRead(bare, decimalComma, out double value);
        if (kind.Kind == ColumnKind.Numeric)
        {
            return isValue ? value
                : kind.AllowsMissing && CellValue.IsMissing(bare) ? double.NaN
                : null;
        }

        // A category comes first, since one may be spelt as a missing cell is: NA, None or a question mark.
        int position = _unpadded[column] is { } unpadded
            ? unpadded.GetValueOrDefault(bare, kind.IndexOfCategory(text))
            : kind.IndexOfCategory(isValue ? Show.Number(value) : "");
        return position >= 0 ? position
            : kind.AllowsMissing && CellValue.IsMissing(bare) ? double.NaN
            : kind.AllowsUnknown && (HoldsText(kind) ? _emptyIsText || bare.Length > 0 : isValue)
                && !bare.Contains(TextEncodings.Undecodable)
                ? ColumnInfo.UnknownCategory
            : null;
    }

    /// <summary>Puts a text's cell in the sample. Returns false if the column does not take it.</summary>
    public bool TryPut(Sample sample, int column, string text, bool decimalComma)
    {
        if (CellOf(column, text, decimalComma) is not double cell)
        {
            return false;
        }

        sample.Values[column] = cell;
        if (cell == ColumnInfo.UnknownCategory && _columns[column].Kind == ColumnKind.Categorical)
        {
            sample.SetUnknownCategory(column, text.Trim());
        }

        return true;
    }

    /// <summary>Says why a column refused a text, to follow the name of its place.</summary>
    public string Complaint(int column, string text)
    {
        ColumnInfo kind = _columns[column];
        return CellValue.IsMissing(text) && !kind.AllowsMissing
                ? $"is {(text.Length == 0 ? "empty" : Show.Quoted(text))}, and the model has no imputer to fill in this column"
            : kind.Kind == ColumnKind.Numeric ? Numbers.Complaint(text)
            : text.Contains(TextEncodings.Undecodable) ? $"is {Show.Quoted(text)}, which {TextEncodings.Advice}"
            : $"is {Show.Quoted(text)}, which is not one of its categories ({Show.QuotedList(kind.Categories)})"
                + Suggestion.For(text, kind.Categories);
    }

    private static Dictionary<string, int> Unpadded(ColumnInfo column) =>
        Enumerable
            .Range(0, column.Categories.Count)
            .GroupBy(position => column.Categories[position].Trim())
            .Where(alike => alike.Count() == 1)
            .ToDictionary(alike => alike.Key, alike => alike.First());
}
