using System.Globalization;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>ARFF's dense and sparse rows as CSV, line for line, so that they are read as any table is.</summary>
internal sealed class ArffRows(TextReader arff, ArffHeader header, string name, long linesBefore) : TextReader
{
    private long _line = linesBefore;
    private ReadOnlyMemory<char> _unread;

    public override int Peek() => Fill() ? _unread.Span[0] : -1;

    public override int Read()
    {
        Span<char> one = ['\0'];
        return Read(one) == 0 ? -1 : one[0];
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count = Fill() ? Math.Min(buffer.Length, _unread.Length) : 0;
        _unread.Span[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return count;
    }

    private static string Quote(string cell) =>
        Numbers.TryParse(cell, out _) ? cell : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private bool Fill()
    {
        if (_unread.IsEmpty && arff.ReadLine() is string line)
        {
            _line++;
            var words = new ArffWords(line, Fault);
            _unread = (string.Join(',', (words.AtEnd ? [] : ReadRow(words)).Select(Quote)) + "\n").AsMemory();
        }

        return !_unread.IsEmpty;
    }

    private List<string> ReadRow(ArffWords words)
    {
        bool isSparse = words.Take('{');
        List<string> cells = isSparse ? ReadSparse(words) : [];
        while (!words.AtEnd)
        {
            // A weight in braces may end the row. It matters only to training.
            bool opensBrace = words.Take('{');
            if (opensBrace && Numbers.IsNumber(words.Next()) && words.Take('}') && words.AtEnd)
            {
                break;
            }

            if (opensBrace || isSparse || words.Take('}'))
            {
                throw Fault("a brace is out of place, or the row goes on after its closing brace");
            }

            cells.Add(words.Next());
            words.Take(',');
        }

        return cells;
    }

    private List<string> ReadSparse(ArffWords words)
    {
        List<string> cells = [.. header.Omitted];
        for (int previous = -1; !words.Take('}'); words.Take(','))
        {
            string word = words.Next();
            bool isIndex = int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int index);
            if (!isIndex || index <= previous || index >= cells.Count)
            {
                throw Fault($"expected a rising index from 0 to {cells.Count - 1} or a closing brace, but found {Show.Quoted(word)}");
            }

            cells[previous = index] = words.Next();
        }

        words.Take(',');
        return cells;
    }

    private SvmFormatException Fault(string cause) => new(name, _line, cause);
}
