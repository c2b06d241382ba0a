using System.Text;

namespace SaverGen.Cli.Data;

/// <summary>
/// Splits a line of ARFF into words. Either quote encloses one, a backslash escapes within, and <c>%</c> starts a comment.
/// </summary>
internal sealed class ArffWords(string line, Func<string, SvmFormatException> fault)
{
    private int _at;

    public bool AtEnd => Peek() is null or '%';

    /// <summary>Passes over the mark if it comes next.</summary>
    public bool Take(char mark)
    {
        bool found = Peek() == mark;
        _at += found ? 1 : 0;
        return found;
    }

    /// <summary>The next word, which is empty where a mark or the end comes next.</summary>
    public string Next()
    {
        if (Peek() is ('\'' or '"') and char quote)
        {
            return Quoted(quote);
        }

        int start = _at;
        while (_at < line.Length && line[_at] is not (',' or '{' or '}' or '%') && !char.IsWhiteSpace(line[_at]))
        {
            _at++;
        }

        return line[start.._at];
    }

    private char? Peek()
    {
        while (_at < line.Length && char.IsWhiteSpace(line[_at]))
        {
            _at++;
        }

        return _at < line.Length ? line[_at] : null;
    }

    private string Quoted(char quote)
    {
        var word = new StringBuilder();
        for (_at++; _at < line.Length; _at++)
        {
            if (line[_at] == quote)
            {
                _at++;
                return word.ToString();
            }

            // An escaped line break stays escaped, so that a row keeps to its line.
            bool escapes = line.AsSpan(_at) is ['\\', not ('n' or 'r'), ..];
            char next = line[escapes ? ++_at : _at];
            word.Append(escapes && next == 't' ? '\t' : next);
        }

        throw fault("a quote is never closed");
    }
}
