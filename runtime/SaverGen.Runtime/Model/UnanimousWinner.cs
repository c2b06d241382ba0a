using System.Runtime.CompilerServices;

namespace SaverGen.Models;

/// <summary>
/// Finds the label that wins all its duels, for engines that compute every pair at once and give one bit for each. Such a
/// label wins under every rule for ties.
/// </summary>
internal readonly struct UnanimousWinner
{
    // With this many pairs or fewer, every answer is worked out in advance.
    private const int MostListedPairs = 4;

    // For each label, the bits of the pairs in which it is the first, and of those in which it is the second.
    private readonly (ulong AsFirst, ulong AsSecond)[] _duels;
    private readonly sbyte[] _listed = new sbyte[1 << (2 * MostListedPairs)];

    public UnanimousWinner(Pairing pairing)
    {
        _duels = new (ulong, ulong)[pairing.Labels];
        for (int first = 0; first < pairing.Labels && pairing.PairCount <= SettledSigns.MostMargins; first++)
        {
            for (int second = first + 1; second < pairing.Labels; second++)
            {
                _duels[first].AsFirst |= 1UL << pairing.PairOf(first, second);
                _duels[second].AsSecond |= 1UL << pairing.PairOf(first, second);
            }
        }

        for (uint bits = 0; bits < _listed.Length; bits++)
        {
            _listed[bits] = (sbyte)Search(bits % (1 << MostListedPairs), bits >> MostListedPairs);
        }
    }

    /// <summary>The label, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int pairs, SettledSigns signs) =>
        pairs <= MostListedPairs
            ? _listed[signs.Positive | (signs.Negative << MostListedPairs)]
            : Search(signs.Positive, signs.Negative);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Search(ulong wonByFirst, ulong wonBySecond)
    {
        // At most one label qualifies. Adding them up avoids a branch on the label, which could not be predicted.
        int found = 0,
            label = 0;
        foreach ((ulong asFirst, ulong asSecond) in _duels)
        {
            found += ++label * (((asFirst & ~wonByFirst) | (asSecond & ~wonBySecond)) == 0 ? 1 : 0);
        }

        return found - 1;
    }
}
