using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Explanation;

/// <summary>A free column, or a free group of columns, which takes one of a few settings.</summary>
/// <param name="Columns">The columns.</param>
/// <param name="Settings">For each category, a cell for each of the columns.</param>
internal sealed record FreeColumn(int[] Columns, double[][] Settings);

/// <summary>New cells for one column, or for all those of a group.</summary>
internal readonly record struct Move(int[] Columns, double[] Cells)
{
    /// <summary>The move that gives these columns the cells that they have in a row.</summary>
    public static Move To(double[] row, int[] columns) => new(columns, Array.ConvertAll(columns, column => row[column]));

    public double[] AppliedTo(double[] row)
    {
        double[] moved = [.. row];
        ApplyTo(moved);
        return moved;
    }

    public void ApplyTo(double[] row)
    {
        for (int k = 0; k < Columns.Length; k++)
        {
            row[Columns[k]] = Cells[k];
        }
    }

    public bool Changes(double[] row) => !Cells.AsSpan().SequenceEqual(To(row, Columns).Cells);
}

/// <summary>What a region lets change around one sample: numbers between two ends, and choices among categories.</summary>
internal sealed class FreeColumns
{
    private readonly MutableRawBounds _bounds;

    /// <exception cref="ArgumentException">The sample's cells are not one of a group's categories.</exception>
    public FreeColumns(ModelHeader header, ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        _bounds = new(header.ColumnCount, header.Map);
        _bounds.SetInner(sample, perturbation.Pinned);
        Nearest = new double[sample.Length];
        _bounds.Clamp(sample, Nearest);
        Numbers = [.. Enumerable.Range(0, sample.Length).Where(column => _bounds.Low[column] < _bounds.High[column])];

        MutableCombinations combinations = new(header, (perturbation.Shape as ChoiceShape)?.Choices ?? []);
        combinations.SetSample(sample);
        double[] row = sample.ToArray();
        Choices = [.. Enumerable.Range(0, combinations.Choices).Select(SettingsOf)];

        FreeColumn SettingsOf(int choice)
        {
            int[] columns = combinations.Free[choice].Columns;
            double[][] settings = new double[combinations.OptionsInRegion(choice)][];
            for (int place = 0; place < settings.Length; place++)
            {
                combinations.Write(choice, combinations.OptionAt(choice, place), row);
                settings[place] = Move.To(row, columns).Cells;
            }

            return new(columns, settings);
        }
    }

    /// <summary>The numbers' ranges, rounded inward.</summary>
    public RawBounds Bounds => _bounds;

    /// <summary>The sample or, if a box lies apart from it, the nearest row of the box.</summary>
    public double[] Nearest { get; }

    /// <summary>The columns whose number can move.</summary>
    public int[] Numbers { get; }

    public FreeColumn[] Choices { get; }

    /// <summary>The columns of each thing that can change.</summary>
    public IEnumerable<int[]> Parts => Choices.Select(choice => choice.Columns).Concat(Numbers.Select(column => new[] { column }));

    public double RadiusOf(int column) => (0.5 * Bounds.High[column]) - (0.5 * Bounds.Low[column]);

    /// <summary>Moves <see cref="Bounds"/> to a row's categories. False if the region does not take them in.</summary>
    public bool TryTakeCategoriesOf(double[] row)
    {
        foreach ((int[] columns, double[][] settings) in Choices)
        {
            if (Array.TrueForAll(settings, cells => new Move(columns, cells).Changes(row)))
            {
                return false;
            }

            Array.ForEach(columns, column => _bounds.Set(column, row[column], row[column]));
        }

        return true;
    }

    /// <summary>The row with each number in the middle of its range, and the sample's own categories.</summary>
    public double[] Middle()
    {
        double[] middle = [.. Nearest];
        Array.ForEach(Numbers, column => middle[column] = Bounds.Low[column] + RadiusOf(column));
        return middle;
    }
}
