using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>Decides which columns of a table are the features, in the model's order, and which is the label.</summary>
internal sealed class ColumnMap
{
    public const int None = -1;

    private readonly TableHead _head;
    private readonly ModelHeader _model;
    private readonly Terminal _terminal;
    private readonly List<int> _free;

    public ColumnMap(TableHead head, DataSettings settings, ModelHeader model, Terminal terminal)
    {
        (_head, _model, _terminal) = (head, model, terminal);
        _free = new List<int>(head.Width);
        for (int column = 0; column < head.Width; column++)
        {
            _free.Add(column);
        }

        foreach (string column in settings.Ignore)
        {
            _free.Remove(Resolve(column, "--ignore"));
        }

        if (
            _free.Count > Math.Max(1, model.ColumnCount)
            && head.Names is ["" or "Unnamed: 0", ..]
            && settings.Label is not ("first" or "1")
            && _free.Remove(0)
        )
        {
            terminal.Note($"{head.FileName}: left out column 1, which has no name and is taken for a row index");
        }

        if (_free.Count == 0)
        {
            throw head.Fault("--ignore leaves no column");
        }

        int? stated = settings.Label switch
        {
            null => head.StatedColumns is null ? null : 0,
            "none" => None,
            "first" => _free[0],
            "last" => _free[^1],
            string column => Resolve(column, "--label"),
        };

        // Under SAVer's header the first column is never a feature, even when the labels are not wanted.
        _free.Remove(stated == None && head.StatedColumns is not null ? 0 : stated ?? None);
        int[]? named = model.ColumnNames.Length > 0 && head.Names.Length > 0 ? TakeByName() : null;
        Label = stated
            ?? (named is null ? LabelColumn.AtEitherEnd(head, _free, model, terminal) : LabelColumn.Among(head, _free, model));
        _free.Remove(Label);
        Features = named ?? [.. _free];
        if (named is not null && _free.Count > 0)
        {
            terminal.Note(
                $"{head.FileName}: left out columns that the model does not use: {Show.QuotedList(_free.ConvertAll(NameOf))}"
            );
        }
    }

    public int[] Features { get; }

    /// <summary>The label's column, or <see cref="None"/>.</summary>
    public int Label { get; }

    private string NameOf(int column) => column < _head.Names.Length ? _head.Names[column] : "";

    private int Resolve(string column, string flag) =>
        Find(column, _head.Names.Index().ToLookup(pair => pair.Item, pair => pair.Index, StringComparer.OrdinalIgnoreCase))
        ?? (
            int.TryParse(column, out int number) && number >= 1 && number <= _head.Width
                ? number - 1
                : throw _head.Fault(
                    $"{flag} {Show.Quoted(column)} is not a column; give a number from 1 to {_head.Width}"
                        + (_head.Names.Length > 0 ? " or one of " + Show.QuotedList(_head.Names) : "")
                        + EncodingAdvice()
                )
        );

    private int? Find(string name, ILookup<string, int> columns)
    {
        int[] alike = [.. columns[name.Trim()]];
        int[] found = alike.Length > 1 ? Array.FindAll(alike, column => NameOf(column) == name.Trim()) : alike;
        return alike.Length == 0 ? null
            : found.Length == 1 ? found[0]
            : throw _head.Fault(
                $"columns {alike[0] + 1} and {alike[1] + 1} are both named {Show.Quoted(name)}; "
                    + "rename one, or leave it out with --ignore NUMBER"
            );
    }

    private int[]? TakeByName()
    {
        ILookup<string, int> columns = _free.ToLookup(NameOf, StringComparer.OrdinalIgnoreCase);
        int[] found = Array.ConvertAll(_model.ColumnNames, name => Find(name, columns) ?? None);
        string[] missing = [.. _model.ColumnNames.Where((_, feature) => found[feature] == None)];
        if (missing.Length == found.Length && EncodingAdvice().Length == 0)
        {
            _terminal.Warn(
                $"{_head.FileName}: no column has the name of a feature ({Show.QuotedList(missing)}), so they are matched by position"
            );
            return null;
        }

        if (missing.Length > 0 || found.Distinct().Count() < found.Length)
        {
            throw _head.Fault(
                (
                    missing.Length > 0
                        ? $"no column is named {Show.QuotedList(missing)}, which the model needs"
                        : "two of the model's features have the name of one column"
                ) + $"{EncodingAdvice()}. To match by position instead, pass --skip {_head.Rows[0].Line - 1}"
            );
        }

        _free.RemoveAll(found.ToHashSet().Contains);
        return found;
    }

    private string EncodingAdvice() =>
        Array.Exists(_head.Names, name => name.Contains(TextEncodings.Undecodable)) ? ". The header " + TextEncodings.Advice : "";
}
