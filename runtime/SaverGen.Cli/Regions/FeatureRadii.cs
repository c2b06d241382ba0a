using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Regions;

/// <summary>A tolerance for each column, by name or in the model's order, from a list on the command line or from a file.</summary>
internal sealed class FeatureRadii(ModelSource model, Units units, ColumnChoices choices, Terminal terminal)
{
    private const string Flag = "--feature-radii";

    // Stands in for an empty cell of a pipeline's list, where only a column that is no number may have one.
    private const string Gap = "(empty)";

    private readonly ModelDescription _description = model.Description;
    private readonly ColumnLookup _lookup = new(model.Description);
    private readonly NumberColumns _places = new(model.Description);
    private readonly List<StatedRadius?> _inOrder = [];
    private readonly Dictionary<int, StatedRadius> _named = [];

    /// <summary>Whether the list that was read gives names.</summary>
    public bool IsByName => _named.Count > 0;

    public StatedRadius[] Read(string listOrPath)
    {
        if (!File.Exists(listOrPath))
        {
            string? wrong =
                Add(listOrPath) is not string unread ? PlaceInOrder()
                : listOrPath.Contains('=') ? unread
                : $"{Show.Quoted(listOrPath)} is neither a file nor a list of numbers: {unread}";
            return wrong is null ? Tolerances() : throw new UsageException($"{Flag}: {wrong}");
        }

        using var file = InputFile.Open(listOrPath, terminal);
        using var text = TextSource.Open(file);
        while (text.TryReadContent(out ReadOnlySpan<char> line))
        {
            if ((Add(line.ToString()) ?? (_inOrder.Count > TextSource.MaxLineLength ? PlaceInOrder() : null)) is string fault)
            {
                throw text.Fault(fault);
            }
        }

        return PlaceInOrder() is string whole ? throw new SvmFormatException(file.Name, 0, whole) : Tolerances();
    }

    // This and the methods below return what is wrong, or null.
    private string? Add(string line) =>
        NumberLine.NamesSeparator(line) ? null
        : line.Contains('=') ? AddNamed(line)
        : AddInOrder(line);

    private string? AddInOrder(string line)
    {
        string filled = model.Columns is null ? line : NumberLine.FillGaps(line, Gap).Line,
            plain = filled.Replace("%", "", StringComparison.Ordinal).Replace(Gap, "0", StringComparison.Ordinal);
        List<double> numbers = [];
        if (NumberLine.Read(plain, numbers, countBefore: _inOrder.Count) is string fault)
        {
            bool mayBeName = _description.ColumnNames.Count > 0 && line.Any(char.IsLetter);
            return mayBeName ? $"{fault}; to name a column, write NAME=RADIUS" : fault;
        }

        string[] words = filled.Split(NumberLine.Separators.ToCharArray(), StringSplitOptions.RemoveEmptyEntries);
        foreach ((string word, double number) in words.Zip(numbers.Append(double.NaN)))
        {
            StatedRadius? radius = word.Contains('%') ? StatedRadius.Parse(word, units) : new(Math.Abs(number), units);
            if (number < 0 || radius is null)
            {
                return $"value {_inOrder.Count + 1} is "
                    + (number < 0 ? $"{word}, but a radius cannot be negative" : $"{Show.Quoted(word)}, which is not a percentage");
            }

            _inOrder.Add(word == Gap ? null : radius);
        }

        return null;
    }

    private string? AddNamed(string line)
    {
        // A name may hold a separator, so an entry runs on until it has its equals sign.
        string entry = "";
        char separator = line.Contains(';') ? ';' : ',';
        foreach (string piece in line.Split(separator))
        {
            entry += entry.Length > 0 ? separator + piece : piece.Trim();
            if (entry.LastIndexOf('=') is >= 0 and int equals)
            {
                if (AddNamed(entry[..equals].Trim().Trim('"'), entry[(equals + 1)..].Trim().Trim('"')) is string fault)
                {
                    return fault;
                }

                entry = "";
            }
        }

        return entry.Length == 0 ? null : $"expected NAME=RADIUS, with a decimal point, but found {Show.Quoted(entry)}";
    }

    private string? AddNamed(string name, string radius)
    {
        if (_lookup.Find(name) is not int column)
        {
            return _lookup.NotFound(name);
        }

        string described = _description.QuotedNameOf(column);
        if (_description.KindOf(column) == ColumnKind.Unused)
        {
            terminal.Note($"{Flag}: the model does not use {described}, so its radius changes nothing");
        }

        return StatedRadius.Parse(radius, units) is not StatedRadius tolerance
                ? $"{described} needs {StatedRadius.Expected}, but has {Show.Quoted(radius)}"
            : !_named.TryAdd(column, tolerance) ? $"{described} is given twice"
            : KindFault(column, tolerance);
    }

    private string? PlaceInOrder()
    {
        if (IsByName)
        {
            return _inOrder.Count == 0 ? null : "some radii have names and some have none";
        }

        return _places.Of(_inOrder.Count) is int[] columns
            ? columns.Zip(_inOrder, KindFault).FirstOrDefault(fault => fault is not null)
            : $"found {Show.Count(_inOrder.Count, "number")}, but the model has {_places.Counts}{model.WidthAdvice(_inOrder.Count)}";
    }

    private string? KindFault(int column, StatedRadius? tolerance) =>
        tolerance is null && _description.Moves(column, 0) && !choices.IsIndicator(column)
            ? $"the radius of {_description.QuotedNameOf(column)} is empty; write 0 to keep it fixed"
        : tolerance?.Size > 0 && (_places.IsCategorical(column) || choices.IsIndicator(column))
            ? $"{_description.QuotedNameOf(column)} {(choices.IsIndicator(column) ? "indicates a category" : "holds categories")}, "
                + "so it has no radius; --free lets a category change"
        : null;

    private StatedRadius[] Tolerances()
    {
        StatedRadius[] tolerances = new StatedRadius[_description.ColumnCount];
        foreach ((int column, StatedRadius tolerance) in IsByName ? _named : InOrder().ToDictionary())
        {
            tolerances[column] = tolerance;
        }

        return tolerances;

        IEnumerable<(int, StatedRadius)> InOrder() => _places.Of(_inOrder.Count)!.Zip(_inOrder.Select(radius => radius ?? default));
    }
}
