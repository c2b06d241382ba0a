using SaverGen.Bounds;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>Bounds goals over all of a region's combinations.</summary>
internal static class CombinationBounds
{
    // So few combinations get the method's own bounds, which may be tighter than a shared bounder's.
    private const int MostUnshared = 64;

    /// <param name="space">The combinations, started on a sample.</param>
    /// <param name="header">The model's header.</param>
    /// <param name="goals">What to bound.</param>
    /// <param name="bounders">The method's own bounds.</param>
    /// <param name="method">The method.</param>
    /// <param name="mostWork">Past so many multiply-adds, a looser bound over all the combinations at once must do.</param>
    public static Interval[] Of(
        ChoiceSpace space,
        ModelHeader header,
        Goal[] goals,
        BounderList bounders,
        Method method,
        double mostWork
    )
    {
        Combinations combinations = space.Combinations;
        double count = combinations.CountFrom(0);
        CombinationBounder? shared = count > MostUnshared ? space.StartBounder() : null;
        double work = shared is null ? space.WorkPerProof : shared.WorkPerBound * goals.Length;
        if (count > MostUnshared && (shared is { IsTight: true } || count * work > mostWork))
        {
            return Array.ConvertAll(goals, goal => shared?.Bound(goal) ?? Interval.Everything);
        }

        Box box = Box.For(header);
        Interval?[] hulls = new Interval?[goals.Length];
        int[] options = new int[combinations.Choices];
        for (long number = 0; number < count; number++)
        {
            long rest = number;
            for (int choice = options.Length - 1; choice >= 0; choice--)
            {
                (rest, long place) = Math.DivRem(rest, combinations.OptionsInRegion(choice));
                options[choice] = combinations.OptionAt(choice, (int)place);
            }

            shared?.Choose(options);
            if (shared is null)
            {
                combinations.Write(options, space.Row);
                bounders.Start(box.Enclose(space.Row, space.Pinned, header.Map), method, signsOnly: false);
            }

            for (int score = 0; score < hulls.Length; score++)
            {
                Interval bound = ((GoalBounds?)shared ?? bounders).Bound(goals[score]),
                    hull = hulls[score] ?? bound;
                hulls[score] = new Interval(Math.Min(hull.Lower, bound.Lower), Math.Max(hull.Upper, bound.Upper));
            }
        }

        return Array.ConvertAll(hulls, hull => hull!.Value);
    }
}
