using System.Runtime.CompilerServices;

namespace SaverGen.Models;

/// <summary>
/// Duels whose winner is known, at a point or throughout a box, with a bit for each pair. A model with more than
/// <see cref="UnanimousWinner.MostPairs"/> pairs lists none.
/// </summary>
internal readonly record struct SettledDuels(ulong WonByFirst, ulong WonBySecond)
{
    public ulong Pairs => WonByFirst | WonBySecond;

    public bool IsEmpty => Pairs == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SettledDuels With(int pair, bool firstWins) =>
        new(WonByFirst | ((firstWins ? 1UL : 0) << pair), WonBySecond | ((firstWins ? 0 : 1UL) << pair));
}
