using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>
/// The one place that decides which columns of a table the model is given, and which is the label. The user's flags come
/// first, then the model's names. Without names, <see cref="PositionalMatch"/> weighs what is left.
/// </summary>
internal sealed class TableLayout
{
    private readonly TableHead _head;
    private readonly DataSettings _settings;
    private readonly ModelSource _model;
    private readonly Terminal _terminal;
    private readonly ReadingScorer _evidence;

    /// <summary>The columns that have no role yet.</summary>
    private readonly List<int> _open;

    private TableLayout(TableHead head, DataSettings settings, ModelSource model, Terminal terminal)
    {
        (_head, _settings, _model, _terminal) = (head, settings, model, terminal);
        _evidence = new ReadingScorer(head, model, settings.Divisor);
        _open = [.. Enumerable.Range(0, head.Width)];
    }

    private int Needed =>
        PipelineColumns.UsedNames(_model.Description) is [_, ..] names ? names.Length : _model.Description.ColumnCount;

    public static TableReading Decide(TableHead head, DataSettings settings, ModelSource model, Terminal terminal) =>
        new TableLayout(head, settings, model, terminal).Decide();

    private TableReading Decide()
    {
        var named = new NamedColumns(_head);
        Array.ForEach(_settings.Ignore, column => _open.Remove(named.Resolve(column, "--ignore", _terminal)));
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
            "none" => TableReading.NoLabel,
            "first" => _open[0],
            "last" => _open[^1],
            string column => named.Resolve(column, "--label", _terminal),
        };

        // Under SAVer's header the first column is never an input, even when the labels are not wanted.
        _open.Remove(label == TableReading.NoLabel && _head.StatedColumns is not null ? 0 : label ?? TableReading.NoLabel);
        string[] names = PipelineColumns.UsedNames(_model.Description);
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

        return _head.StatedColumns is not null || _open.Count == 0
            ? TableReading.ByPosition(_open, label!.Value)
            : new PositionalMatch(_head, _open, _evidence, _settings, _model, _terminal).Choose(label);
    }

    private bool StartsWithRowIndex() =>
        _head.Names is [string name, ..]
        && UsualNames.IsRowIndex(name)
        && (_head.HasRowNames || _open.Count > Math.Max(1, Needed))
        && _settings.Label is not ("first" or "1")
        && !_model.Description.ColumnNames.Contains(name)
        && _evidence[0].Label != LabelEvidence.TextLabels;

    private TableReading ByName(int[] used, int? statedLabel)
    {
        // The columns that the model knows and ignores need no note. One may be the label, if training had it in the table.
        var known = _model.Description.ColumnNames.ToHashSet(StringComparer.OrdinalIgnoreCase);
        int[] ignored = _model.Columns is null ? [] : [.. _open.Except(used).Where(column => known.Contains(_head.NameOf(column)))];
        int[] rest = [.. _open.Except([.. used, .. ignored])];
        int label = statedLabel ?? LabelAmong(rest.Length > 0 ? rest : Array.FindAll(ignored, IsSurelyLabel));
        int[] leftOut = Array.FindAll(rest, column => column != label);
        if (leftOut.Length > 0)
        {
            _terminal.Note(
                $"{_head.FileName}: left out columns that the model does not use: "
                    + Show.QuotedList(Array.ConvertAll(leftOut, _head.NameOf))
            );
        }

        int[] inputs = new int[_model.Description.ColumnCount];
        for (int input = 0, next = 0; input < inputs.Length; input++)
        {
            inputs[input] = _model.Columns?[input].Kind == ColumnKind.Unused ? TableReading.Absent : used[next++];
        }

        return new(inputs, label, leftOut) { IsByName = true };
    }

    private bool IsSurelyLabel(int column) =>
        _evidence[column] is { HoldsMostlyLabels: true } and ({ HasLabelName: true } or { HasOutcomeName: true });

    private int LabelAmong(int[] rest)
    {
        int[] ranked =
        [
            .. rest.Where(column => _evidence[column] is { HasLabelName: true } or { Id: < IdEvidence.CountsRows })
                .OrderBy(_evidence.AgainstLabel),
        ];
        if (ranked.Length == 0 || rest.Length == 1)
        {
            return ranked.FirstOrDefault(TableReading.NoLabel);
        }

        ColumnProfile best = _evidence[ranked[0]];
        bool holdsLabels = best.HasLabelName || best.HasOutcomeName || best.HoldsMostlyLabels;
        bool leads =
            ranked.Length == 1
            || _evidence.AgainstLabel(ranked[1]) - _evidence.AgainstLabel(ranked[0]) >= ReadingScorer.Decisive
            || (best.HoldsMostlyLabels && !ranked[1..].Any(column => _evidence[column].HoldsMostlyLabels));
        return holdsLabels && leads
            ? ranked[0]
            : throw _head.Fault(
                $"cannot tell which of {Show.QuotedList(Array.ConvertAll(ranked, _head.NameOf))} is the label; "
                    + "pass --label NAME or --label none"
            );
    }
}
