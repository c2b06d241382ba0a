using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>Bounds every score over all of a region's combinations.</summary>
internal static class CombinationBounds
{
    // So few combinations get the method's own bounds, which may be tighter than a screen's.
    private const int MostWithoutScreen = 64;

    /// <param name="space">The combinations, started on a sample.</param>
    /// <param name="header">The model's header.</param>
    /// <param name="bounder">The method's own bounds.</param>
    /// <param name="method">The method.</param>
    /// <param name="mostWork">Past so many multiply-adds, a looser bound over all the combinations at once must do.</param>
    public static Interval[] Of(ChoiceSpace space, ModelHeader header, Bounder bounder, Method method, double mostWork)
    {
        Combinations combinations = space.Combinations;
        double count = combinations.CountFrom(0);
        CombinationScreen? screen = count > MostWithoutScreen ? space.StartScreen() : null;
        double work = screen is null ? space.WorkPerProof : screen.WorkPerBound * header.ScoreCount;
        if (count > MostWithoutScreen && (screen is { IsTight: true } || count * work > mostWork))
        {
            return
            [
                .. Enumerable.Range(0, header.ScoreCount).Select(score => screen?.Bound(new Margin(score)) ?? Interval.Everything),
            ];
        }

        MutableBox box = new(header);
        Interval?[] hulls = new Interval?[header.ScoreCount];
        int[] options = new int[combinations.Choices];
        for (long number = 0; number < count; number++)
        {
            long rest = number;
            for (int choice = options.Length - 1; choice >= 0; choice--)
            {
                (rest, long place) = Math.DivRem(rest, combinations.OptionsInRegion(choice));
                options[choice] = combinations.OptionAt(choice, (int)place);
            }

            screen?.Choose(options);
            if (screen is null)
            {
                combinations.Write(options, space.Row);
                box.Enclose(space.Row, space.Pinned, header.Map);
                bounder.SetBox(box, method, signsOnly: false);
            }

            for (int score = 0; score < hulls.Length; score++)
            {
                Interval bound = (screen ?? bounder).Bound(new Margin(score)),
                    hull = hulls[score] ?? bound;
                hulls[score] = new Interval(Math.Min(hull.Lower, bound.Lower), Math.Max(hull.Upper, bound.Upper));
            }
        }

        return Array.ConvertAll(hulls, hull => hull!.Value);
    }
}
