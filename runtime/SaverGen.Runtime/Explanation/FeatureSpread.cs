using SaverGen.Models;

namespace SaverGen.Explanation;

/// <summary>How far a region's features spread around those of one row. Rounding is ignored, as nothing is proved from it.</summary>
internal sealed class FeatureSpread
{
    private readonly FeatureMap _map;
    private readonly double[] _row;

    /// <summary>The row alone.</summary>
    public FeatureSpread(ModelHeader header, double[] row)
    {
        (_map, _row) = (header.Map, row);
        Centre = _map.Apply(row, new double[header.FeatureCount]).ToArray();
        Radius = new double[Centre.Length];
    }

    /// <summary>A whole region, around its middle.</summary>
    public FeatureSpread(ModelHeader header, FreeColumns free)
        : this(header, free.Middle())
    {
        foreach (int column in free.Numbers)
        {
            (FeatureShift slopes, double radius) = (_map.SlopesOf(column), free.RadiusOf(column));
            SquaredRadius += radius * radius * SquaredLength(slopes);
            if (_map.HasProjection)
            {
                Directions.Add((slopes, radius));
                continue;
            }

            for (int k = 0; k < slopes.Features.Length; k++)
            {
                Radius[slopes.Features[k]] = Math.Abs(slopes.Values[k]) * radius;
            }
        }

        Categories = Array.ConvertAll(free.Choices, choice =>
            Array.ConvertAll(choice.Settings, cells => ShiftOf(new Move(choice.Columns, cells)))
        );
    }

    /// <summary>The row's features.</summary>
    public double[] Centre { get; }

    /// <summary>How far each feature moves on its own.</summary>
    public double[] Radius { get; }

    /// <summary>Under a projection, in place of <see cref="Radius"/>: each number's slopes, and how far it moves.</summary>
    public List<(FeatureShift Slopes, double Radius)> Directions { get; } = [];

    /// <summary>The squared distance from the centre to a corner of the numbers' ranges. Under a projection, its mean.</summary>
    public double SquaredRadius { get; }

    /// <summary>For each free column or group, how each of its categories shifts the features.</summary>
    public FeatureShift[][] Categories { get; } = [];

    public static double Dot(FeatureShift shift, double[] features)
    {
        double sum = 0;
        for (int k = 0; k < shift.Features.Length; k++)
        {
            sum += shift.Values[k] * features[shift.Features[k]];
        }

        return sum;
    }

    public static double SquaredLength(FeatureShift shift)
    {
        double sum = 0;
        foreach (double value in shift.Values)
        {
            sum += value * value;
        }

        return sum;
    }

    /// <summary>How the features change when the row makes a move. It visits only the features of the cells that change.</summary>
    public FeatureShift ShiftOf(Move move)
    {
        SortedDictionary<int, double> sums = [];
        foreach ((int column, double cell) in move.Columns.Zip(move.Cells).Where(each => !each.Second.Equals(_row[each.First])))
        {
            if (_map.Moves(column, cell))
            {
                Add(_map.SlopesOf(column), cell - _row[column]);
                continue;
            }

            Add(_map.OffsetsOf(column, cell), 1);
            Add(_map.OffsetsOf(column, _row[column]), -1);
        }

        int[] features = [.. sums.Keys.Where(j => sums[j] != 0)];
        return new(features, Array.ConvertAll(features, j => sums[j]), new double[features.Length]);

        void Add(FeatureShift shift, double factor)
        {
            foreach ((int j, double value) in shift.Features.Zip(shift.Values))
            {
                sums[j] = sums.GetValueOrDefault(j) + (factor * value);
            }
        }
    }
}
