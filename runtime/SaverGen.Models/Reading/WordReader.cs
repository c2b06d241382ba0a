namespace SaverGen.Models;

/// <summary>Splits text into words and lines without allocating. A word is valid until the next call.</summary>
internal sealed class WordReader(TextReader text, string fileName, CancellationToken cancellation)
{
    public const string BinaryCause = "The file is binary where text was expected. A scikit-learn pickle needs savergen_export.py.";

    private char[] buffer = new char[1 << 13];
    private int position,
        length;
    private bool started;
    private long currentLine = 1;

    public string FileName => fileName;

    /// <summary>The line of the last word read, which is where a fault is reported.</summary>
    public long Line { get; private set; } = 1;

    /// <summary>Whether blanks came before what the last call to <see cref="NextOnLine"/> found.</summary>
    public bool SkippedBlanks { get; private set; }

    /// <summary>Whether no character at all is left.</summary>
    public bool AtEnd => position == length && !Fill(position);

    /// <summary>The next word on this or any later line; empty at the end of the file.</summary>
    public ReadOnlySpan<char> Next()
    {
        while (true)
        {
            ReadOnlySpan<char> word = NextOnLine();
            if (!word.IsEmpty || AtEnd)
            {
                return word;
            }

            if (buffer[position++] == '\r' && !AtEnd && buffer[position] == '\n')
            {
                position++;
            }

            currentLine++;
        }
    }

    /// <summary>What <see cref="Next"/> will return.</summary>
    public ReadOnlySpan<char> Peek()
    {
        ReadOnlySpan<char> word = Next();
        position -= word.Length;
        return word;
    }

    /// <summary>The next word on this line; empty at its end.</summary>
    public ReadOnlySpan<char> NextOnLine() => Take(stopAtBlank: true);

    /// <summary>All that is left of this line, without blanks around it.</summary>
    public ReadOnlySpan<char> RestOfLine() => Take(stopAtBlank: false).TrimEnd();

    public SvmFormatException Error(FormattableString cause, Fault fault = Fault.Malformed) => ErrorAt(Line, cause, fault);

    public SvmFormatException ErrorAt(long line, FormattableString cause, Fault fault = Fault.Malformed) =>
        new(fileName, line, FormattableString.Invariant(cause), fault);

    private static bool IsBlank(char c) => c is ' ' or '\t' or '\v' or '\f';

    private ReadOnlySpan<char> Take(bool stopAtBlank)
    {
        SkippedBlanks = false;
        while (!AtEnd && IsBlank(buffer[position]))
        {
            position++;
            SkippedBlanks = true;
        }

        int start = position,
            end = start;
        while (true)
        {
            char[] chars = buffer;
            while (end < length && (chars[end] > ' ' || (!stopAtBlank && IsBlank(chars[end]))))
            {
                end++;
            }

            if (end - start > ModelLimits.WordLength)
            {
                throw ErrorAt(
                    currentLine,
                    $"A number, label or name is longer than the limit of {ModelLimits.WordLength:N0} characters.",
                    Fault.TooLarge
                );
            }

            if (end < length)
            {
                if (chars[end] is not ('\r' or '\n') && !IsBlank(chars[end]))
                {
                    throw ErrorAt(currentLine, $"{BinaryCause}", Fault.Binary);
                }

                break;
            }

            (end, bool more) = (end - start, Fill(start));
            start = 0;
            if (!more)
            {
                break;
            }
        }

        position = end;
        if (end > start)
        {
            Line = currentLine;
        }

        return buffer.AsSpan(start, end - start);
    }

    /// <summary>Moves what follows <paramref name="keep"/> to the front of the buffer, and reads more after it.</summary>
    private bool Fill(int keep)
    {
        cancellation.ThrowIfCancellationRequested();
        Array.Copy(buffer, keep, buffer, 0, length - keep);
        length -= keep;
        position = 0;
        if (length == buffer.Length)
        {
            Array.Resize(ref buffer, 2 * length);
        }

        int count = text.Read(buffer, length, buffer.Length - length);
        length += count;
        if (!started && buffer[0] == '\uFEFF')
        {
            buffer[0] = ' ';
        }

        started = true;
        return count > 0;
    }
}
