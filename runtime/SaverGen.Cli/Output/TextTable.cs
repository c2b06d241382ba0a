namespace SaverGen.Cli.Output;

/// <summary>Lines up a few rows of a summary.</summary>
internal static class TextTable
{
    /// <param name="alignments">A letter for each column: <c>l</c> for left, <c>r</c> for right.</param>
    /// <param name="rows">The cells of each row.</param>
    public static IEnumerable<string> Lines(string alignments, List<string[]> rows)
    {
        int[] widths = new int[alignments.Length];
        foreach (string[] row in rows)
        {
            for (int i = 0; i < row.Length; i++)
            {
                widths[i] = Math.Max(widths[i], row[i].Length);
            }
        }

        foreach (string[] row in rows)
        {
            string line = "";
            for (int i = 0; i < row.Length; i++)
            {
                line += "  " + (alignments[i] == 'r' ? row[i].PadLeft(widths[i]) : row[i].PadRight(widths[i]));
            }

            yield return line.TrimEnd();
        }
    }
}
