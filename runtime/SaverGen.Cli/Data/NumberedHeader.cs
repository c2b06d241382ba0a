using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>
/// Tells a sample from a header of numbers. pandas numbers unnamed columns from 0, and again from 0 in each frame that is joined
/// on, as in <c>0,1,2,3,0</c>. R numbers them from 1, and choosing columns leaves gaps.
/// </summary>
internal static class NumberedHeader
{
    // A sample counts 0, 1, 2, ... for fewer cells than this by chance.
    private const int LongCount = 4;

    // Fewer rows do not show what a column's cells are like.
    private const int FewestRowsBelow = 3;

    // A form of cell is rare in a column if a smaller share of the cells below has it.
    private const double RareShare = 0.25;

    private enum Form
    {
        Empty,
        Digits,
        OtherNumber,
        Text,
    }

    /// <summary>Whether the first row is such a header. Throws if it could as well be a sample.</summary>
    public static bool IsFirstOf(List<HeadRow> rows, ModelSource model, string file)
    {
        string[] cells = WithoutRepeatMarks(rows[0].Cells);
        double[] values = [.. cells.Where(cell => Numbers.IsNumber(cell)).Select(cell => CellValue.Guess(cell))];
        if (!Array.TrueForAll(values, value => double.IsInteger(value) && value is >= 0 and < int.MaxValue))
        {
            return false;
        }

        // Names are seldom spelt 0.0 and 1.0, so only a long count makes such a row suspect.
        int[] numbers = Array.ConvertAll(values, value => (int)value);
        int count = LongestCount(numbers);
        bool isPlain = cells.All(cell => FormOf(cell) != Form.OtherNumber);
        if (count < LongCount && (!isPlain || (count == 0 && !MayBeChosenColumns(numbers))))
        {
            return false;
        }

        List<HeadRow> below = rows[1..];
        int CountCells(Func<string, string[], bool> isOdd) =>
            below.Count < FewestRowsBelow ? 0 : cells.Where((cell, column) => isOdd(cell, FilledCells(below, column))).Count();

        // A sample's first cell may be missing too. Then the column below it, or the row's other cells, must tell.
        bool mayBeGap = cells[0].Length == 0 && (count < 2 || model.Columns?[0].AllowsMissing == true);
        bool hasIndex =
            UsualNames.IsRowIndex(cells[0])
            && below.Count > 0
            && (count >= LongCount || CountsRows(below) || (HoldsRowNames(below) && (!mayBeGap || CountCells(HasRareForm) >= 3)));
        if (hasIndex || (count >= LongCount && CountCells(HasRareForm) >= LongCount))
        {
            return true;
        }

        // Numbers that do not count are likelier in a sample, and so need more against them.
        bool isInDoubt = count switch
        {
            >= LongCount => true,
            >= 2 => CountCells((cell, others) => HasRareForm(cell, others) || IsSmallest(cell, others)) >= 2,
            _ => CountCells(HasRareForm) >= 3,
        };
        return isInDoubt
            ? throw new SvmFormatException(
                file,
                rows[0].Line,
                $"this row, {Show.Quoted(string.Join(',', rows[0].Cells))}, may be a sample or the numbers that pandas and R give "
                    + "to columns as names; pass --header yes or --header no"
            )
            : false;
    }

    // pandas reads a second column named 0 as 0.1, and then writes it so.
    private static string[] WithoutRepeatMarks(string[] cells) =>
        [.. cells.Select((cell, column) => cell == "0.1" && cells.AsSpan(0, column).Contains("0") ? "0" : cell)];

    private static Form FormOf(string cell) =>
        CellValue.IsMissing(cell) ? Form.Empty
        : !cell.AsSpan().ContainsAnyExceptInRange('0', '9') ? Form.Digits
        : Numbers.IsNumber(cell) ? Form.OtherNumber
        : Form.Text;

    /// <summary>The length of the longest run if the numbers are all runs of 0, 1, 2, ..., and otherwise 0.</summary>
    private static int LongestCount(int[] numbers)
    {
        // The last column may have been moved to the front, as a label is.
        numbers = numbers is [int first, 0, ..] && first == numbers.Length - 1 ? [.. numbers[1..], first] : numbers;
        bool isRuns = numbers.Index().All(at => at.Item == 0 || (at.Index > 0 && at.Item == numbers[at.Index - 1] + 1));
        int longest = isRuns && numbers.Length > 0 ? numbers.Max() + 1 : 0;

        // Indicators, as in 0,1,0,0,1, are many short runs.
        return longest >= LongCount || numbers.Count(number => number == 0) <= longest ? longest : 0;
    }

    // Some of a frame's columns, or all of them in another order, perhaps with the label's 0 at either end.
    private static bool MayBeChosenColumns(int[] numbers)
    {
        int[] features = numbers is [0, 0, ..] ? numbers[1..] : numbers is [_, _, .., 0] ? numbers[..^1] : numbers;
        return features.Length > 1
            && features.Distinct().Count() == features.Length
            && (features.SequenceEqual(features.Order()) || features.Max() <= features.Length);
    }

    private static string[] FilledCells(List<HeadRow> rows, int column) =>
        [.. rows.Select(row => row[column]).Where(cell => FormOf(cell) != Form.Empty)];

    private static bool HasRareForm(string cell, string[] others) =>
        FormOf(cell) is var form and not Form.Empty && others.Count(other => FormOf(other) == form) < RareShare * others.Length;

    private static bool IsSmallest(string cell, string[] others) =>
        others.Length > 0 && Array.TrueForAll(others, other => CellValue.Guess(other) > CellValue.Guess(cell));

    private static bool HoldsRowNames(List<HeadRow> below) =>
        below.TrueForAll(row => FormOf(row[0]) is Form.Digits or Form.Text) && below.DistinctBy(row => row[0]).Count() == below.Count;

    // pandas counts rows from 0, and R from 1.
    private static bool CountsRows(List<HeadRow> below) =>
        below.Index().All(row => row.Item[0] == Show.Integer(row.Index + (below[0][0] == "1" ? 1 : 0)));
}
