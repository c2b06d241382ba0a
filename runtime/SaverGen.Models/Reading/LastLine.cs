namespace SaverGen.Models;

/// <summary>
/// Looks for a file that was cut off inside its last line, which no count reveals. A missing line break alone may be
/// an editor's doing, so it is an error only when the line also ends differently from all the others.
/// </summary>
internal sealed class LastLine(WordReader words, List<string> notes)
{
    private int lines,
        commonLastIndex;
    private bool allEndInBlank = true,
        allEndAtOneIndex = true;

    public static string NoteAbout(string file) =>
        $"The {file} does not end with a line break. If it was cut off, its last line is incomplete.";

    /// <summary>Call when <see cref="WordReader.NextOnLine"/> has reached the end of a line of numbers.</summary>
    /// <param name="lastIndex">The line's last feature index, in a sparse format.</param>
    public void Ended(int lastIndex = 0)
    {
        if (words.AtEnd)
        {
            if ((lines > 0 && allEndInBlank && !words.SkippedBlanks) || (lines > 1 && allEndAtOneIndex && lastIndex < commonLastIndex))
            {
                throw words.Error(
                    $"The file seems to be cut off: its last line has no line break, and stops short of how the others end. If it is complete, add the line break."
                );
            }

            notes.Add(NoteAbout("file"));
        }

        allEndInBlank &= words.SkippedBlanks;
        allEndAtOneIndex &= lines++ == 0 || lastIndex == commonLastIndex;
        commonLastIndex = lastIndex;
    }
}
