using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Finds the columns' names in a comment above the data, where NumPy's <c>savetxt</c> puts them.</summary>
internal static class CommentedHeader
{
    /// <summary>The last comment that names the columns, or null. Prose is told from names by the names that it has.</summary>
    /// <param name="above">The lines above the first row of data.</param>
    /// <param name="width">The table's number of columns.</param>
    /// <param name="settings">The user's flags, which may use the names or state that there are some.</param>
    /// <param name="model">The model, whose names are looked for.</param>
    /// <param name="file">The file's name, for a fault.</param>
    public static HeadRow? Find(
        List<(long Line, string Text)> above,
        int width,
        DataSettings settings,
        ModelDescription model,
        string file
    )
    {
        var known = model.ColumnNames.ToHashSet(StringComparer.OrdinalIgnoreCase);
        List<HeadRow> comments = above
            .FindAll(line => line.Text.AsSpan().TrimStart() is ['#', ..])
            .ConvertAll(line => new HeadRow(line.Line, Split(line.Text, known)));
        comments.Reverse();
        List<HeadRow> fitting = comments.FindAll(row => row.Cells.Length == width);
        if (fitting.Find(row => known.Count > 0 && 2 * row.Cells.Count(known.Contains) >= known.Count) is HeadRow named)
        {
            return named;
        }

        // Such a comment cannot place the columns, but shows that position would misplace them.
        bool ListsInOtherOrder(HeadRow row) =>
            known.IsSubsetOf(row.Cells)
            && !row.Cells.Where(known.Contains).Distinct(known.Comparer).SequenceEqual(model.ColumnNames, known.Comparer);
        if (comments.Find(ListsInOtherOrder) is HeadRow other)
        {
            throw new SvmFormatException(
                file,
                other.Line,
                $"this comment lists the model's features in another order, but has {Show.Count(other.Cells.Length, "word")} "
                    + $"for {width} columns. Make it name each column, or pass --header no to match by position"
            );
        }

        HashSet<string?> inFlags = [settings.Label is "first" or "last" or "none" ? null : settings.Label, .. settings.Ignore];
        bool IsTelling(string name) => UsualNames.IsLabel(name) || UsualNames.IsId(name) || inFlags.Contains(name);
        return fitting.Find(row => !row.HasValues && (settings.HasHeader == true || Array.Exists(row.Cells, IsTelling)));
    }

    private static string[] Split(string line, HashSet<string> known)
    {
        string text = line.Trim().TrimStart('#').Trim();

        // As in "# columns: a b c".
        if (text.Split(' ', 2) is [[.., ':'] caption, string rest] && !known.Contains(caption))
        {
            text = rest;
        }

        int mark = text.AsSpan().IndexOfAny(TableDialect.Separators.TrimEnd(' '));
        string[] names = mark >= 0 ? text.Split(text[mark], StringSplitOptions.TrimEntries) : SplitAtSpaces(text, known);
        return Array.ConvertAll(names, name => name.Trim('"', '\''));
    }

    // One of the model's names may have spaces in it, as "petal length (cm)" has.
    private static string[] SplitAtSpaces(string text, HashSet<string> known)
    {
        string[] words = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        int mostWords = known.Select(name => name.AsSpan().Count(' ') + 1).DefaultIfEmpty(1).Max();
        List<string> names = [];
        for (int start = 0, count; start < words.Length; start += count)
        {
            count = Math.Min(mostWords, words.Length - start);
            while (count > 1 && !known.Contains(string.Join(' ', words, start, count).Trim('"', '\'')))
            {
                count--;
            }

            names.Add(string.Join(' ', words, start, count));
        }

        return [.. names];
    }
}
