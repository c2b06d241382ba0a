namespace SaverGen.Cli.Input;

/// <summary>The one rule for what a cell of data is worth: a number, or true and false, in any case, as 1 and 0.</summary>
internal static class CellValue
{
    /// <summary>Reads a cell that has lost its quotes and padding.</summary>
    public static bool TryRead(ReadOnlySpan<char> cell, bool decimalComma, out double value)
    {
        if (Numbers.TryParse(cell, decimalComma, out value))
        {
            return true;
        }

        value = cell is ['t' or 'T', ..] ? 1 : 0;
        return IsTruthWord(cell);
    }

    /// <summary>The value under either decimal mark, or NaN. It serves until the file's own mark is known.</summary>
    public static double Guess(ReadOnlySpan<char> cell) => TryRead(cell, cell.Contains(','), out double value) ? value : double.NaN;

    public static bool IsValue(ReadOnlySpan<char> cell) => !double.IsNaN(Guess(cell));

    /// <summary>
    /// Whether the cell is empty, or is what pandas, R, Weka, a database or a spreadsheet writes for a missing value.
    /// </summary>
    public static bool IsMissing(string cell) => cell.Length == 0 || Numbers.StandsForMissing(cell);

    public static bool IsTruthWord(ReadOnlySpan<char> cell) =>
        cell.Equals("true", StringComparison.OrdinalIgnoreCase) || cell.Equals("false", StringComparison.OrdinalIgnoreCase);
}
