namespace SaverGen.Cli.Messages;

/// <summary>Guesses which name a misspelt one stands for.</summary>
internal static class Suggestion
{
    // One slip is forgiven in so many letters. Longer texts than the second are not names, and would be slow to compare.
    private const int LettersPerSlip = 3,
        LongestCompared = 200;

    /// <summary>The end of a message, such as <c>; did you mean 'age'?</c>, or nothing if no name is near.</summary>
    public static string For(string written, IEnumerable<string> names)
    {
        string wanted = written.ToUpperInvariant();
        string? nearest = names
            .Where(name => Math.Max(name.Length, wanted.Length) <= LongestCompared)
            .Select(name => (Name: name, Slips: Slips(wanted, name.ToUpperInvariant())))
            .Where(near => near.Slips * LettersPerSlip <= Math.Max(wanted.Length, near.Name.Length))
            .OrderBy(near => near.Slips)
            .Select(near => near.Name)
            .FirstOrDefault();
        return nearest is null ? "" : $"; did you mean {Show.Quoted(nearest)}?";
    }

    /// <summary>The fewest letters to add, drop, change, or swap with their neighbour, to make one text the other.</summary>
    private static int Slips(string a, string b)
    {
        int[] twoAbove = [],
            above = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int[] row = new int[b.Length + 1];
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], twoAbove[j - 2] + 1);
                }
            }

            (twoAbove, above) = (above, row);
        }

        return above[^1];
    }
}
