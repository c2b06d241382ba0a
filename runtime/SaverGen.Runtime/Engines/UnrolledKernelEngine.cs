using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Engines.Tables;
using SaverGen.Engines.Taylor;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>Gives a kernel model's straight-line code its rounding terms, and combines its two kinds of bound.</summary>
internal sealed class UnrolledKernelEngine<TModel>(PreparedModel model) : UnrolledEngine<TModel>(model), IHasTables
    where TModel : struct, IUnrolledKernelModel
{
    // The code takes differences directly, so distances do not cancel.
    private readonly KernelScale _scale = new(model, Precision.Double, model.Header.FeatureCount, cancels: false);

    public (RowTable Exact, RowTable? Quick) Tables => ((IHasTables)Loops).Tables;

    public override Expansions? Expansions => Loops.Expansions;

    private static int Groups
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => default(TModel).GroupCount;
    }

    public override Evaluator CreateEvaluator() => new CodeEvaluator(this);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryPredict(ReadOnlySpan<double> sample)
    {
        if (Groups > MostOnStack || !SuitsStack(sample))
        {
            return -1;
        }

        Unsafe.SkipInit(out PerFeature scaled);
        Unsafe.SkipInit(out PerPair<double> scores);
        ReadOnlySpan<double> point = FeaturesOf(sample, scaled);
        default(TModel).Scores(point, stackalloc Vector256<double>[Groups], scores);
        ulong wonByFirst = 0,
            wonBySecond = 0;
        for (int first = 0, pair = 0; first < Pairing.Labels; first++)
        {
            for (int second = first + 1; second < Pairing.Labels; second++, pair++)
            {
                ulong firstWins = Pairing.FirstWins(Pairing.MarginIn(scores, first, second)) ? 1UL : 0;
                wonByFirst |= firstWins << pair;
                wonBySecond |= (firstWins ^ 1) << pair;
            }
        }

        return Samples.IsWithin(point, default) ? Unanimous.Find(Pairing.PairCount, wonByFirst, wonBySecond) : -1;
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method)
    {
        if (Groups > MostOnStack || !SuitsStack(sample, perturbation, method))
        {
            return -1;
        }

        Unsafe.SkipInit(out PerFeature centres);
        Unsafe.SkipInit(out PerFeature radii);
        Unsafe.SkipInit(out PerPair<Interval> bounds);
        Unsafe.SkipInit(out PerPair<Interval> spare);
        Span<double> centre = centres[..Features],
            radius = radii[..Features];
        MutableBox.Enclose(sample[..Features], perturbation, Map, centre, radius);
        return Bound(
            centre,
            radius,
            method,
            signsOnly: true,
            bounds,
            spare,
            stackalloc KernelForm[Groups],
            stackalloc Vector256<double>[Features]
        );
    }

    /// <summary>Bounds every pair, and returns the label that this proves to win all its duels, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Bound(
        ReadOnlySpan<double> centre,
        ReadOnlySpan<double> radius,
        Method method,
        bool signsOnly,
        Span<Interval> bounds,
        Span<Interval> spare,
        Span<KernelForm> forms,
        Span<Vector256<double>> gradient
    )
    {
        Tolerance tolerance = new(_scale, centre, radius);
        if (method != Method.Interval)
        {
            default(TModel).AffineBounds(centre, radius, tolerance, forms, gradient, bounds);
            int label = Winner(bounds);
            if (method == Method.Raf || (signsOnly && label >= 0))
            {
                return label;
            }
        }

        default(TModel).IntervalBounds(centre, radius, tolerance, forms, method == Method.Interval ? bounds : spare);
        for (int pair = 0; method != Method.Interval && pair < Pairing.PairCount; pair++)
        {
            bounds[pair] = bounds[pair].Intersect(spare[pair]);
        }

        return Winner(bounds);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Winner(ReadOnlySpan<Interval> bounds)
    {
        if (Pairing.PairCount > UnanimousWinner.MostPairs)
        {
            return -1;
        }

        ulong wonByFirst = 0,
            wonBySecond = 0;
        for (int pair = 0; pair < Pairing.PairCount; pair++)
        {
            wonByFirst |= (bounds[pair].Lower > 0 ? 1UL : 0) << pair;
            wonBySecond |= (bounds[pair].Upper < 0 ? 1UL : 0) << pair;
        }

        return Unanimous.Find(Pairing.PairCount, wonByFirst, wonBySecond);
    }

    private readonly struct ScoreDuels(double[] scores) : IDuels
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool FirstWins(int first, int second, ReadOnlySpan<double> point) =>
            Pairing.FirstWins(Pairing.MarginIn(scores, first, second));
    }

    private sealed class CodeEvaluator(UnrolledKernelEngine<TModel> engine) : Evaluator(engine.Model.Header)
    {
        private readonly double[] _scores = new double[Pairing.ScoreCount];
        private readonly Vector256<double>[] _values = new Vector256<double>[Groups];
        private readonly Vector256<double>[] _gradient = new Vector256<double>[Features];
        private readonly KernelForm[] _forms = new KernelForm[Groups];
        private readonly Interval[] _bounds = new Interval[Pairing.PairCount];
        private readonly Interval[] _spare = new Interval[Pairing.PairCount];
        private Evaluator? _loops;
        private Box? _box;
        private Method _method;

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores) => default(TModel).Scores(point, _values, scores);

        public override Vote Classify(ReadOnlySpan<double> point)
        {
            Scores(point, _scores);
            return Hold(new ScoreDuels(_scores));
        }

        public override void SetBox(Box box, Method method, bool signsOnly)
        {
            (_box, _method) = (box, method);
            engine.Bound(box.Centre, box.Radius, method, signsOnly, _bounds, _spare, _forms, _gradient);
        }

        public override Interval Bound(Margin margin)
        {
            // The generated code takes a linear part's reach over the whole box.
            if (_box!.Zonotope is null && TryFind(margin, _bounds, out Interval bound))
            {
                return bound;
            }

            // The loops see only the margin's own terms, but Predict runs the generated code.
            if (engine._scale.MayOverflow(NormOf(_box.Centre) + NormOf(_box.Radius)))
            {
                return Interval.Everything;
            }

            _loops ??= engine.Loops.CreateEvaluator();
            _loops.SetBox(_box!, _method, signsOnly: false);
            return _loops.Bound(margin);

            static double NormOf(ReadOnlySpan<double> values) => Math.Sqrt(Spans.Dot(values, values)) + Precision.Double.NormFloor;
        }
    }
}
