using nietras.SeparatedValues;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Splits delimited text into rows of cells, passing over blank rows and comment lines.</summary>
internal sealed class CellReader : IDisposable
{
    private readonly SepReader _reader;
    private readonly string _name;
    private readonly List<int>? _words;
    private long _nextLine;

    public CellReader(TextReader text, char separator, string name, long linesBefore)
    {
        (_name, _nextLine) = (name, linesBefore + 1);

        // Spaces align columns, so a run of them is one separator.
        _words = separator == ' ' ? [] : null;
        try
        {
            _reader = new SepReaderOptions(new Sep(separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
                DisableFastFloat = true,
            }.From(new BareQuotes(text, separator));
        }
        catch (NotSupportedException)
        {
            throw TooLong();
        }
    }

    /// <summary>The line on which the row starts.</summary>
    public long Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>Whether a row of empty cells is read like any other. A line with nothing on it is always passed over.</summary>
    public bool KeepsEmptyRows { get; set; }

    /// <summary>The line of the first row of empty cells that was passed over on the way to this row, if any.</summary>
    public long? EmptyRowAbove { get; private set; }

    /// <summary>A cell as written, with any padding and quotes.</summary>
    public ReadOnlySpan<char> this[int column] => _reader.Current[_words is null ? column : _words[column]].Span;

    public bool MoveNext()
    {
        EmptyRowAbove = null;
        while (Advance())
        {
            int filled = Filled();
            bool isEmptyRow = filled == 0 && (Count > 1 || (Count == 1 && this[0] is "\"\""));
            if (filled > 0 ? !IsComment(filled) : isEmptyRow && KeepsEmptyRows)
            {
                return true;
            }

            EmptyRowAbove ??= isEmptyRow ? Line : null;
        }

        return false;
    }

    /// <summary>The number of cells up to the last one that is not empty.</summary>
    public int Filled()
    {
        int count = Count;
        while (count > 0 && Trim(this[count - 1]) is "" or "\"\"")
        {
            count--;
        }

        return count;
    }

    /// <summary>A cell's content, without padding or quoting.</summary>
    public string Text(int column)
    {
        ReadOnlySpan<char> cell = Trim(this[column]);
        cell = cell is ['"', .. var inside, '"'] ? Trim(inside) : cell;
        return cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell.ToString();
    }

    /// <summary>A cell's content without quoting, but with the spaces around it, which may be part of a category.</summary>
    public string PaddedText(int column)
    {
        ReadOnlySpan<char> cell = Trim(this[column]) is ['"', .. var inside, '"'] ? inside : this[column];
        string text = Text(column);
        return cell.Length > text.Length && cell.Trim().SequenceEqual(text) ? cell.ToString() : text;
    }

    public SvmFormatException Fault(string cause) => new(_name, Line, cause);

    public void Dispose() => _reader.Dispose();

    // Fixed-width exports pad with NULs, and files joined end to end keep their byte-order marks.
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) =>
        text is [> ' ' and <= '~', ..] && text[^1] is > ' ' and <= '~' ? text : text.Trim().Trim("\0\uFEFF").Trim();

    // A row of several cells is data even if its label starts with the mark.
    private bool IsComment(int filled) => filled == 1 ? TextSource.IsComment(Trim(this[0])) : _words is not null && this[0] is "#";

    private bool Advance()
    {
        try
        {
            if (!_reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            throw TooLong();
        }

        SepReader.Row row = _reader.Current;

        // Counted here, because the splitter's own line numbers are 32 bits wide and one too high without a header.
        Line = _nextLine++;
        Count = row.ColCount;
        if (_words is not null)
        {
            FindWords(row, _words);
        }

        if (row.Span.ContainsAny('\r', '\n'))
        {
            RequireQuotedLineBreaks();
            _nextLine += row.Span.Count('\r') + row.Span.Count('\n') - row.Span.Count("\r\n");
        }

        return true;
    }

    private void FindWords(SepReader.Row row, List<int> words)
    {
        words.Clear();
        for (int i = 0; i < row.ColCount; i++)
        {
            if (!row[i].Span.IsEmpty)
            {
                words.Add(i);
            }
        }

        Count = words.Count;
    }

    // A stray quote would otherwise swallow the rows up to the next one.
    private void RequireQuotedLineBreaks()
    {
        for (int column = 0; column < Count; column++)
        {
            if (
                this[column].ContainsAny('\r', '\n')
                && (Trim(this[column]) is not ['"', .. var inside, '"'] || inside.Count('"') != 2 * inside.Count("\"\""))
            )
            {
                throw Fault(
                    $"a quote in column {column + 1} is never closed; put the whole cell in quotes, and double the quotes inside it"
                );
            }
        }
    }

    private SvmFormatException TooLong() =>
        new(
            _name,
            _nextLine,
            $"the row passes the limit of {Show.Count(TextSource.MaxLineLength, "character")}, or a quote in it is never closed"
        );
}
