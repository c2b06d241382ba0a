using SaverGen.Cli.Input;

namespace SaverGen.Cli.Data;

/// <summary>A reading, and the points that <see cref="ReadingScorer"/> gives against it.</summary>
internal sealed record RankedReading(TableReading Reading, int Doubt);

/// <summary>
/// Weighs readings of a table. Each thing that speaks against a reading adds points of doubt, on one scale: a hint is worth
/// <see cref="Decisive"/>, and so settles what is otherwise even, while a strong sign also overturns a hint.
/// </summary>
internal sealed class ReadingScorer(TableHead head, ModelSource model, double divisor)
{
    /// <summary>The lead in points that a reading needs over every reading that gives the model other values.</summary>
    public const int Decisive = 2;

    private const int Hint = Decisive,
        Strong = 2 * Decisive,
        VeryStrong = Strong + 1;

    // A column that is non-zero in more of the rows than this would hardly have been zero in every row of training.
    private const double OftenShare = 0.1;

    private readonly LabelMatcher _labels = new(model.Description.Labels);
    private readonly Dictionary<int, ColumnProfile> _profiles = [];
    private readonly Lazy<RangeFit?> _range = new(() => RangeFit.For(model.Description));

    public ColumnProfile this[int column] =>
        _profiles.TryGetValue(column, out ColumnProfile? known) ? known : _profiles[column] = new(head, column, _labels);

    /// <summary>The doubt that a column is the label, by its name and cells alone.</summary>
    public int AgainstLabel(int column)
    {
        ColumnProfile profile = this[column];
        int cells = profile.Label switch
        {
            LabelEvidence.OnlyLabels or LabelEvidence.TextLabels => 0,
            LabelEvidence.ZeroAndOne => 1,
            LabelEvidence.OneLabel or LabelEvidence.OtherCoding or LabelEvidence.Text => Hint,
            LabelEvidence.SomeLabels => Hint + 1,
            LabelEvidence.WholeNumbers => VeryStrong,
            _ => VeryStrong + Hint,
        };
        return profile.HasLabelName ? cells - Strong
            : profile.HasOutcomeName ? cells - Hint
            : profile.Id >= IdEvidence.CountsRows ? cells + Strong
            : profile is { Id: IdEvidence.Slight, IsText: false, HoldsMostlyLabels: false } ? VeryStrong + Hint
            : cells;
    }

    /// <summary>The readings with their doubt, the likeliest first.</summary>
    /// <param name="readings">Readings by position, each with enough inputs for the model.</param>
    /// <param name="ids">The columns that may be ids.</param>
    public RankedReading[] Rank(List<TableReading> readings, int[] ids)
    {
        int[] misfits = AgainstValues(readings);
        return
        [
            .. readings
                .Select((reading, i) => new RankedReading(reading, AgainstLabel(reading) + AgainstInputs(reading, ids) + misfits[i]))
                .OrderBy(ranked => ranked.Doubt),
        ];
    }

    /// <summary>Whether the values lie where the model's training data did, or null if the model does not say.</summary>
    public bool? Fits(TableReading reading) => _range.Value?.IsGood(MisfitOf(reading));

    /// <summary>Whether one of the reading's inputs, taken alone, lies far from where the training data did.</summary>
    public bool IsFar(TableReading reading, int column) => _range.Value is not null && MisfitOf(reading, only: column).IsFar;

    /// <summary>Whether the model's own column accounts for what the reading gives it, by taking categories or anything.</summary>
    public bool Explains(TableReading reading, int column) =>
        Array.IndexOf(reading.Inputs, column) is >= 0 and int input
        && model.Columns?[input].Kind switch
        {
            ColumnKind.Categorical => HoldsCategories(input, column)
                || (
                    PipelineColumns.HoldsText(model.Columns[input])
                    && this[column] is { Label: LabelEvidence.Text, HasLabelName: false }
                ),
            ColumnKind.Unused => this[column] is { HasLabelName: false, HoldsMostlyLabels: false },
            _ => false,
        };

    /// <summary>Whether the reading gives text to a column of the model that takes numbers.</summary>
    public bool MisplacesText(TableReading reading, int input) =>
        this[reading.Inputs[input]].IsText
        && (model.Columns?[input] is not { } column || !(column.Kind == ColumnKind.Unused || PipelineColumns.HoldsText(column)));

    private bool HoldsCategories(int input, int column)
    {
        double?[] cells = [.. head.WholeRows.Select(row => CellOf(input, row[column])).Where(cell => cell is not double.NaN)];
        return 2 * cells.Count(cell => cell >= 0) >= cells.Length;
    }

    private double? CellOf(int input, string text) =>
        model.Columns is PipelineColumns columns && columns[input].Kind != ColumnKind.Numeric
            ? columns.CellOf(input, text, decimalComma: text.Contains(','))
            : CellValue.Guess(text) / divisor;

    private int AgainstCategories(TableReading reading) =>
        model.Columns is { } columns
        && reading.Inputs.Index().Any(at => columns[at.Index].Kind == ColumnKind.Categorical && !HoldsCategories(at.Index, at.Item))
            ? Strong + VeryStrong
            : 0;

    private int AgainstLabel(TableReading reading)
    {
        if (reading.Label == TableReading.NoLabel)
        {
            return Array.Exists(reading.Inputs, column => UsualNames.IsLabel(head.NameOf(column))) ? Hint + Strong : Hint;
        }

        return AgainstLabel(reading.Label) + (reading.HasInnerLabel && !this[reading.Label].HasLabelName ? Hint : 0);
    }

    private int AgainstInputs(TableReading reading, int[] ids)
    {
        int keptIds = ids.Where(id => reading.Inputs.Contains(id) && !Explains(reading, id))
            .Sum(id =>
                this[id].Id switch
                {
                    IdEvidence.Named => Strong,
                    IdEvidence.CountsRows => Hint,
                    _ => 0,
                }
            );
        int leftOut = reading
            .LeftOut.Select(column =>
                (ids.Contains(column) ? this[column].Id : IdEvidence.None) switch
                {
                    IdEvidence.Named => 0,
                    IdEvidence.CountsRows => 1,
                    IdEvidence.Slight => Strong,
                    _ => VeryStrong,
                }
            )
            .DefaultIfEmpty()
            .Max();

        // Columns beyond the model's were zero throughout training, which is hard to believe of one that is often not zero now.
        int[] further = reading.Inputs[model.Description.ColumnCount..];
        int widening =
            further.Length == 0 ? 0
            : Array.Exists(further, IsOftenNonZero) ? Strong
            : Strong - 1;
        return keptIds + leftOut + widening + AgainstCategories(reading);
    }

    private bool IsOftenNonZero(int column) =>
        head.WholeRows.Count(row => CellValue.Guess(row[column]) != 0) > OftenShare * head.WholeRows.Count;

    // Data that was never scaled fits under no reading, and then the ranges favour none.
    private int[] AgainstValues(List<TableReading> readings)
    {
        if (readings.Count == 1 || _range.Value is not RangeFit range)
        {
            return new int[readings.Count];
        }

        RangeMisfit[] misfits = [.. readings.Select(reading => MisfitOf(reading))];
        int? fewest = misfits.Where(range.IsGood).Min(misfit => (int?)misfit.Outside);
        return Array.ConvertAll(misfits, misfit =>
            fewest is null ? 0
            : misfit.IsFar ? VeryStrong
            : misfit.Outside > fewest ? Hint
            : 0
        );
    }

    private RangeMisfit MisfitOf(TableReading reading, int? only = null)
    {
        double[] cells = new double[model.Description.ColumnCount];
        return _range.Value!.Of(head.WholeRows.Select(Read));

        double[] Read(HeadRow row)
        {
            for (int input = 0; input < cells.Length; input++)
            {
                int column = reading.Inputs[input];
                cells[input] = ((only ?? column) == column ? CellOf(input, row[column]) : null) ?? double.NaN;
            }

            return cells;
        }
    }
}
