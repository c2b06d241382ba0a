using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>
/// What an engine needs to settle the common case, a label that clearly wins all its duels, on the stack. Looking up a
/// thread's own memory would cost a small model more than its sums.
/// </summary>
internal static class ShortCuts
{
    /// <summary>The most features, or groups of support vectors, that a short cut puts on the stack.</summary>
    public const int MostOnStack = 128;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Suit(FeatureMap map, int features, Pairing pairing, ReadOnlySpan<double> sample) =>
        sample.Length == features && map.IsColumnwise && features <= MostOnStack && pairing.PairCount <= UnanimousWinner.MostPairs;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Suit(
        FeatureMap map,
        int features,
        Pairing pairing,
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        Method method
    ) =>
        Suit(map, features, pairing, sample)
        && method.IsKnown
        && Samples.IsWithin(sample[..features], perturbation)
        && (perturbation.Allowance is null || Suits(perturbation.Allowance, features));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<double> FeaturesOf(ReadOnlySpan<double> sample, FeatureMap map, int features, Span<double> room)
    {
        if (!map.IsIdentity)
        {
            sample = map.Apply(sample, room);
        }

        return sample[..features];
    }

    // A box that lies apart from its sample may have one label throughout, and yet not the sample's. Choices need the full path.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool Suits(Allowance allowance, int features) =>
        allowance is { HoldsItsSample: true } and not ChoiceAllowance && (allowance.ColumnCount ?? features) == features;
}

/// <summary>A place for each feature. A local of this type costs nothing to set up, unlike <c>stackalloc</c>.</summary>
[InlineArray(ShortCuts.MostOnStack)]
internal struct PerFeature
{
    private double _first;
}

/// <summary>Likewise, a place for each pair of labels.</summary>
[InlineArray(UnanimousWinner.MostPairs)]
internal struct PerPair<T>
{
    private T _first;
}
