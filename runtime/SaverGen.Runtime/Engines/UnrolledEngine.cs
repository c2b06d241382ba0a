using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Voting;

namespace SaverGen.Engines;

/// <summary>
/// Runs generated straight-line code. Its sizes are constants, so the common case, a label that clearly wins all its
/// duels, is settled on the stack; anything else goes to the evaluator and the full analysis.
/// </summary>
internal abstract class UnrolledEngine<TModel>(PreparedModel model) : Engine("unrolled", model)
    where TModel : struct, IUnrolledModel
{
    // Models forced past their budget keep off the stack.
    private const int MostOnStack = 256;

    private Engine? _loops;

    protected static Pairing Pairing
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Pairing.Of(default(TModel));
    }

    protected static int Features => default(TModel).FeatureCount;

    protected Scaler? Scaler { get; } = model.Header.Scaler;

    /// <summary>The same model as tables, for what straight-line code does not do. They are built on first use.</summary>
    protected Engine Loops => _loops ??= TableEngine.Create(Name, Model, new LoadedShape(Model.Header));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static bool SuitsStack(ReadOnlySpan<double> sample) =>
        sample.Length == Features && Features <= MostOnStack && Pairing.PairCount <= MostOnStack;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static bool SuitsStack(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method) =>
        SuitsStack(sample) && (uint)method <= (uint)Method.Refined && Samples.IsWithin(sample[..Features], perturbation)
        && (perturbation.Shape is null || (perturbation.Shape.HoldsItsSample && perturbation.Shape.FeatureCount == Features));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static double Size(ReadOnlySpan<double> vector)
    {
        double size = Math.Abs(vector[0]);
        for (int j = 1; j < Features; j++)
        {
            size += Math.Abs(vector[j]);
        }

        return size;
    }

    /// <summary>Stack room for <paramref name="count"/> values, or none for a model that never uses it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static int Room(int count) => count <= 2 * MostOnStack ? count : 0;

    /// <summary>The label whose every duel is proved by the pairs' bounds, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static int ProvedLabel(ReadOnlySpan<Interval> bounds)
    {
        BoundDuels duels = new(bounds);
        int label = Vote.Unbeaten(ref duels, Pairing.Labels);
        for (int rival = 0; label >= 0 && rival < Pairing.Labels; rival++)
        {
            if (rival < label ? !(bounds[Pairing.PairOf(rival, label)].Upper < 0) : rival > label && !(bounds[Pairing.PairOf(label, rival)].Lower > 0))
            {
                return -1;
            }
        }

        return label;
    }

    /// <summary>A duel's bound among the pairs' bounds. False for a lone one-vs-rest score, which is not among them.</summary>
    protected static bool TryFind(Margin margin, ReadOnlySpan<Interval> bounds, out Interval bound)
    {
        (int plus, int minus) = margin;
        bool found = !Pairing.IsOneVsRest || minus >= 0;
        bound = !found ? default
            : !Pairing.IsOneVsRest ? (plus >= 0 ? bounds[plus] : -bounds[minus])
            : plus < minus ? bounds[Pairing.PairOf(plus, minus)] : -bounds[Pairing.PairOf(minus, plus)];
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected ReadOnlySpan<double> Scaled(ReadOnlySpan<double> sample, Span<double> room)
    {
        if (Scaler is null)
        {
            return sample;
        }

        for (int j = 0; j < Features; j++)
        {
            room[j] = Scaler.Apply(j, sample[j]);
        }

        return room;
    }

    protected readonly ref struct ScoreDuels(ReadOnlySpan<double> scores) : IDuels
    {
        private readonly ReadOnlySpan<double> _scores = scores;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool FirstWins(int first, int second) => Pairing.FirstWins(Pairing.MarginIn(_scores, first, second));
    }

    // An open duel may go either way here, since the candidate's own duels are checked afterwards.
    private readonly ref struct BoundDuels(ReadOnlySpan<Interval> bounds) : IDuels
    {
        private readonly ReadOnlySpan<Interval> _bounds = bounds;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool FirstWins(int first, int second) => _bounds[Pairing.PairOf(first, second)].Lower > 0;
    }
}
