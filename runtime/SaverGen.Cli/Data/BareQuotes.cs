using SaverGen.Cli.Input;

namespace SaverGen.Cli.Data;

/// <summary>
/// Doubles each quote in a cell that does not start with one, such as the inch mark in <c>12" pot</c>. Such a quote is text to
/// Excel and pandas, but the splitter takes any lone quote to open a quoted part. <see cref="CellReader"/> halves them again.
/// </summary>
internal sealed class BareQuotes(TextReader text, char separator) : RewrittenText
{
    private const int Block = 1 << 13;

    private readonly char[] _read = new char[Block],
        _doubled = new char[2 * Block];
    private Place _place;

    private enum Place
    {
        /// <summary>The cell has had nothing but padding.</summary>
        CellStart,
        BareCell,
        InsideQuotes,

        /// <summary>In a cell that started with a quote, where the next quote opens again.</summary>
        AfterQuotes,
    }

    protected override ReadOnlyMemory<char> NextPiece()
    {
        ReadOnlySpan<char> rest = _read.AsSpan(0, text.Read(_read));
        int length = 0;
        for (int quote; (quote = rest.IndexOf('"')) >= 0; rest = rest[(quote + 1)..])
        {
            Pass(rest[..quote]);
            rest[..(quote + 1)].CopyTo(_doubled.AsSpan(length));
            length += quote + 1;
            if (_place == Place.BareCell)
            {
                _doubled[length++] = '"';
            }
            else
            {
                _place = _place == Place.InsideQuotes ? Place.AfterQuotes : Place.InsideQuotes;
            }
        }

        Pass(rest);
        rest.CopyTo(_doubled.AsSpan(length));
        return _doubled.AsMemory(0, length + rest.Length);
    }

    // Moves over text that has no quote.
    private void Pass(ReadOnlySpan<char> run)
    {
        if (_place == Place.InsideQuotes)
        {
            return;
        }

        int cellStart = run.LastIndexOfAny(separator, '\r', '\n') + 1;
        if (cellStart > 0 || _place == Place.CellStart)
        {
            _place = CellReader.Trim(run[cellStart..]).IsEmpty ? Place.CellStart : Place.BareCell;
        }
    }
}
