using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Works out a table's separator and decimal mark from its first rows.</summary>
internal static class TableDialect
{
    public const string Separators = "\t;,| ";

    private const int LinesTried = 4,
        LinesSearchedForNames = 20;

    /// <summary>
    /// The separator that yields the most numbers and categories. Rarer ones win ties, because a comma may be a decimal mark.
    /// </summary>
    public static char FindSeparator(string head, ModelSource model)
    {
        // The last lines are the least likely to be titles.
        string[] lines = head.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        if (model.Columns is not null && SeparatorOfNames(lines, PipelineColumns.UsedNames(model.Description)) is char named)
        {
            return named;
        }

        char best = ',';
        int most = 0;
        foreach (char separator in Separators)
        {
            int numbers = 0;
            for (int i = lines.Length - 1, tried = 0; i >= 0 && tried < LinesTried; i--)
            {
                if (!lines[i].StartsWith('#') && (model.Columns is { NeedsNoNumber: true } || MayHoldValues(lines[i])))
                {
                    tried++;
                    numbers += lines[i].Contains(separator) ? CountValues(lines[i], separator, model.Columns) : 0;
                }
            }

            if (numbers > most)
            {
                (best, most) = (separator, numbers);
            }
        }

        return best;
    }

    /// <summary>Whether the features have decimal commas. Refuses a file whose only marks could as well group thousands.</summary>
    public static bool FindDecimalComma(List<HeadRow> rows, int[] columns, char separator, string name)
    {
        SvmFormatException? doubt = null;
        foreach (HeadRow row in rows)
        {
            foreach (int column in columns)
            {
                string cell = row[column];
                int mark = cell.AsSpan().IndexOfAny('.', ',');
                if (mark < 0 || !Numbers.IsNumber(cell))
                {
                    continue;
                }

                // Only spreadsheets that write decimal commas separate with semicolons, so elsewhere a point is a point.
                if (!MayGroupThousands(cell, mark) || (cell[mark] == '.' && separator != ';'))
                {
                    return cell[mark] == ',';
                }

                doubt ??= new SvmFormatException(
                    name,
                    row.Line,
                    $"the mark in {Show.Quoted(cell)} may be a decimal mark or group thousands. "
                        + $"If it is a decimal mark, pass --decimal {(cell[mark] == ',' ? "comma" : "point")}; "
                        + "otherwise save the numbers without grouping"
                );
            }
        }

        return doubt is null ? false : throw doubt;
    }

    private static bool MayHoldValues(string line) =>
        line.AsSpan().ContainsAnyInRange('0', '9')
        || line.Contains("true", StringComparison.OrdinalIgnoreCase)
        || line.Contains("false", StringComparison.OrdinalIgnoreCase);

    private static bool MayGroupThousands(string cell, int mark) =>
        cell.Length - mark == 4
        && cell.AsSpan(0, mark).TrimStart("+-") is [not '0', ..] and { Length: <= 3 }
        && !cell.AsSpan(mark + 1).ContainsAnyExceptInRange('0', '9');

    // A pipeline's rows may hold any text, with numbers and spaces in it, so its header is the better guide.
    private static char? SeparatorOfNames(string[] lines, string[] names)
    {
        foreach (char separator in names.Length == 0 ? "" : Separators.TrimEnd(' '))
        {
            bool HasNames(string line) =>
                line.Contains(separator) && Cells(line, separator).ToHashSet(StringComparer.OrdinalIgnoreCase).IsSupersetOf(names);
            if (lines.Take(LinesSearchedForNames).Any(HasNames))
            {
                return separator;
            }
        }

        return null;
    }

    // A category counts for each of its words, since spaces could split it into as many numbers.
    private static int CountValues(string line, char separator, PipelineColumns? columns) =>
        Cells(line, separator)
            .Sum(cell => CellValue.IsValue(cell) ? 1 : columns?.IsCategory(cell) == true ? cell.Split(' ').Length : 0);

    // Half of a quoted cell keeps its quote, and so is not a number.
    private static string[] Cells(string line, char separator) =>
        Array.ConvertAll(line.Split(separator, StringSplitOptions.TrimEntries), cell =>
            cell is ['"', .. var inside, '"'] ? inside : cell
        );
}
