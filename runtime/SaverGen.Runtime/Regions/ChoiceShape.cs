using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>
/// Adds free columns and groups of indicators to what the numbers are allowed. With a free choice the region is not one box, and
/// code that asks for its ends gets an exception. It must take each combination in turn, with the <see cref="Pinned"/> shape.
/// </summary>
internal sealed class ChoiceShape : RegionShape
{
    private readonly RegionShape? _numbers;
    private readonly long? _columnCount;
    private readonly int[] _chosenColumns;

    private ChoiceShape(RegionShape? numbers, long? columnCount, Choice[] choices)
    {
        (_numbers, _columnCount, Choices) = (numbers, columnCount, choices);
        _chosenColumns = [.. choices.SelectMany(choice => choice.Columns).Order()];
        Pinned = Array.Exists(choices, choice => choice.IsFree)
            ? new(numbers, columnCount, Array.ConvertAll(choices, choice => choice with { IsFree = false }))
            : this;
    }

    public Choice[] Choices { get; }

    /// <summary>The same shape, with every choice kept as the sample has it.</summary>
    public ChoiceShape Pinned { get; }

    public bool HasFreeChoice => Pinned != this;

    public override long? ColumnCount => _columnCount;

    public override bool HoldsItsSample => _numbers?.HoldsItsSample ?? true;

    public override bool HasRadius => _numbers?.HasRadius ?? true;

    /// <summary>A shape with further choices.</summary>
    /// <param name="earlier">What was allowed so far, or null for the plain ball.</param>
    /// <param name="columnCount">The length of the rows that the choices are for, if they say.</param>
    /// <param name="further">The choices.</param>
    /// <exception cref="ArgumentException">A column is in two choices, or the lengths disagree.</exception>
    public static ChoiceShape Adding(RegionShape? earlier, long? columnCount, Choice[] further)
    {
        if (columnCount is not null && (earlier?.ColumnCount ?? columnCount) != columnCount)
        {
            throw new ArgumentException($"The perturbation is for {earlier!.ColumnCount} columns, but the model has {columnCount}.");
        }

        (RegionShape? numbers, Choice[] choices) = earlier is ChoiceShape chosen ? (chosen._numbers, chosen.Choices) : (earlier, []);
        ChoiceShape shape = new(numbers, columnCount ?? earlier?.ColumnCount, [.. choices, .. further]);
        int[] columns = shape._chosenColumns;
        for (int place = 1; place < columns.Length; place++)
        {
            if (columns[place] == columns[place - 1])
            {
                throw new ArgumentException($"The column at index {columns[place]} is declared free, or in a group, twice.");
            }
        }

        return shape;
    }

    public override string Describe(double radius) => _numbers?.Describe(radius) ?? ColumnRadius.Absolute(radius).ToString();

    public override Outline? OutlineAround(ReadOnlySpan<double> sample, in Perturbation perturbation, FeatureMap map) =>
        _numbers?.OutlineAround(sample, perturbation, map);

    public override bool Pins(int column) => _chosenColumns.AsSpan().BinarySearch(column) >= 0;

    public override (double Low, double High, double Radius) Allow(
        int column,
        double value,
        in Perturbation perturbation,
        FeatureMap map,
        bool outward
    )
    {
        RequireOneBox();
        return Pins(column) ? (value, value, 0)
            : _numbers?.Allow(column, value, perturbation, map, outward) ?? (value, value, perturbation.Radius);
    }

    public override void RequireFixed(int column, double category)
    {
        RequireOneBox();
        if (_numbers is not null && !Pins(column))
        {
            _numbers.RequireFixed(column, category);
        }
    }

    /// <summary>The sample, with another row's options. Only numbers then differ between the two.</summary>
    public double[] WithOptionsOf(ReadOnlySpan<double> row, ReadOnlySpan<double> sample)
    {
        double[] mixed = sample.ToArray();
        foreach (int column in _chosenColumns)
        {
            mixed[column] = row[column];
        }

        return mixed;
    }

    public void RequireOneBox()
    {
        if (HasFreeChoice)
        {
            throw new InvalidOperationException("A region with free columns is not one box.");
        }
    }
}
