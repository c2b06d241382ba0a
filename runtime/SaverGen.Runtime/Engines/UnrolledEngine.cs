using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>
/// Runs generated straight-line code. Its sizes are constants, so the common case, a label that clearly wins all its
/// duels, is settled on the stack; anything else goes to the evaluator and the full analysis.
/// </summary>
internal abstract class UnrolledEngine<TModel>(PreparedModel model) : Engine("unrolled", model)
    where TModel : struct, IModelShape
{
    /// <summary>The most features, or groups of support vectors, that the short cuts put on the stack.</summary>
    protected const int MostOnStack = 128;

    private Engine? _loops;

    protected static Pairing Pairing
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Pairing.Of(default(TModel));
    }

    protected static int Features
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => default(TModel).FeatureCount;
    }

    protected FeatureMap Map { get; } = model.Header.Map;

    protected UnanimousWinner Unanimous { get; } = new(Pairing);

    /// <summary>The same model as tables, for what straight-line code does not do. They are built on first use.</summary>
    protected Engine Loops => _loops ??= TableEngine.Create(Name, Model, new LoadedShape(Model.Header));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static bool SuitsStack(ReadOnlySpan<double> sample) =>
        sample.Length == Features && Features <= MostOnStack && Pairing.PairCount <= UnanimousWinner.MostPairs;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static bool SuitsStack(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method) =>
        SuitsStack(sample)
        && (uint)method <= (uint)Method.Refined
        && Samples.IsWithin(sample[..Features], perturbation)
        && (perturbation.Allowance is null || Suits(perturbation.Allowance));

    /// <summary>A duel's bound among the pairs' bounds. False for a lone one-vs-rest score, which is not among them.</summary>
    protected static bool TryFind(Margin margin, ReadOnlySpan<Interval> bounds, out Interval bound)
    {
        (int plus, int minus) = margin;
        bool found = !Pairing.IsOneVsRest || minus >= 0;
        bound =
            !found ? default
            : !Pairing.IsOneVsRest ? (plus >= 0 ? bounds[plus] : -bounds[minus])
            : plus < minus ? bounds[Pairing.PairOf(plus, minus)]
            : -bounds[Pairing.PairOf(minus, plus)];
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected ReadOnlySpan<double> FeaturesOf(ReadOnlySpan<double> sample, Span<double> room)
    {
        if (!Map.IsIdentity)
        {
            sample = Map.Apply(sample, room);
        }

        return sample[..Features];
    }

    // A box that lies apart from its sample may have one label throughout, and yet not the sample's.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool Suits(Allowance allowance) => allowance.HoldsItsSample && allowance.ColumnCount == Features;

    // Locals of these types cost nothing to set up, unlike stackalloc.
    [InlineArray(MostOnStack)]
    protected struct PerFeature
    {
        private double _first;
    }

    [InlineArray(UnanimousWinner.MostPairs)]
    protected struct PerPair<T>
    {
        private T _first;
    }
}
