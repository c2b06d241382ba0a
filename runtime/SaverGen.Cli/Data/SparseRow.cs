using System.Runtime.CompilerServices;
using SaverGen.Cli.Input;

namespace SaverGen.Cli.Data;

/// <summary>Walks one line of LIBSVM data: an optional label, then <c>index:value</c> entries.</summary>
internal ref struct SparseRow
{
    private ReadOnlySpan<char> _rest;

    public SparseRow(ReadOnlySpan<char> line)
    {
        _rest = line;
        ReadOnlySpan<char> first = NextWord();
        if (first.Contains(':'))
        {
            _rest = line;
        }
        else
        {
            Label = first;
        }

        // SVMlight's query id groups rows for ranking, and is not a feature.
        if (_rest.TrimStart().StartsWith("qid:"))
        {
            NextWord();
        }
    }

    public ReadOnlySpan<char> Label { get; }

    public ReadOnlySpan<char> Entry { get; private set; }

    /// <summary>The entry's index, or -1 if it does not start with one.</summary>
    public int Index { get; private set; }

    public ReadOnlySpan<char> Value { get; private set; }

    /// <summary>
    /// Whether any of these lines is a well-formed row with an entry, or else all are rows of zeros, which are only a label.
    /// </summary>
    public static bool Recognises(string head, ModelDescription model)
    {
        LabelMatcher labels = new(model.Labels);

        // For a model of one column, a lone number is that column.
        bool onlyLabels = model.ColumnCount > 1,
            hasRows = false;
        foreach (ReadOnlySpan<char> line in head.AsSpan().EnumerateLines())
        {
            if (line.Contains(':') && IsWellFormed(TextSource.WithoutComment(line), labels))
            {
                return true;
            }

            if (onlyLabels && TextSource.WithoutComment(line) is { IsEmpty: false } content)
            {
                var row = new SparseRow(content);
                (onlyLabels, hasRows) = (!row.MoveNext() && labels.IndexOf(row.Label.ToString()) >= 0, true);
            }
        }

        return onlyLabels && hasRows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        ReadOnlySpan<char> entry = Entry = NextWord();
        int digits = 0;
        long index = 0;
        while (digits < entry.Length && char.IsAsciiDigit(entry[digits]) && index < int.MaxValue)
        {
            index = (index * 10) + (entry[digits++] - '0');
        }

        bool valid = digits > 0 && digits < entry.Length && entry[digits] == ':' && index < int.MaxValue;
        Index = valid ? (int)index : -1;
        Value = valid ? entry[(digits + 1)..] : default;
        return !entry.IsEmpty;
    }

    // The label must be a value or the model's, or a title such as "Exported 12:30" would pass.
    private static bool IsWellFormed(ReadOnlySpan<char> line, LabelMatcher labels)
    {
        var row = new SparseRow(line);
        int entries = 0;
        while (row.MoveNext())
        {
            if (row.Index < 0 || row.Value.ContainsAny(":;") || row.Value.Count(',') > 1)
            {
                return false;
            }

            entries++;
        }

        return entries > 1
            || (entries == 1 && (row.Label.IsEmpty || CellValue.IsValue(row.Label) || labels.IndexOf(row.Label.ToString()) >= 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<char> NextWord()
    {
        ReadOnlySpan<char> rest = _rest;
        int start = 0;
        while (start < rest.Length && char.IsWhiteSpace(rest[start]))
        {
            start++;
        }

        int end = start;
        while (end < rest.Length && !char.IsWhiteSpace(rest[end]))
        {
            end++;
        }

        _rest = rest[end..];
        return rest[start..end];
    }
}
