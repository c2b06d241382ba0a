using System.Globalization;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>ARFF's dense and sparse rows as CSV, line for line, so that they are read as any table is.</summary>
internal sealed class ArffRows(TextReader arff, ArffHeader header, string name, long linesBefore) : RewrittenText
{
    private long _line = linesBefore;

    protected override ReadOnlyMemory<char> NextPiece()
    {
        if (arff.ReadLine() is not string line)
        {
            return default;
        }

        _line++;
        var words = new ArffWords(line, Fault);
        return (string.Join(',', (words.AtEnd ? [] : ReadRow(words)).Select(Quote)) + "\n").AsMemory();
    }

    private static string Quote(string cell) =>
        Numbers.TryParse(cell, out _) ? cell : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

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
