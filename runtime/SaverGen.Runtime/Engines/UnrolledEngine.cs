using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Models;

namespace SaverGen.Engines;

/// <summary>
/// Runs generated straight-line code. Its sizes are constants, so the common case, a label that clearly wins all its
/// duels, is settled on the stack; anything else goes to the evaluator and the full analysis.
/// </summary>
internal abstract class UnrolledEngine<TModel>(PreparedModel model) : Engine("unrolled", model)
    where TModel : struct, IModelShape
{
    protected const int MostOnStack = ShortCuts.MostOnStack;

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
    protected bool SuitsStack(ReadOnlySpan<double> sample) => ShortCuts.Suit(Map, Features, Pairing, sample);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool SuitsStack(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method) =>
        ShortCuts.Suit(Map, Features, Pairing, sample, perturbation, method);

    /// <summary>A duel's bound among the pairs' bounds. False for a lone one-vs-rest score, which is not among them.</summary>
    protected static bool TryFind(Margin margin, ReadOnlySpan<Interval> bounds, out Interval bound)
    {
        (int pair, bool isReversed) = Pairing.PairOf(margin);
        bound =
            pair < 0 ? default
            : isReversed ? -bounds[pair]
            : bounds[pair];
        return pair >= 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected ReadOnlySpan<double> FeaturesOf(ReadOnlySpan<double> sample, Span<double> room) =>
        ShortCuts.FeaturesOf(sample, Map, Features, room);
}
