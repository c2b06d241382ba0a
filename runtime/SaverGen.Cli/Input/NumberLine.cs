namespace SaverGen.Cli.Input;

/// <summary>Reads a line of numbers with decimal points, between spaces, commas or semicolons.</summary>
internal static class NumberLine
{
    public const string Separators = " \t,;\"\u00A0";

    /// <summary>Whether it is Excel's <c>sep=;</c>. That can be passed over, since every separator is taken anyway.</summary>
    public static bool NamesSeparator(ReadOnlySpan<char> line) => line.Trim('"') is "sep=" or ['s', 'e', 'p', '=', ',' or ';' or '\t'];

    /// <summary>
    /// Writes <paramref name="filler"/> in each empty cell before the line's last value, and counts the empty cells after it.
    /// A pipeline takes lists of two lengths, so passing over an empty cell could give a number to the wrong column.
    /// </summary>
    public static (string Line, int EmptyAtEnd) FillGaps(string line, string filler)
    {
        char separator =
            line.Contains(';') ? ';'
            : line.Contains(',') || line.Contains(' ') ? ','
            : '\t';
        string[] cells = line.Split(separator);
        static bool IsEmpty(string cell) => cell.AsSpan().Trim(Separators).IsEmpty;
        int used = Array.FindLastIndex(cells, cell => !IsEmpty(cell)) + 1;
        return (string.Join(separator, cells[..used].Select(cell => IsEmpty(cell) ? filler : cell)), cells.Length - used);
    }

    /// <summary>Adds the line's numbers to <paramref name="numbers"/>. Returns what is wrong with it, or null.</summary>
    /// <param name="line">The line.</param>
    /// <param name="numbers">Where they go.</param>
    /// <param name="countBefore">How many came before those in the list, for a fault's place.</param>
    /// <param name="allowsMissing">Whether a word for a missing value is NaN, and not a fault.</param>
    public static string? Read(ReadOnlySpan<char> line, List<double> numbers, int countBefore = 0, bool allowsMissing = false)
    {
        if (NamesSeparator(line))
        {
            return null;
        }

        // Between other separators, a comma that touches two digits is a decimal mark, and must not split a number in two.
        bool otherSeparators = line.Contains(';') || HasGapBetweenNumbers(line);
        foreach (Range range in line.SplitAny(Separators))
        {
            ReadOnlySpan<char> word = line[range];
            if (word.IsEmpty)
            {
                continue;
            }

            if (!Numbers.TryParse(word, out double value) && !Numbers.TryParse(word, decimalComma: false, out value))
            {
                if (!allowsMissing || !Numbers.StandsForMissing(word.ToString()))
                {
                    return $"value {countBefore + numbers.Count + 1} {Numbers.Complaint(word)}";
                }

                value = double.NaN;
            }

            if (otherSeparators && line[range.End..] is [',', >= '0' and <= '9', ..] && !word.Contains('.'))
            {
                return $"value {countBefore + numbers.Count + 1} seems to have a decimal comma; "
                    + "write these numbers with decimal points";
            }

            numbers.Add(value);
        }

        return null;
    }

    private static bool HasGapBetweenNumbers(ReadOnlySpan<char> line) =>
        line.Contains(',') && line.IndexOfAny(' ', '\t') is > 0 and int gap && line[gap - 1] != ',';
}
