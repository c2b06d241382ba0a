using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>
/// What each option adds to the features. In any combination, a row's exact and computed features are a point of one base box plus
/// the offsets of its options. See docs/soundness.md, "Free columns".
/// </summary>
internal sealed class OptionFeatures
{
    /// <summary>No table of a screen has more entries, which keeps it to 64 MB.</summary>
    public const int MostEntries = 1 << 23;

    // Under a projection an offset is the difference of two rounded rows, and Predict rounds a third. The fourth is spare.
    private const int RoundingsUnderProjection = 4;

    private readonly bool _overlap;

    private OptionFeatures(ModelHeader header, Combinations combinations, int[][] features)
    {
        (_overlap, Features, Offsets) = (header.Map.HasProjection, features, new double[features.Length][][]);
        int count = header.FeatureCount;
        (Doubts, Extents, IsChosen) = (new double[count], new double[count], new bool[count]);
        (Centre, Radius) = (new double[count], new double[count]);

        // Zero is a number, and a category too, so this is a row of any model.
        double[] row = new double[header.ColumnCount],
            noReach = new double[header.ColumnCount];
        combinations.Write(new int[features.Length], row);
        header.Map.Enclose(row, noReach, Centre, Radius);
        double[] origin = _overlap ? [.. Centre] : new double[count];
        for (int choice = 0; choice < features.Length; choice++)
        {
            int[] own = features[choice];
            double[] errors = new double[own.Length];
            double[][] offsets = Offsets[choice] = new double[combinations.AllOptions(choice)][];

            // The last is option 0, which leaves the row as it was.
            for (int option = offsets.Length - 1; option >= 0; option--)
            {
                combinations.Write(choice, option, row);
                header.Map.Enclose(row, noReach, Centre, Radius);
                offsets[option] = Array.ConvertAll(own, j => Centre[j] - origin[j]);
                errors = [.. own.Select((j, place) => Math.Max(errors[place], Radius[j]))];
            }

            for (int place = 0; place < own.Length; place++)
            {
                IsChosen[own[place]] = true;
                Extents[own[place]] += offsets.Aggregate(0.0, (largest, offset) => Math.Max(largest, Math.Abs(offset[place])));
                Doubts[own[place]] += (_overlap ? RoundingsUnderProjection : 1) * errors[place];
            }
        }
    }

    /// <summary>For each choice, the features that it changes. Only under a projection do two choices share any.</summary>
    public int[][] Features { get; }

    /// <summary>For each choice and each of its options, the offset in each of its <see cref="Features"/>.</summary>
    public double[][][] Offsets { get; }

    /// <summary>For each feature, whether some choice changes it.</summary>
    public bool[] IsChosen { get; }

    /// <summary>For each feature, the most that the sizes of a combination's offsets add up to.</summary>
    public double[] Extents { get; }

    /// <summary>For each feature, how far rounding can take it from the first combination's region plus the offsets.</summary>
    public double[] Doubts { get; }

    /// <summary>The base box's centre. Without a projection it is zero in the features that a choice changes.</summary>
    public double[] Centre { get; }

    /// <summary>The base box's radius.</summary>
    public double[] Radius { get; }

    /// <summary>Null if the offsets would take too much memory.</summary>
    public static OptionFeatures? Of(ModelHeader header, Combinations combinations)
    {
        int[][] features = [.. combinations.Free.Select(choice => FeaturesOf(choice, header.Map))];
        double entries = features.Select((own, choice) => (double)own.Length * combinations.AllOptions(choice)).Sum();
        return entries <= MostEntries ? new(header, combinations, features) : null;
    }

    /// <summary>Sets the base box, from the box of the combination in which every option is 0.</summary>
    public void SetBase(Box first)
    {
        ReadOnlySpan<double> centre = first.Centre,
            radius = first.Radius;
        for (int j = 0; j < centre.Length; j++)
        {
            (Centre[j], Radius[j]) = (IsChosen[j] && !_overlap ? 0 : centre[j], radius[j] + Doubts[j]);
        }
    }

    private static int[] FeaturesOf(Choice choice, FeatureMap map)
    {
        IEnumerable<FeatureShift> shifts = choice.IsGroup
            ? choice.Columns.Select(map.SlopesOf)
            : Combinations.CellsOf(map.ColumnAt(choice.Columns[0])).Select(cell => map.OffsetsOf(choice.Columns[0], cell));
        return [.. shifts.SelectMany(shift => shift.Features).Distinct().Order()];
    }
}
