using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Finds a table's columns by the names that a flag or the model gives.</summary>
internal sealed class NamedColumns(TableHead head)
{
    private const int Absent = -1;

    private string EncodingAdvice =>
        Array.Exists(head.Names, name => name.Contains(TextEncodings.Undecodable)) ? ". The header " + TextEncodings.Advice : "";

    /// <summary>The column that a flag gives by its name or its number. Warns if a number is also another column's name.</summary>
    public int Resolve(string column, string flag, Terminal terminal)
    {
        int found =
            Meant(column)
            ?? throw head.Fault(
                $"{flag} {Show.Quoted(column)} is not a column; give a number from 1 to {head.Width}"
                    + (head.Names.Length > 0 ? " or one of " + Show.QuotedList(head.Names) : "")
                    + EncodingAdvice
            );
        if (ByNumber(column) is int numbered && head.Names.Contains(column) && head.NameOf(numbered) != column)
        {
            terminal.Warn(
                $"{head.FileName}: {flag} {column} is one column's name and another's number, and is taken for {head.Describe(found)}"
            );
        }

        return found;
    }

    /// <summary>Whether a flag's number stands for the column in that place, and not for one that has it as its name.</summary>
    public bool TakesAsNumber(string number) => head.NamesAreNumbers || !head.Names.Contains(number);

    /// <summary>Which of <paramref name="columns"/> has each of the model's names, or null if none has any.</summary>
    public int[]? Match(string[] names, List<int> columns)
    {
        ILookup<string, int> exact = columns.ToLookup(head.NameOf, StringComparer.OrdinalIgnoreCase);
        int[] found = Array.ConvertAll(names, name => Find(name, exact) ?? Absent);
        if (found.Contains(Absent))
        {
            MatchRespelled(names, columns, found);
        }

        string[] missing = [.. names.Where((_, i) => found[i] == Absent)];
        if (missing.Length == found.Length && EncodingAdvice.Length == 0)
        {
            return null;
        }

        if (missing.Length == 0 && found.Distinct().Count() == found.Length)
        {
            return found;
        }

        throw head.Fault(
            (
                missing.Length > 0
                    ? $"no column is named {Show.QuotedList(missing)}, which the model needs"
                    : "two of the model's features have the name of one column"
            )
                + EncodingAdvice
                + $". To match by position instead, pass {(head.IsArff ? "--header no" : $"--skip {head.Rows[0].Line - 1}")}"
        );
    }

    private int? ByNumber(string column) =>
        int.TryParse(column, out int number) && number >= 1 && number <= head.Width ? number - 1 : null;

    private int? Meant(string column) =>
        (TakesAsNumber(column) ? ByNumber(column) : null)
        ?? Find(column, Enumerable.Range(0, head.Names.Length).ToLookup(head.NameOf, StringComparer.OrdinalIgnoreCase));

    private static string WithoutGaps(string name) => string.Concat(name.Where(c => c is not (' ' or '_' or '.' or '(' or ')')));

    // R writes "petal length (cm)" as "petal.length..cm.", and people write "petal_length" for "Petal Length".
    private void MatchRespelled(string[] names, List<int> columns, int[] found)
    {
        ILookup<string, int> rest = columns
            .Except(found)
            .ToLookup(column => WithoutGaps(head.NameOf(column)), StringComparer.OrdinalIgnoreCase);
        for (int i = 0; i < names.Length; i++)
        {
            if (found[i] == Absent && WithoutGaps(names[i]) is { Length: > 0 } bare && rest[bare].ToArray() is [int only])
            {
                found[i] = only;
            }
        }
    }

    private int? Find(string name, ILookup<string, int> columns)
    {
        int[] alike = [.. columns[name.Trim()]];
        int[] found = alike.Length > 1 ? Array.FindAll(alike, column => head.NameOf(column) == name.Trim()) : alike;
        return alike.Length == 0 ? null
            : found.Length == 1 ? found[0]
            : throw head.Fault(
                $"columns {alike[0] + 1} and {alike[1] + 1} are both named {Show.Quoted(name)}; "
                    + "rename one, or leave it out with --ignore NUMBER"
            );
    }
}
