namespace SaverGen.Search;

/// <summary>
/// Evenly spread numbers in [-1, 1) that depend on the seed alone, on any runtime, so that verdicts can be reproduced.
/// </summary>
internal struct SeededRandom(int seed)
{
    // Knuth's linear congruential generator, started from the seed times 2^64 over the golden ratio.
    private ulong _state = 0x9E3779B97F4A7C15 * (ulong)(seed + 1);

    public double Next()
    {
        _state = (_state * 6364136223846793005) + 1442695040888963407;
        return (long)_state / -(double)long.MinValue;
    }
}
