using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>
/// Adds free columns and groups of indicators to what the numbers are allowed. With a free choice the region is not one box, and
/// code that asks for its ends gets an exception. It must take each combination in turn, with the <see cref="Pinned"/> allowance.
/// </summary>
internal sealed class ChoiceAllowance : Allowance
{
    private readonly Allowance? _numbers;
    private readonly long? _columnCount;
    private readonly int[] _chosenColumns;

    private ChoiceAllowance(Allowance? numbers, long? columnCount, Choice[] choices)
    {
        (_numbers, _columnCount, Choices) = (numbers, columnCount, choices);
        _chosenColumns = [.. choices.SelectMany(choice => choice.Columns).Order()];
        Pinned = Array.Exists(choices, choice => choice.IsFree)
            ? new(numbers, columnCount, Array.ConvertAll(choices, choice => choice with { IsFree = false }))
            : this;
    }

    public Choice[] Choices { get; }

    /// <summary>The same allowance, with every choice kept as the sample has it.</summary>
    public ChoiceAllowance Pinned { get; }

    public bool HasFreeChoice => Pinned != this;

    public override long? ColumnCount => _columnCount;

    public override bool HoldsItsSample => _numbers?.HoldsItsSample ?? true;

    public override bool HasRadius => _numbers?.HasRadius ?? true;

    /// <summary>An allowance with further choices.</summary>
    /// <param name="earlier">What was allowed so far, or null for the plain ball.</param>
    /// <param name="columnCount">The length of the rows that the choices are for, if they say.</param>
    /// <param name="further">The choices.</param>
    /// <exception cref="ArgumentException">A column is in two choices, or the lengths disagree.</exception>
    public static ChoiceAllowance Adding(Allowance? earlier, long? columnCount, Choice[] further)
    {
        if (columnCount is not null && (earlier?.ColumnCount ?? columnCount) != columnCount)
        {
            throw new ArgumentException($"The perturbation is for {earlier!.ColumnCount} columns, but the model has {columnCount}.");
        }

        (Allowance? numbers, Choice[] choices) = earlier is ChoiceAllowance chosen ? (chosen._numbers, chosen.Choices) : (earlier, []);
        ChoiceAllowance allowance = new(numbers, columnCount ?? earlier?.ColumnCount, [.. choices, .. further]);
        int[] columns = allowance._chosenColumns;
        for (int place = 1; place < columns.Length; place++)
        {
            if (columns[place] == columns[place - 1])
            {
                throw new ArgumentException($"The column at index {columns[place]} is declared free, or in a group, twice.");
            }
        }

        return allowance;
    }

    public override string Describe(double radius) => _numbers?.Describe(radius) ?? ColumnRadius.Absolute(radius).ToString();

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
