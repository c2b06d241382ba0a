using SaverGen.Cli.Data;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Output;

/// <summary>One of several values in a field: a number, a category's text, or neither for a cell that is missing or unused.</summary>
internal readonly record struct Cell(double? Number, string? Category = null)
{
    /// <summary>A point near a sample, in the user's terms. An unknown category is the sample's, and has the data's text.</summary>
    public static Cell[] Of(double[]? point, Sample sample, ModelDescription model)
    {
        Cell[] cells = new Cell[point?.Length ?? 0];
        for (int column = 0; column < cells.Length; column++)
        {
            double value = point![column];
            cells[column] =
                model.Moves(column, value) ? new(value)
                : double.IsNaN(value) || model.KindOf(column) == ColumnKind.Unused ? default
                : new(
                    null,
                    value == ColumnInfo.UnknownCategory ? sample.UnknownCategory(column) : model.Columns[column].Categories[(int)value]
                );
        }

        return cells;
    }

    public string ToCsv() => Number is double number ? Show.Number(number) : CsvRowWriter.Escape(Category ?? "");

    /// <summary>
    /// One word. A category is in quotes, so that it is neither split at a space nor taken for a number or for null.
    /// </summary>
    public string ToWord() =>
        Number is double number ? Show.Number(number)
        : Category is null ? "null"
        : $"\"{Category.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
