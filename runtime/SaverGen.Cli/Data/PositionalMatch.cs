using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>
/// Chooses a reading of the <paramref name="open"/> columns where no names place them. A wrong guess shifts every value,
/// so a reading that is not clearly the likeliest is refused.
/// </summary>
internal sealed class PositionalMatch(
    TableHead head,
    List<int> open,
    ReadingScorer evidence,
    DataSettings settings,
    ModelSource model,
    Terminal terminal
)
{
    // Bounds the readings that are weighed, in a table of thousands of columns.
    private const int MostCandidates = 8;

    private readonly ReadingFlags _flags = new(head, settings, model);

    private int Needed => model.Description.ColumnCount;

    public TableReading Choose(int? statedLabel)
    {
        int[] ids = [.. open.Where(MayBeId).Take(MostCandidates)];
        List<TableReading> readings = [.. Candidates(statedLabel, ids).Where(IsPossible)];
        if (readings.Count == 0)
        {
            return Misshapen(statedLabel);
        }

        RankedReading[] ranked = evidence.Rank(readings, ids);
        (TableReading best, int doubt) = ranked[0];
        RankedReading[] rivals = [.. ranked.Where(other => !other.Reading.Inputs.SequenceEqual(best.Inputs))];
        if (rivals is [var rival, ..] && rival.Doubt - doubt < ReadingScorer.Decisive)
        {
            throw head.Fault(
                $"cannot tell how to read the {head.Width} columns for a model of {Show.Count(Needed, "feature")}. "
                    + $"Pass {_flags.Offer(best)}; or {_flags.Offer(rival.Reading)}"
            );
        }

        if (Objection(best, ids, statedLabel is not null) is string objection)
        {
            throw head.Fault(
                $"{objection}. If the file is as it should be, pass {_flags.Offer(best)}; or state another --label and --ignore"
            );
        }

        // With no ranges to go by, an id that has no name and no order is like any feature.
        if (rivals is [({ LeftOut: [int spare] }, _), ..] && evidence[spare].Id == IdEvidence.Slight && evidence.Fits(best) is null)
        {
            string flags = _flags.Offer(rivals[0].Reading);
            terminal.Note($"{head.FileName}: taking {head.Describe(spare)} as a feature; if it is an id, pass {flags}");
        }

        Announce(best, ids, isClose: statedLabel is null && rivals.Length > 0 && rivals[0].Doubt - doubt < 2 * ReadingScorer.Decisive);
        return best;
    }

    // An id stands at an edge of the table, or just inside the label or another id, unless its name gives it away.
    // Many a feature has no number twice, so that counts only in the first column.
    private bool MayBeId(int column, int place)
    {
        bool IsNoFeature(int outer) => evidence[outer] is { LooksLikeLabel: true } or { Id: >= IdEvidence.CountsRows };
        if (place == 0 || UsualNames.IsId(head.NameOf(column)))
        {
            return evidence[column].Id != IdEvidence.None;
        }

        bool isAtEdge = column == open[^1] || (place == 1 && IsNoFeature(open[0])) || (column == open[^2] && IsNoFeature(open[^1]));
        return isAtEdge && evidence[column] is { Id: IdEvidence.CountsRows } or { Id: IdEvidence.Slight, IsText: true };
    }

    private IEnumerable<TableReading> Candidates(int? statedLabel, int[] ids)
    {
        int[][] choices = [[], .. ids.Select(id => new[] { id }), .. ids.Length > 1 ? [ids] : Array.Empty<int[]>()];
        foreach (int[] leftOut in choices)
        {
            List<int> columns = [.. open.Except(leftOut)];
            foreach (int label in statedLabel is int stated ? [stated] : LabelCandidates(columns))
            {
                var reading = TableReading.ByPosition(open, label, leftOut);
                yield return reading;

                // A model that takes further columns cannot show by its count that the spare ones are the last, and not the first.
                if (reading.Inputs.Length > Needed && TakesFurtherColumns)
                {
                    yield return TableReading.ByPosition(open, label, [.. leftOut, .. reading.Inputs[..^Needed]]);
                }
            }
        }
    }

    private IEnumerable<int> LabelCandidates(List<int> columns)
    {
        if (columns.Count <= Needed)
        {
            return [TableReading.NoLabel];
        }

        bool endsAreUnlikely = !evidence[columns[0]].LooksLikeLabel && !evidence[columns[^1]].LooksLikeLabel;
        IEnumerable<int> inner = columns[1..^1]
            .Where(column =>
                head.Names.Length > 0
                && (
                    UsualNames.IsLabel(head.NameOf(column))
                    || (UsualNames.IsOutcome(head.NameOf(column), head.Names) && evidence[column].HasOutcomeName)
                    || (endsAreUnlikely && evidence[column].LooksLikeLabel)
                )
            );
        return [columns[0], columns[^1], .. inner.Take(MostCandidates)];
    }

    private bool TakesFurtherColumns => model.Description.IgnoresExtraColumns || (model.CanWiden && !model.Description.HasExactWidth);

    private bool IsPossible(TableReading reading) =>
        (reading.Inputs.Length == Needed || (reading.Inputs.Length > Needed && TakesFurtherColumns))
        && !evidence.MisplacesText(reading, 0)
        && !evidence.MisplacesText(reading, reading.Inputs.Length - 1);

    // No reading fits. The likeliest one is returned, so that reading it names the count or the cell that is wrong.
    private TableReading Misshapen(int? statedLabel)
    {
        int likeliest = UsualPlacesOfLabel(open).MinBy(evidence.AgainstLabel);
        if (statedLabel is null && !evidence[likeliest].LooksLikeLabel && open.Count > Needed)
        {
            throw head.Fault(
                $"cannot tell which of the {open.Count} columns is the label (the model has {Show.Count(Needed, "feature")}); "
                    + "pass --label first, last, none or a column's name, and leave other columns out with --ignore"
            );
        }

        return TableReading.ByPosition(open, statedLabel ?? (evidence[likeliest].LooksLikeLabel ? likeliest : TableReading.NoLabel));
    }

    /// <summary>Why a reading that has no rival is still not to be trusted, or null.</summary>
    private string? Objection(TableReading reading, int[] ids, bool labelIsStated)
    {
        foreach (int column in reading.LeftOut)
        {
            bool isSurelyId = evidence[column] is { Id: >= IdEvidence.CountsRows } or { Id: IdEvidence.Slight, IsText: true };
            if (!isSurelyId && !(ids.Contains(column) && evidence.Fits(reading) == true))
            {
                return $"there are more columns than the model takes, and {head.Describe(column)} is only the likeliest to be spare";
            }
        }

        if (labelIsStated)
        {
            return null;
        }

        if (KeptIds(reading, ids).FirstOrDefault(id => evidence.IsFar(reading, id), -1) is >= 0 and int far)
        {
            return $"{head.Describe(far)} looks like an id and lies far outside the model's range, so a feature seems to be missing";
        }

        if (reading.Label == TableReading.NoLabel)
        {
            return InputLikeLabel(reading) is int like
                ? $"no column is spare for a label, but {head.Describe(like)} looks like one, so a feature seems to be missing"
                : null;
        }

        ColumnProfile label = evidence[reading.Label];
        string described = head.Describe(reading.Label);
        return label.HasLabelName || label.HasOutcomeName || label.Label == LabelEvidence.TextLabels ? null
            : label.IsText ? ObjectionToText(reading)
            : reading.HasInnerLabel ? $"{described} looks more like the label than the first or the last column"
            : !label.LooksLikeLabel && reading.Inputs.Length > Needed
                ? $"there are more columns than the model takes, and {described} is only the likeliest to be the label"
            : null;
    }

    // Text that is none of the model's labels may be a category that training encoded, with the real label taken for a feature.
    private string? ObjectionToText(TableReading reading) =>
        InputLikeLabel(reading) is int like
        && (evidence[like].HasLabelName || evidence[like].HasOutcomeName || evidence.Fits(reading) != true)
            ? $"{head.Describe(like)} looks like the label, but {head.Describe(reading.Label)} holds text and so cannot be a feature"
            : null;

    private int? InputLikeLabel(TableReading reading) =>
        UsualPlacesOfLabel(reading.Inputs)
            .Where(column => evidence[column].LooksLikeLabel && !evidence.Explains(reading, column))
            .Max(column => (int?)column);

    private IEnumerable<int> UsualPlacesOfLabel(IReadOnlyList<int> columns) =>
        columns.Where(column => column == columns[0] || column == columns[^1] || UsualNames.IsLabel(head.NameOf(column)));

    private IEnumerable<int> KeptIds(TableReading reading, int[] ids) =>
        ids.Where(id => evidence[id].Id >= IdEvidence.CountsRows && reading.Inputs.Contains(id) && !evidence.Explains(reading, id));

    private void Announce(TableReading reading, int[] ids, bool isClose)
    {
        string file = head.FileName;
        foreach (int id in reading.LeftOut)
        {
            terminal.Note(
                $"{file}: left out {head.Describe(id)}, which is taken for an id{(evidence[id].IsText ? " or a remark" : "")}"
            );
        }

        foreach (int id in KeptIds(reading, ids).Where(_ => evidence.Fits(reading) != true))
        {
            terminal.Warn(
                $"{file}: {head.Describe(id)} looks like an id, but is read as a feature; --ignore {_flags.ValueFor(id)} leaves it out"
            );
        }

        if (isClose && reading.Label != TableReading.NoLabel)
        {
            terminal.Note($"{file}: taking {head.Describe(reading.Label)} as the label; pass --label if it is not");
        }
        else if (
            reading.Label == TableReading.NoLabel
            && settings.Label is null
            && (evidence[reading.Inputs[0]].HoldsMostlyLabels || evidence[reading.Inputs[^1]].HoldsMostlyLabels)
        )
        {
            terminal.Note($"{file}: taking every column as a feature, with no labels; pass --label none to confirm it");
        }
    }
}
