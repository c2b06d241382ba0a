using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>Finds the label column when the user has not named it. A wrong guess shifts every feature, so doubt is an error.</summary>
internal static class LabelColumn
{
    private enum Evidence
    {
        /// <summary>It holds fractions that are not labels.</summary>
        Against,

        /// <summary>It holds whole numbers, none of them a label.</summary>
        WholeNumbers,

        /// <summary>It holds some labels, or only one, as an image's blank corner does.</summary>
        SomeLabels,

        /// <summary>It holds several labels and nothing else.</summary>
        OnlyLabels,

        /// <summary>It cannot be a feature.</summary>
        Text,

        /// <summary>It cannot be a feature, and holds a label.</summary>
        TextLabels,
    }

    /// <summary>The label among the columns that are left once the features have been matched by name.</summary>
    public static int Among(TableHead head, List<int> columns, ModelHeader model)
    {
        if (columns.Count <= 1)
        {
            return columns.Count == 0 ? ColumnMap.None : columns[0];
        }

        var labels = new LabelMatcher(model.Labels);
        return Named(head, columns)
            ?? (
                columns.FindAll(column => 2 * head.Rows.Count(row => labels.IndexOf(row[column]) >= 0) > head.Rows.Count) is [int only]
                    ? only
                    : throw head.Fault(
                        $"cannot tell which of {Show.QuotedList(columns.ConvertAll(column => head.Names[column]))} is the label; "
                            + "pass --label NAME or --label none"
                    )
            );
    }

    /// <summary>The label when features are matched by position.</summary>
    public static int AtEitherEnd(TableHead head, List<int> columns, ModelHeader model, Terminal terminal)
    {
        if (columns.Count > 1 && Named(head, columns) is int named)
        {
            return named;
        }

        var labels = new LabelMatcher(model.Labels);
        Evidence first = Weigh(head, columns[0], labels),
            last = Weigh(head, columns[^1], labels);
        (int column, Evidence best, Evidence other) = first >= last ? (columns[0], first, last) : (columns[^1], last, first);
        if (
            best < Evidence.OnlyLabels
            && columns.Count > model.ColumnCount
            && head.Names.Length > 0
            && columns.FindIndex(inner => Weigh(head, inner, labels) is Evidence.OnlyLabels or Evidence.TextLabels)
                is >= 0
                    and int likelier
        )
        {
            throw head.Fault(
                $"{head.Describe(columns[likelier])} looks more like the label than the first or the last column; "
                    + "pass --label with the label's name"
            );
        }

        if (columns.Count <= model.ColumnCount && best < Evidence.Text)
        {
            if (best == Evidence.OnlyLabels && columns.Count == model.ColumnCount)
            {
                throw head.Fault(
                    $"the table has as many columns as the model has features ({columns.Count}), but {head.Describe(column)} holds only labels, "
                        + "so a feature seems to be missing; pass --label none if every column is a feature"
                );
            }

            if (best == Evidence.SomeLabels && columns.Count == model.ColumnCount)
            {
                terminal.Note($"{head.FileName}: taking every column as a feature, with no labels; pass --label none to confirm it");
            }

            // Too few columns are counted without the label, if there seems to be one.
            return best == Evidence.OnlyLabels ? column : ColumnMap.None;
        }

        // A model that takes further features gives no count to check a guess against.
        bool countFits = columns.Count == model.ColumnCount + 1;
        if (columns.Count > 1 && (best == other || (!countFits && best < Evidence.OnlyLabels)))
        {
            throw head.Fault(
                $"cannot tell which of the {columns.Count} columns is the label (the model has {Show.Count(model.ColumnCount, "feature")}); "
                    + "pass --label first, last, none or a column's name"
                    + (countFits ? "" : ", and leave other columns out with --ignore")
            );
        }

        if (
            best < Evidence.Text
            && (other >= Evidence.SomeLabels || (best < Evidence.OnlyLabels && model.Dimension != Dimension.Stated))
        )
        {
            terminal.Note($"{head.FileName}: taking {head.Describe(column)} as the label; pass --label if it is not");
        }

        return column;
    }

    // Not "y", which is as often a coordinate.
    public static bool IsUsualName(string name) => name.ToUpperInvariant() is "LABEL" or "LABELS" or "CLASS" or "TARGET";

    private static int? Named(TableHead head, List<int> columns) =>
        columns.FindAll(column => column < head.Names.Length && IsUsualName(head.Names[column])) is [int only] ? only : null;

    private static Evidence Weigh(TableHead head, int column, LabelMatcher labels)
    {
        int rows = 0,
            matches = 0,
            texts = 0,
            fractions = 0;
        HashSet<int> seen = [];
        foreach (HeadRow row in head.Rows)
        {
            string cell = row[column];
            if (row.Cells.Length != head.Width || cell.Length == 0)
            {
                continue;
            }

            rows++;
            bool isNumber = Numbers.TryParse(cell, cell.Contains(','), out double value);
            int label = labels.IndexOf(cell);
            if (label >= 0)
            {
                matches++;
                seen.Add(label);
            }

            texts += !isNumber && (label >= 0 || !Numbers.IsPlaceholder(cell)) ? 1 : 0;
            fractions += isNumber && label < 0 && !double.IsInteger(value) ? 1 : 0;
        }

        return 2 * texts > rows ? (matches > 0 ? Evidence.TextLabels : Evidence.Text)
            : fractions > 0 || rows == 0 ? Evidence.Against
            : matches == rows && seen.Count > 1 ? Evidence.OnlyLabels
            : matches > 0 ? Evidence.SomeLabels
            : Evidence.WholeNumbers;
    }
}
