using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>
/// The one place that decides which columns of a table the model is given, and which is the label. The user's flags come
/// first, then the model's names. What is left open is settled by <see cref="Evidence"/>, or refused: a wrong guess shifts every value.
/// </summary>
internal sealed class TableLayout
{
    // Bounds the readings that are weighed, in a table of thousands of columns.
    private const int MostCandidates = 8;

    private readonly TableHead _head;
    private readonly DataSettings _settings;
    private readonly ModelSource _model;
    private readonly Terminal _terminal;
    private readonly Evidence _evidence;

    /// <summary>The columns that have no role yet.</summary>
    private readonly List<int> _open;

    private TableLayout(TableHead head, DataSettings settings, ModelSource model, Terminal terminal)
    {
        (_head, _settings, _model, _terminal) = (head, settings, model, terminal);
        _evidence = new Evidence(head, model, settings.Divisor);
        _open = [.. Enumerable.Range(0, head.Width)];
    }

    private int Needed => _model.Header.ColumnCount;

    public static Reading Decide(TableHead head, DataSettings settings, ModelSource model, Terminal terminal) =>
        new TableLayout(head, settings, model, terminal).Decide();

    private Reading Decide()
    {
        var named = new NamedColumns(_head);
        Array.ForEach(_settings.Ignore, column => _open.Remove(named.Resolve(column, "--ignore")));
        if (StartsWithRowIndex() && _open.Remove(0))
        {
            _terminal.Note($"{_head.FileName}: left out column 1, which has no name and is taken for a row index");
        }

        if (_open.Count == 0)
        {
            throw _head.Fault("--ignore leaves no column");
        }

        int? label = _settings.Label switch
        {
            null => _head.StatedColumns is null ? null : 0,
            "none" => Reading.NoLabel,
            "first" => _open[0],
            "last" => _open[^1],
            string column => named.Resolve(column, "--label"),
        };

        // Under SAVer's header the first column is never an input, even when the labels are not wanted.
        _open.Remove(label == Reading.NoLabel && _head.StatedColumns is not null ? 0 : label ?? Reading.NoLabel);
        string[] names = _model.Header.ColumnNames;
        if (names.Length > 0 && _head.Names.Length > 0)
        {
            if (named.Match(names, _open) is int[] inputs)
            {
                return ByName(inputs, label);
            }

            _terminal.Warn(
                $"{_head.FileName}: no column has the name of a feature ({Show.QuotedList(names)}), so they are matched by position"
            );
        }

        return _head.StatedColumns is not null || _open.Count == 0 ? Reading.ByPosition(_open, label!.Value) : ByPosition(label);
    }

    private bool StartsWithRowIndex() =>
        _head.Names is [string name, ..]
        && UsualNames.IsRowIndex(name)
        && (_head.HasRowNames || _open.Count > Math.Max(1, Needed))
        && _settings.Label is not ("first" or "1")
        && !_model.Header.ColumnNames.Contains(name)
        && _evidence[0].Label != LabelEvidence.TextLabels;

    private Reading ByName(int[] inputs, int? statedLabel)
    {
        int[] rest = [.. _open.Except(inputs)];
        int label = statedLabel ?? LabelAmong(rest);
        int[] leftOut = Array.FindAll(rest, column => column != label);
        if (leftOut.Length > 0)
        {
            _terminal.Note(
                $"{_head.FileName}: left out columns that the model does not use: {Show.QuotedList(Array.ConvertAll(leftOut, _head.NameOf))}"
            );
        }

        return new(inputs, label, leftOut) { IsByName = true };
    }

    private int LabelAmong(int[] rest)
    {
        int[] ranked =
        [
            .. rest.Where(column => _evidence[column] is { HasLabelName: true } or { Id: < IdEvidence.CountsRows })
                .OrderBy(_evidence.AgainstLabel),
        ];
        if (ranked.Length == 0 || rest.Length == 1)
        {
            return ranked.FirstOrDefault(Reading.NoLabel);
        }

        ColumnProfile best = _evidence[ranked[0]];
        bool holdsLabels = best.HasLabelName || best.HasOutcomeName || best.HoldsMostlyLabels;
        bool leads =
            ranked.Length == 1
            || _evidence.AgainstLabel(ranked[1]) - _evidence.AgainstLabel(ranked[0]) >= Evidence.Decisive
            || (best.HoldsMostlyLabels && !ranked[1..].Any(column => _evidence[column].HoldsMostlyLabels));
        return holdsLabels && leads
            ? ranked[0]
            : throw _head.Fault(
                $"cannot tell which of {Show.QuotedList(Array.ConvertAll(ranked, _head.NameOf))} is the label; pass --label NAME or --label none"
            );
    }

    private Reading ByPosition(int? statedLabel)
    {
        int[] ids = [.. _open.Where(MayBeId).Take(MostCandidates)];
        List<Reading> readings = [.. Candidates(statedLabel, ids).Where(IsPossible)];
        if (readings.Count == 0)
        {
            return Misshapen(statedLabel);
        }

        (Reading Reading, int Doubt)[] ranked = _evidence.Rank(readings, ids);
        (Reading best, int doubt) = ranked[0];
        (Reading Reading, int Doubt)[] rivals = [.. ranked.Where(other => !other.Reading.Inputs.SequenceEqual(best.Inputs))];
        if (rivals is [var rival, ..] && rival.Doubt - doubt < Evidence.Decisive)
        {
            throw _head.Fault(
                $"cannot tell how to read the {_head.Width} columns for a model of {Show.Count(Needed, "feature")}. "
                    + $"Pass {Offer(best)}; or {Offer(rival.Reading)}"
            );
        }

        if (Objection(best, ids, statedLabel is not null) is string objection)
        {
            throw _head.Fault($"{objection}. If it is right all the same, pass {Offer(best)}; otherwise give other --label and --ignore");
        }

        Announce(best, ids, isClose: statedLabel is null && rivals.Length > 0 && rivals[0].Doubt - doubt < 2 * Evidence.Decisive);
        return best;
    }

    // An id stands at an edge of the table, or just inside the label or another id, unless its name gives it away.
    // Many a feature has no number twice, so that counts only in the first column.
    private bool MayBeId(int column, int place)
    {
        bool IsNoFeature(int outer) => _evidence[outer] is { LooksLikeLabel: true } or { Id: >= IdEvidence.CountsRows };
        if (place == 0 || UsualNames.IsId(_head.NameOf(column)))
        {
            return _evidence[column].Id != IdEvidence.None;
        }

        bool isAtEdge = column == _open[^1] || (place == 1 && IsNoFeature(_open[0])) || (column == _open[^2] && IsNoFeature(_open[^1]));
        return isAtEdge && _evidence[column] is { Id: IdEvidence.CountsRows } or { Id: IdEvidence.Slight, IsText: true };
    }

    private IEnumerable<Reading> Candidates(int? statedLabel, int[] ids)
    {
        int[][] choices = [[], .. ids.Select(id => new[] { id }), .. ids.Length > 1 ? [ids] : Array.Empty<int[]>()];
        foreach (int[] leftOut in choices)
        {
            List<int> columns = [.. _open.Except(leftOut)];
            foreach (int label in statedLabel is int stated ? [stated] : LabelCandidates(columns))
            {
                var reading = Reading.ByPosition(_open, label, leftOut);
                yield return reading;

                // A model that takes further columns cannot show by its count that the spare ones are the last, and not the first.
                if (leftOut.Length == 0 && reading.Inputs.Length > Needed && TakesFurtherColumns)
                {
                    yield return Reading.ByPosition(_open, label, reading.Inputs[..^Needed]);
                }
            }
        }
    }

    private IEnumerable<int> LabelCandidates(List<int> columns)
    {
        if (columns.Count <= Needed)
        {
            return [Reading.NoLabel];
        }

        bool endsAreUnlikely = !_evidence[columns[0]].LooksLikeLabel && !_evidence[columns[^1]].LooksLikeLabel;
        IEnumerable<int> inner = columns[1..^1]
            .Where(column =>
                _head.Names.Length > 0
                && (
                    UsualNames.IsLabel(_head.NameOf(column))
                    || (UsualNames.IsOutcome(_head.NameOf(column), _head.Names) && _evidence[column].HasOutcomeName)
                    || (endsAreUnlikely && _evidence[column].LooksLikeLabel)
                )
            );
        return [columns[0], columns[^1], .. inner.Take(MostCandidates)];
    }

    private bool TakesFurtherColumns => _model.IgnoresExtraColumns || (_model.CanWiden && _model.Header.Dimension != Dimension.Stated);

    private bool IsPossible(Reading reading) =>
        (reading.Inputs.Length == Needed || (reading.Inputs.Length > Needed && TakesFurtherColumns))
        && !_evidence[reading.Inputs[0]].IsText
        && !_evidence[reading.Inputs[^1]].IsText;

    // No reading fits. The likeliest one is returned, so that reading it names the count or the cell that is wrong.
    private Reading Misshapen(int? statedLabel)
    {
        int likeliest = _open
            .Where(column => column == _open[0] || column == _open[^1] || UsualNames.IsLabel(_head.NameOf(column)))
            .MinBy(_evidence.AgainstLabel);
        if (statedLabel is null && !_evidence[likeliest].LooksLikeLabel && _open.Count > Needed)
        {
            throw _head.Fault(
                $"cannot tell which of the {_open.Count} columns is the label (the model has {Show.Count(Needed, "feature")}); "
                    + "pass --label first, last, none or a column's name, and leave other columns out with --ignore"
            );
        }

        return Reading.ByPosition(_open, statedLabel ?? (_evidence[likeliest].LooksLikeLabel ? likeliest : Reading.NoLabel));
    }

    /// <summary>Why a reading that has no rival is still not to be trusted, or null.</summary>
    private string? Objection(Reading reading, int[] ids, bool labelIsStated)
    {
        foreach (int column in reading.LeftOut)
        {
            bool isSurelyId = _evidence[column] is { Id: >= IdEvidence.CountsRows } or { Id: IdEvidence.Slight, IsText: true };
            if (!isSurelyId && !(ids.Contains(column) && _evidence.Fits(reading) == true))
            {
                return $"the table has more columns than the model takes, and {_head.Describe(column)} is only the likeliest to be spare";
            }
        }

        if (labelIsStated)
        {
            return null;
        }

        if (KeptIds(reading, ids).FirstOrDefault(id => _evidence.IsFar(reading, id), -1) is >= 0 and int far)
        {
            return $"{_head.Describe(far)} looks like an id and lies far outside the model's range, so a feature seems to be missing";
        }

        if (reading.Label == Reading.NoLabel)
        {
            return reading
                .Inputs.Where(column => column == reading.Inputs[0] || column == reading.Inputs[^1] || UsualNames.IsLabel(_head.NameOf(column)))
                .Where(column => _evidence[column].LooksLikeLabel)
                .Select(column => $"there is no column to spare for a label, but {_head.Describe(column)} looks like one, so a feature seems to be missing")
                .LastOrDefault();
        }

        ColumnProfile label = _evidence[reading.Label];
        bool isSure = label.HasLabelName || label.HasOutcomeName || label.IsText;
        return !isSure && reading.HasInnerLabel ? $"{_head.Describe(reading.Label)} looks more like the label than the first or the last column"
            : !isSure && !label.LooksLikeLabel && reading.Inputs.Length > Needed
                ? $"the table has more columns than the model takes, and {_head.Describe(reading.Label)} is only the likeliest to be the label"
            : null;
    }

    private IEnumerable<int> KeptIds(Reading reading, int[] ids) =>
        ids.Where(id => _evidence[id].Id >= IdEvidence.CountsRows && reading.Inputs.Contains(id));

    private void Announce(Reading reading, int[] ids, bool isClose)
    {
        string file = _head.FileName;
        Array.ForEach(reading.LeftOut, id => _terminal.Note($"{file}: left out {_head.Describe(id)}, which is taken for an id"));
        foreach (int id in KeptIds(reading, ids).Where(_ => _evidence.Fits(reading) != true))
        {
            _terminal.Warn($"{file}: {_head.Describe(id)} looks like an id, but is read as a feature; --ignore {FlagValue(id)} leaves it out");
        }

        if (isClose && reading.Label != Reading.NoLabel)
        {
            _terminal.Note($"{file}: taking {_head.Describe(reading.Label)} as the label; pass --label if it is not");
        }
        else if (
            reading.Label == Reading.NoLabel
            && _settings.Label is null
            && (_evidence[reading.Inputs[0]].HoldsMostlyLabels || _evidence[reading.Inputs[^1]].HoldsMostlyLabels)
        )
        {
            _terminal.Note($"{file}: taking every column as a feature, with no labels; pass --label none to confirm it");
        }
    }

    /// <summary>The flags that choose a reading, and what they mean.</summary>
    private string Offer(Reading reading)
    {
        bool widens = reading.Inputs.Length > Needed && !_model.IgnoresExtraColumns;
        Reading shown = widens ? reading : reading with { Inputs = reading.Inputs[..Needed] };
        string[] ignored = [.. _settings.Ignore, .. reading.LeftOut.Concat(reading.Inputs[shown.Inputs.Length..]).Select(FlagValue)];
        return (ignored.Length > 0 ? $"--ignore {string.Join(',', ignored)} " : "")
            + $"--label {(reading.Label == Reading.NoLabel ? "none" : FlagValue(reading.Label))} "
            + (widens ? _model.StateFeatures(Show.Integer(reading.Inputs.Length)) + " " : "")
            + $"for {shown.Describe(_head)}";
    }

    // A name that a shell or the flag itself could misread gives way to the column's number.
    private string FlagValue(int column) =>
        _head.NameOf(column) is [_, ..] name and not ("first" or "last" or "none")
        && char.IsAsciiLetter(name[0])
        && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '.' or '-')
        && _head.Names.Count(name.Equals) == 1
            ? name
            : Show.Integer(column + 1);
}
