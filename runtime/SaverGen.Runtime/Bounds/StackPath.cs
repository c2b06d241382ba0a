using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Bounds;

/// <summary>Scores and bounds that need no memory but the stack.</summary>
internal interface IStackEngine
{
    /// <summary>Whether its one bound is exact, and so serves every method.</summary>
    static abstract bool IsExact { get; }

    int FeatureCount { get; }

    int PairCount { get; }

    /// <summary>The label that wins all its duels at a point, or -1. A point that is not finite has none.</summary>
    int Winner(ReadOnlySpan<double> point, in UnanimousWinner unanimous);

    /// <summary>
    /// Adds to the known signs those that one kind of bound settles over a box, or at least those that a winner needs.
    /// </summary>
    SettledSigns Settle(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, Domain domain, SettledSigns known);
}

/// <summary>
/// The fast path of a small model. It settles the common case, a label that clearly wins all its duels, without the thread's own
/// memory, which costs more to look up and set than such a model's sums. Anything else gives -1 and takes the full path.
/// </summary>
internal abstract class StackPath
{
    public const int MostFeatures = NarrowModels.MostFeatures;

    /// <summary>Null if the model has too many features.</summary>
    /// <param name="header">The model's header.</param>
    /// <param name="engine">Its loops.</param>
    /// <param name="proves">Whether it takes proofs as well as predictions.</param>
    public static StackPath? Of<TEngine>(ModelHeader header, TEngine engine, bool proves = true)
        where TEngine : struct, IStackEngine =>
        header.FeatureCount <= MostFeatures ? new StackPath<TEngine>(header, engine, proves) : null;

    /// <summary>The sample's label.</summary>
    public abstract int TryPredict(ReadOnlySpan<double> sample);

    /// <summary>The label that is proved robust.</summary>
    public abstract int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method);
}

/// <inheritdoc/>
internal sealed class StackPath<TEngine>(ModelHeader header, TEngine engine, bool proves) : StackPath
    where TEngine : struct, IStackEngine
{
    private readonly FeatureMap _map = header.Map;
    private readonly int _columns = header.ColumnCount;
    private readonly UnanimousWinner _unanimous = new(new Pairing(header));
    private readonly bool _proves = proves && header.Map.IsColumnwise && engine.PairCount <= SettledSigns.MostMargins;

    [SkipLocalsInit]
    [MethodImpl(Jit.OwnMethod)]
    public override int TryPredict(ReadOnlySpan<double> sample)
    {
        Unsafe.SkipInit(out PerFeature<double> features);
        return sample.Length == _columns
            ? engine.Winner((_map.IsIdentity ? sample : _map.Apply(sample, features))[..engine.FeatureCount], _unanimous)
            : -1;
    }

    [SkipLocalsInit]
    [MethodImpl(Jit.OwnMethod)]
    public override int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method)
    {
        int features = engine.FeatureCount;
        if (
            !_proves
            || sample.Length != features
            || !method.IsKnown
            || !Samples.IsWithin(sample[..features], perturbation)
            || !(perturbation.Shape is null || Suits(perturbation.Shape, features))
        )
        {
            return -1;
        }

        Unsafe.SkipInit(out PerFeature<double> centres);
        Unsafe.SkipInit(out PerFeature<double> radii);
        Span<double> centre = centres[..features],
            radius = radii[..features];
        Box.Enclose(sample[..features], perturbation, _map, centre, radius);
        Domain first = TEngine.IsExact || method != Method.Interval ? Domain.Affine : Domain.Interval;
        SettledSigns settled = engine.Settle(centre, radius, first, default);
        int label = _unanimous.Find(engine.PairCount, settled);
        return TEngine.IsExact || label >= 0 || !method.Domains.HasFlag(Domain.Hybrid)
            ? label
            : _unanimous.Find(engine.PairCount, engine.Settle(centre, radius, Domain.Interval, settled));
    }

    // A box that lies apart from its sample may have one label throughout, and yet not the sample's. Choices need the full path.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool Suits(RegionShape shape, int features) =>
        shape is { HoldsItsSample: true } and not ChoiceShape && (shape.ColumnCount ?? features) == features;
}

/// <summary>Room on the stack for each feature. A local of this type costs nothing to set up, unlike <c>stackalloc</c>.</summary>
[InlineArray(StackPath.MostFeatures)]
internal struct PerFeature<T>
{
    private T _first;
}

/// <summary>Likewise, for each margin.</summary>
[InlineArray(SettledSigns.MostMargins)]
internal struct PerMargin<T>
{
    private T _first;
}
