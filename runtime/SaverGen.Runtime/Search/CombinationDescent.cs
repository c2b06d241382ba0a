using SaverGen.Regions;

namespace SaverGen.Search;

/// <summary>Looks for the combination that is worst for the claim, by changing one choice at a time from the sample's own.</summary>
/// <param name="closestGoal">Bounds the claim's closest goal at a combination.</param>
internal sealed class CombinationDescent(CombinationDescent.Measure closestGoal)
{
    // One round finds a linear goal's minimum, and a kernel's seldom falls after the third.
    private const int MostRounds = 3;

    private int[] _options = [];

    public delegate Interval Measure(ReadOnlySpan<int> options);

    /// <summary>Where the last descent ended.</summary>
    public ReadOnlySpan<int> Options => _options;

    /// <summary>Returns whether a goal may fail where it ends. It ends early at one that certainly does.</summary>
    public bool Descend(Combinations combinations)
    {
        _options = _options.Length == combinations.Choices ? _options : new int[combinations.Choices];
        combinations.Own.CopyTo(_options);
        Interval lowest = closestGoal(_options);
        int choices = _options.Length;
        for (int step = 0, unchanged = 0; step < MostRounds * choices && unchanged < choices && lowest.Upper >= 0; step++)
        {
            int choice = step % choices,
                best = _options[choice];
            unchanged++;
            for (int place = 0; place < combinations.OptionsInRegion(choice); place++)
            {
                _options[choice] = combinations.OptionAt(choice, place);
                if (closestGoal(_options) is var bound && bound.Lower < lowest.Lower)
                {
                    (lowest, best, unchanged) = (bound, _options[choice], 1);
                }
            }

            _options[choice] = best;
        }

        return lowest.Lower <= 0;
    }
}
