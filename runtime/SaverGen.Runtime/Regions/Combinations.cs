using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>
/// The options of a perturbation's free choices in one model, and which of them one sample's region takes in. A combination is an
/// option for each choice. The choices are numbered from the one with the fewest options, so the innermost loop is the longest.
/// </summary>
internal abstract class Combinations
{
    private readonly Choice[] _declared;
    private readonly Choice[] _free;

    // A categorical column's cell for each option: its categories, and then an unknown and a missing one if it takes them.
    private readonly double[][] _cells;
    private readonly int[] _usualCounts;
    private readonly int[] _own;

    /// <exception cref="ArgumentException">The choices do not suit the model's columns.</exception>
    protected Combinations(ModelHeader header, Choice[] declared)
    {
        FeatureMap map = header.Map;
        Array.ForEach(declared, choice => Require(choice, header));
        _declared = declared;
        _free = [.. declared.Where(choice => choice.IsFree).OrderBy(UsualCount)];
        _usualCounts = Array.ConvertAll(_free, UsualCount);
        _cells = Array.ConvertAll(_free, choice => choice.IsGroup ? [] : CellsOf(map.ColumnAt(choice.Columns[0])));
        _own = new int[_free.Length];

        int UsualCount(Choice choice) =>
            choice.IsGroup ? choice.Columns.Length + (choice.AllowsNone ? 1 : 0) : map.ColumnAt(choice.Columns[0]).Categories.Count;
    }

    public IReadOnlyList<Choice> Free => _free;

    /// <summary>The number of free choices.</summary>
    public int Choices => _free.Length;

    /// <summary>The sample's own combination.</summary>
    public ReadOnlySpan<int> Own => _own;

    /// <summary>Whether these were made for such choices.</summary>
    public bool AreFor(Choice[] declared)
    {
        int same = 0;
        while (declared.Length == _declared.Length && same < declared.Length && declared[same].Matches(_declared[same]))
        {
            same++;
        }

        return same == declared.Length && same == _declared.Length;
    }

    /// <summary>How many options a choice has for any sample. They are numbered from zero.</summary>
    public int AllOptions(int choice) => Math.Max(_usualCounts[choice], _cells[choice].Length);

    /// <summary>How many options the region takes in: the categories, and the sample's own cell if that is none of them.</summary>
    public int OptionsInRegion(int choice) => _usualCounts[choice] + (_own[choice] >= _usualCounts[choice] ? 1 : 0);

    /// <summary>One of the <see cref="OptionsInRegion"/>.</summary>
    public int OptionAt(int choice, int place) => place < _usualCounts[choice] ? place : _own[choice];

    /// <summary>How many combinations the region has of the choices from this one on.</summary>
    public double CountFrom(int first)
    {
        double count = 1;
        for (int choice = first; choice < _free.Length; choice++)
        {
            count *= OptionsInRegion(choice);
        }

        return count;
    }

    /// <summary>Whether these options are one of the region's combinations.</summary>
    public bool Contains(ReadOnlySpan<int> options)
    {
        bool contains = options.Length == _free.Length;
        for (int choice = 0; contains && choice < options.Length; choice++)
        {
            contains = (options[choice] >= 0 && options[choice] < _usualCounts[choice]) || options[choice] == _own[choice];
        }

        return contains;
    }

    public void Write(ReadOnlySpan<int> options, Span<double> row)
    {
        for (int choice = 0; choice < _free.Length; choice++)
        {
            Write(choice, options[choice], row);
        }
    }

    public void Write(int choice, int option, Span<double> row)
    {
        (int[] columns, bool isGroup, _, _) = _free[choice];
        for (int place = 0; place < columns.Length; place++)
        {
            row[columns[place]] = !isGroup ? _cells[choice][option] : place == option ? 1 : 0;
        }
    }

    /// <summary>Every cell that a categorical column accepts.</summary>
    public static double[] CellsOf(Column column) =>
        [.. column.Categories.Select((_, cell) => (double)cell).Concat([Column.UnknownCell, double.NaN]).Where(column.Accepts)];

    /// <summary>Finds the sample's own combination, and checks its cells in the groups that are not free.</summary>
    protected void FindOwn(ReadOnlySpan<double> sample)
    {
        foreach (Choice choice in _declared)
        {
            if (choice is { IsGroup: true, IsFree: false })
            {
                choice.MemberOf(sample);
            }
        }

        for (int choice = 0; choice < _free.Length; choice++)
        {
            Choice free = _free[choice];
            _own[choice] = free.IsGroup ? free.MemberOf(sample) : Array.IndexOf(_cells[choice], sample[free.Columns[0]]);
        }
    }

    private static void Require(Choice choice, ModelHeader header)
    {
        foreach (int column in choice.Columns)
        {
            if (column >= header.ColumnCount)
            {
                throw new ArgumentException($"A group has index {column}, but the model takes {header.ColumnCount} columns.");
            }

            if (choice.IsGroup == (header.Map.ColumnAt(column).Kind == ColumnKind.Categorical))
            {
                throw new ArgumentException(
                    choice.IsGroup
                        ? $"The column at index {column} holds categories, so it cannot be an indicator in a group."
                        : $"The free column at index {column} holds no categories in this model."
                );
            }
        }
    }
}
