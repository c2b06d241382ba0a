using SaverGen.Cli.Input;

namespace SaverGen.Cli.Data;

/// <summary>How much a column's cells look like labels, from the least to the most.</summary>
internal enum LabelEvidence
{
    /// <summary>It holds fractions that are not labels.</summary>
    Fractions,

    /// <summary>It holds whole numbers, none of them a label.</summary>
    WholeNumbers,

    /// <summary>It holds some labels among other numbers, or only zeros, as an image's blank corner does.</summary>
    SomeLabels,

    /// <summary>It holds a value for each class, but not the model's values, such as 1 and -1 for 0 and 1.</summary>
    OtherCoding,

    /// <summary>It holds one label, as the start of a file that is sorted by class does.</summary>
    OneLabel,

    /// <summary>It holds the labels 0 and 1, as any yes-or-no feature does too.</summary>
    ZeroAndOne,

    /// <summary>It holds several labels and nothing else.</summary>
    OnlyLabels,

    /// <summary>It holds text, which only a pipeline takes as a feature's value.</summary>
    Text,

    /// <summary>It holds text, and some of that is a label.</summary>
    TextLabels,
}

/// <summary>How much a column looks like an id, which names a row and says nothing about it.</summary>
internal enum IdEvidence
{
    None,

    /// <summary>It holds text, or whole numbers that never repeat, or has only an id's name. A feature can be like that too.</summary>
    Slight,

    /// <summary>It rises by one from row to row.</summary>
    CountsRows,

    /// <summary>It has an id's name, and no value in it repeats.</summary>
    Named,
}

/// <summary>What the name and the first cells of a table's column say about its role.</summary>
internal sealed class ColumnProfile
{
    // In fewer rows, a feature is distinct, or rises by one, by chance.
    private const int FewestDistinct = 3,
        FewestCounted = 5;

    public ColumnProfile(TableHead head, int column, LabelMatcher labels)
    {
        string name = head.NameOf(column);
        string[] cells = [.. head.WholeRows.Select(row => row[column]).Where(cell => cell.Length > 0)];
        double[] values = Array.ConvertAll(cells, cell => CellValue.Guess(cell));
        Label = WeighAsLabels(cells, values, labels);
        Id = Label is LabelEvidence.Text or (> LabelEvidence.Fractions and < LabelEvidence.OneLabel)
            ? WeighAsId(name, cells, values, IsText)
            : IdEvidence.None;
        HoldsMostlyLabels = 2 * cells.Count(cell => labels.IndexOf(cell) >= 0) > cells.Length;
        HasLabelName = UsualNames.IsLabel(name) || (head.DeclaredLabel == column && Label >= LabelEvidence.SomeLabels);
        HasOutcomeName =
            UsualNames.IsOutcome(name, head.Names)
            && Label >= LabelEvidence.SomeLabels
            && cells.Distinct().Count() <= labels.Count;
    }

    public LabelEvidence Label { get; }

    public IdEvidence Id { get; }

    public bool HoldsMostlyLabels { get; }

    /// <summary>Its name, or the file's format, says that it is the label.</summary>
    public bool HasLabelName { get; }

    /// <summary>It has a name that a label often has, and no more values than there are classes.</summary>
    public bool HasOutcomeName { get; }

    public bool IsText => Label >= LabelEvidence.Text;

    /// <summary>Whether it would be taken for the label with nothing else to go by.</summary>
    public bool LooksLikeLabel => HasLabelName || Label >= LabelEvidence.ZeroAndOne;

    private static LabelEvidence WeighAsLabels(string[] cells, double[] values, LabelMatcher labels)
    {
        int matches = 0,
            texts = 0,
            fractions = 0;
        HashSet<double> distinct = [.. values];
        for (int row = 0; row < cells.Length; row++)
        {
            bool isLabel = labels.IndexOf(cells[row]) >= 0;
            matches += isLabel ? 1 : 0;
            texts += double.IsNaN(values[row]) && (isLabel || !Numbers.IsPlaceholder(cells[row])) ? 1 : 0;
            fractions += !isLabel && !double.IsNaN(values[row]) && !double.IsInteger(values[row]) ? 1 : 0;
        }

        bool isZeroAndOne = distinct.SetEquals([0, 1]);
        bool isWords = Array.TrueForAll(cells, cell => CellValue.IsTruthWord(cell));
        if (2 * texts > cells.Length)
        {
            return matches > 0 ? LabelEvidence.TextLabels : LabelEvidence.Text;
        }

        if (fractions > 0 || cells.Length == 0)
        {
            return LabelEvidence.Fractions;
        }

        if (matches == cells.Length)
        {
            // A model trained on True and False makes a column that spells them so likelier than one of 0 and 1.
            return labels.AreTruthWords ? (isWords ? LabelEvidence.OnlyLabels : LabelEvidence.SomeLabels)
                : isZeroAndOne ? LabelEvidence.ZeroAndOne
                : distinct.Count > 1 ? LabelEvidence.OnlyLabels
                : values[0] == 0 ? LabelEvidence.SomeLabels
                : LabelEvidence.OneLabel;
        }

        bool codesClasses =
            distinct.Count == labels.Count
            && cells.Length > distinct.Count
            && (labels.Count == 2 || distinct.Max() - distinct.Min() == labels.Count - 1);
        return codesClasses && !isZeroAndOne ? LabelEvidence.OtherCoding
            : matches > 0 || isZeroAndOne ? LabelEvidence.SomeLabels
            : LabelEvidence.WholeNumbers;
    }

    private static IdEvidence WeighAsId(string name, string[] cells, double[] values, bool isText)
    {
        bool isDistinct = cells.Distinct().Count() == cells.Length;
        return UsualNames.IsId(name) ? (isDistinct ? IdEvidence.Named : IdEvidence.Slight)
            : values.Length >= FewestCounted && values.Index().All(row => row.Item == values[0] + row.Index) ? IdEvidence.CountsRows
            : isText || (values.Length >= FewestDistinct && isDistinct) ? IdEvidence.Slight
            : IdEvidence.None;
    }
}
