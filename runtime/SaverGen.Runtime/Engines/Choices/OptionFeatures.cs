using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>The features in which an option's offset is not the first option's, with its own offset in each.</summary>
internal sealed record OptionChange(int[] Features, double[] Offsets);

/// <summary>
/// What each option adds to the features. In any combination, a row's exact and computed features are a point of one base box plus
/// the offsets of its options. See docs/derivations.md, "Free columns".
/// </summary>
internal sealed class OptionFeatures
{
    /// <summary>No table of a shared bounder has more entries, which keeps it to 64 MB.</summary>
    public const int MostEntries = 1 << 23;

    // Under a projection an offset is the difference of two rounded rows, and Predict rounds a third. The fourth is spare.
    private const int RoundingsUnderProjection = 4;

    private readonly bool _overlap;

    private OptionFeatures(ModelHeader header, Combinations combinations, int[][] features, WorkBudget budget)
    {
        (_overlap, Features, Changes) = (header.Map.HasProjection, features, new OptionChange[features.Length][]);
        int count = header.FeatureCount;
        (Doubts, Extents, IsChosen) = (new double[count], new double[count], new bool[count]);
        (First, Centre, Radius) = (new double[count], new double[count], new double[count]);

        // Zero is a number, and a category too, so this is a row of any model.
        double[] row = new double[header.ColumnCount];
        combinations.Write(new int[features.Length], row);
        double[] origin = Enclose(header.Map, row).Centre,
            largest = new double[count],
            errors = new double[count];
        for (int choice = 0; choice < features.Length; choice++)
        {
            budget.ThrowIfCancelled();
            int[] own = features[choice];
            Array.ForEach(own, j => (IsChosen[j], First[j], errors[j]) = (true, _overlap ? 0 : origin[j], 0));
            Changes[choice] =
                _overlap ? ProjectedChanges(header.Map, combinations, choice, row, origin, errors, budget)
                : combinations.Free[choice].IsGroup ? GroupChanges(header.Map, combinations.Free[choice], row, errors)
                : CategoryChanges(header.Map, combinations.Free[choice].Columns[0]);
            Array.ForEach(own, j => largest[j] = Math.Abs(First[j]));
            foreach ((int j, double offset) in Changes[choice].SelectMany(change => change.Features.Zip(change.Offsets)))
            {
                largest[j] = Math.Max(largest[j], Math.Abs(offset));
            }

            foreach (int j in own)
            {
                Extents[j] += /* term: offset-sizes */ largest[j];
                Doubts[j] += (_overlap ? RoundingsUnderProjection : 1) * /* term: offset-errors */ errors[j];
            }
        }
    }

    /// <summary>For each choice, the features that it changes. Only under a projection do two choices share any.</summary>
    public int[][] Features { get; }

    /// <summary>For each feature, its offset under the first option. Under a projection that is zero.</summary>
    public double[] First { get; }

    /// <summary>For each choice and each of its options, the offsets that differ from <see cref="First"/>.</summary>
    public OptionChange[][] Changes { get; }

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
    public static OptionFeatures? Of(ModelHeader header, Combinations combinations, WorkBudget budget)
    {
        int[][] features = [.. combinations.Free.Select(choice => FeaturesOf(choice, header.Map))];
        double entries = features.Select((own, choice) => (double)own.Length * combinations.AllOptions(choice)).Sum();
        return !header.Map.HasProjection || entries <= MostEntries ? new(header, combinations, features, budget) : null;
    }

    /// <summary>Sets the base box, from the box of the combination in which every option is 0.</summary>
    public void SetBase(FeatureRegion first)
    {
        ReadOnlySpan<double> centre = first.Centre,
            radius = first.Radius;
        for (int j = 0; j < centre.Length; j++)
        {
            (Centre[j], Radius[j]) =
                (IsChosen[j] && !_overlap ? 0 : centre[j], radius[j] + /* term: kernel-offset-errors */ Doubts[j]);
        }
    }

    private static int[] FeaturesOf(Choice choice, FeatureMap map)
    {
        IEnumerable<FeatureShift> shifts = choice.IsGroup
            ? choice.Columns.Select(map.SlopesOf)
            : Combinations.CellsOf(map.ColumnAt(choice.Columns[0])).Select(cell => map.OffsetsOf(choice.Columns[0], cell));
        return [.. shifts.SelectMany(shift => shift.Features).Distinct().Order()];
    }

    private (double[] Centre, double[] Radius) Enclose(FeatureMap map, double[] row)
    {
        (double[] centre, double[] radius) = (new double[First.Length], new double[First.Length]);
        map.Enclose(row, new double[row.Length], centre, radius);
        return (centre, radius);
    }

    /// <summary>A category's offsets are stored constants, which are exact.</summary>
    private OptionChange[] CategoryChanges(FeatureMap map, int column)
    {
        FeatureShift[] shifts = Array.ConvertAll(Combinations.CellsOf(map.ColumnAt(column)), cell => map.OffsetsOf(column, cell));
        return Array.ConvertAll(shifts, shift =>
            Differences(
                [.. shift.Features.Union(shifts[0].Features)],
                j => Array.BinarySearch(shift.Features, j) is >= 0 and int place ? shift.Values[place] : 0
            )
        );
    }

    /// <summary>
    /// Each indicator has features of its own, so two rows give every offset: one with all of them 0, and one with 1.
    /// </summary>
    private OptionChange[] GroupChanges(FeatureMap map, Choice group, double[] firstRow, double[] errors)
    {
        ((double[] off, double[] offErrors), (double[] on, double[] onErrors)) = (WithAll(0), WithAll(1));
        int[][] own =
        [
            .. group.Columns.Select(column => map.SlopesOf(column).Features),
            .. Enumerable.Repeat<int[]>([], group.AllowsNone ? 1 : 0),
        ];
        foreach (int j in own.SelectMany(features => features))
        {
            errors[j] = Math.Max(offErrors[j], onErrors[j]);
        }

        return Array.ConvertAll(own, set => Differences([.. set.Union(own[0])], j => set.Contains(j) ? on[j] : off[j]));

        (double[], double[]) WithAll(double cell)
        {
            double[] row = [.. firstRow];
            Array.ForEach(group.Columns, column => row[column] = cell);
            return Enclose(map, row);
        }
    }

    private OptionChange[] ProjectedChanges(
        FeatureMap map,
        Combinations combinations,
        int choice,
        double[] firstRow,
        double[] origin,
        double[] errors,
        WorkBudget budget
    )
    {
        double[] row = [.. firstRow];
        OptionChange[] changes = new OptionChange[combinations.AllOptions(choice)];
        for (int option = 0; option < changes.Length; option++)
        {
            budget.ThrowIfCancelled();
            combinations.Write(choice, option, row);
            (double[] centre, double[] radius) = Enclose(map, row);
            changes[option] = Differences(Features[choice], j => centre[j] - origin[j]);
            Array.ForEach(Features[choice], j => errors[j] = Math.Max(errors[j], radius[j]));
        }

        return changes;
    }

    private OptionChange Differences(int[] candidates, Func<int, double> offset)
    {
        int[] changed = Array.FindAll(candidates, j => offset(j) != First[j]);
        return new(changed, [.. changed.Select(offset)]);
    }
}
