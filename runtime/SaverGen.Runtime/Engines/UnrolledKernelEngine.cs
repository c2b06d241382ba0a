using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Tables;
using SaverGen.Voting;

namespace SaverGen.Engines;

/// <summary>Gives a kernel model's straight-line code its rounding terms, and combines its two kinds of bound.</summary>
internal sealed class UnrolledKernelEngine<TModel>(PreparedModel model) : UnrolledEngine<TModel>(model), IHasTables
    where TModel : struct, IUnrolledKernelModel
{
    // The code takes differences directly, so distances do not cancel.
    private readonly KernelScale _scale = new(model, Precision.Double, model.Header.FeatureCount, cancels: false);

    public (RowTable Exact, RowTable? Quick) Tables => ((IHasTables)Loops).Tables;

    public override Evaluator CreateEvaluator() => new Code(this);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryPredict(ReadOnlySpan<double> sample)
    {
        if (!SuitsStack(sample))
        {
            return -1;
        }

        Span<double> scores = stackalloc double[Room(Pairing.ScoreCount)];
        ReadOnlySpan<double> point = Scaled(sample, stackalloc double[Room(Features)]);
        default(TModel).Scores(point, scores);
        ScoreDuels duels = new(scores);
        return double.IsFinite(Size(point)) ? Vote.Unbeaten(ref duels, Pairing.Labels) : -1;
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method)
    {
        if (!SuitsStack(sample, perturbation, method))
        {
            return -1;
        }

        Span<double> centre = stackalloc double[Room(Features)], radius = stackalloc double[Room(Features)];
        Span<Interval> bounds = stackalloc Interval[Room(Pairing.PairCount)];
        Box.Enclose(sample[..Features], perturbation, Scaler, centre, radius);
        return Bound(centre, radius, method, signsOnly: true, bounds, stackalloc Interval[Room(Pairing.PairCount)]);
    }

    /// <summary>Bounds every pair, and returns the label that this proves, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Bound(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, Method method, bool signsOnly, Span<Interval> bounds, Span<Interval> spare)
    {
        Tolerance tolerance = new(_scale, centre, radius);
        if (method == Method.Interval)
        {
            default(TModel).IntervalBounds(centre, radius, tolerance, bounds);
            return ProvedLabel(bounds);
        }

        default(TModel).AffineBounds(centre, radius, tolerance, bounds);
        int label = ProvedLabel(bounds);
        if (method == Method.Raf || (signsOnly && label >= 0))
        {
            return label;
        }

        default(TModel).IntervalBounds(centre, radius, tolerance, spare);
        for (int pair = 0; pair < bounds.Length; pair++)
        {
            bounds[pair] = bounds[pair].Intersect(spare[pair]);
        }

        return ProvedLabel(bounds);
    }

    private sealed class Code(UnrolledKernelEngine<TModel> engine) : Evaluator(engine.Model.Header)
    {
        private readonly double[] _scores = new double[Pairing.ScoreCount];
        private readonly Interval[] _bounds = new Interval[Pairing.PairCount];
        private readonly Interval[] _spare = new Interval[Pairing.PairCount];
        private Evaluator? _loops;
        private Box? _box;
        private Method _method;

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores) => default(TModel).Scores(point, scores);

        public override Vote Classify(ReadOnlySpan<double> point)
        {
            Scores(point, _scores);
            return Hold(new ScoreDuels(_scores));
        }

        public override void SetBox(Box box, Method method, bool signsOnly)
        {
            (_box, _method) = (box, method);
            engine.Bound(box.Centre, box.Radius, method, signsOnly, _bounds, _spare);
        }

        public override Interval Bound(Margin margin)
        {
            if (TryFind(margin, _bounds, out Interval bound))
            {
                return bound;
            }

            _loops ??= engine.Loops.CreateEvaluator();
            _loops.SetBox(_box!, _method, signsOnly: false);
            return _loops.Bound(margin);
        }
    }
}
