using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Engines.Narrow;
using SaverGen.Engines.Tables;
using SaverGen.Engines.Taylor;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>
/// Runs a narrow model (see <see cref="NarrowModels"/>) with a support vector in each lane. A duel is tried by the quick scores
/// first, and done again in double precision only if they cannot settle its sign.
/// </summary>
internal sealed unsafe class NarrowEngine<TKernel, TShape, TLanes, TQuick> : Engine, IHasTables
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
    where TLanes : struct, IKernelLanes<TLanes, double>
    where TQuick : struct, IQuickScores
{
    // A sample that the short cut cannot prove is bounded twice, which costs little only in a model this small.
    private const int MostEntriesForShortCut = 1 << 11;

    private readonly TShape _shape;
    private readonly TQuick _quick;
    private readonly FeatureMap _map;
    private readonly TermLoops<TKernel, TShape, TLanes> _loops;
    private readonly Lazy<(RowTable Exact, RowTable? Quick)> _tables;
    private readonly Lazy<Expansions?> _expansions;
    private readonly int _columns;
    private readonly bool _provesOnStack;

    // The loops take differences directly, so distances do not cancel.
    private readonly KernelScale _scale;

    public NarrowEngine(string name, PreparedModel model, TShape shape, TQuick quick)
        : base(name, model)
    {
        (_shape, _quick, _map, _loops) = (shape, quick, model.Header.Map, new(model, shape));
        _scale = new KernelScale(model, Precision.Double, shape.FeatureCount, cancels: false);
        _tables = new(() => TablePlanner.Plan(model, shape));
        _expansions = new(() => Expansions.Of<TLanes>(model, _loops.Table));
        _columns = model.Header.ColumnCount;
        _provesOnStack = model.Dual!.Coefficients.Values.Length * shape.FeatureCount <= MostEntriesForShortCut;
    }

    public (RowTable Exact, RowTable? Quick) Tables => _tables.Value;

    public override Expansions? Expansions => _expansions.Value;

    public override Evaluator CreateEvaluator() => new Loops(this);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryPredict(ReadOnlySpan<double> sample)
    {
        Unsafe.SkipInit(out PerNarrowFeature<double> features);
        Unsafe.SkipInit(out QuickMemory memory);
        if (sample.Length != _columns)
        {
            return -1;
        }

        ReadOnlySpan<double> point = (_map.IsIdentity ? sample : _map.Apply(sample, features))[.._shape.FeatureCount];
        QuickDuels duels = new(this, point, &memory);
        int label = Vote.Unbeaten(ref duels, point, _shape.LabelCount);
        return Samples.IsWithin(point, default) ? label : -1;
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method)
    {
        if (!_provesOnStack || !ShortCuts.Suit(_map, _shape.FeatureCount, Pairing.Of(_shape), sample, perturbation, method))
        {
            return -1;
        }

        Unsafe.SkipInit(out PerNarrowFeature<double> centres);
        Unsafe.SkipInit(out PerNarrowFeature<double> radii);
        Span<double> centre = centres[.._shape.FeatureCount],
            radius = radii[.._shape.FeatureCount];
        MutableBox.Enclose(sample, perturbation, _map, centre, radius);
        BoundedDuels duels = new(this, (double*)&radii, new Tolerance(_scale, centre, radius), method);
        int label = Vote.Unbeaten(ref duels, centre, _shape.LabelCount);
        return duels.AllSettled ? label : -1;
    }

    private double ExactMargin(Margin margin, ReadOnlySpan<double> point) =>
        _loops.Score(margin.Plus, point) - (margin.Minus < 0 ? 0 : _loops.Score(margin.Minus, point));

    /// <summary>
    /// The duels at a point. Their memory is apart, on the caller's stack: a struct that holds a reference is cleared on every
    /// call, which would take longer than a small model's scores.
    /// </summary>
    private struct QuickDuels : IDuels
    {
        // A one-vs-rest score takes part in several duels, so this many of them are kept.
        private const int MostKept = NarrowModels.MostFeatures;

        private readonly NarrowEngine<TKernel, TShape, TLanes, TQuick> _engine;
        private readonly QuickMemory* _memory;
        private readonly double _prepared;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public QuickDuels(NarrowEngine<TKernel, TShape, TLanes, TQuick> engine, ReadOnlySpan<double> point, QuickMemory* memory)
        {
            _engine = engine;
            _memory = memory;
            _prepared = engine._quick.Prepare(point, ref memory->Room);
            for (int label = 0; engine._shape.IsOneVsRest && label < Math.Min(engine._shape.LabelCount, MostKept); label++)
            {
                memory->Kept[label] = Score(label, point);
            }
        }

        /// <summary>Whether the quick scores left some duel open.</summary>
        public bool NeededExact { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool FirstWins(int first, int second, ReadOnlySpan<double> point)
        {
            Pairing pairing = Pairing.Of(_engine._shape);
            Estimate margin =
                pairing.IsOneVsRest ? Kept(first, point) - Kept(second, point) : Score(pairing.PairOf(first, second), point);
            if (margin.HasClearSign)
            {
                return margin.Value > 0;
            }

            NeededExact = true;
            return pairing.FirstWins(_engine.ExactMargin(pairing.MarginOf(first, second), point));
        }

        private readonly Estimate Kept(int label, ReadOnlySpan<double> point) =>
            label < MostKept ? _memory->Kept[label] : Score(label, point);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly Estimate Score(int score, ReadOnlySpan<double> point) =>
            _engine._quick.Score(score, point, ref _memory->Room, _prepared);
    }

    /// <summary>
    /// The duels over a box, whose centre is passed as the point. It gives up at the first that its bounds leave open.
    /// </summary>
    private struct BoundedDuels(NarrowEngine<TKernel, TShape, TLanes, TQuick> engine, double* radius, Tolerance tolerance, Method method)
        : IDuels
    {
        public bool AllSettled { get; private set; } = true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool FirstWins(int first, int second, ReadOnlySpan<double> point)
        {
            Margin margin = Pairing.Of(engine._shape).MarginOf(first, second);
            Interval bound = AllSettled
                ? engine._loops.Bound(margin, point, new(radius, point.Length), null, tolerance, method, signsOnly: true)
                : default;
            AllSettled = bound.ExcludesZero;
            return bound.Lower >= 0;
        }
    }

    private sealed class Loops(NarrowEngine<TKernel, TShape, TLanes, TQuick> engine) : Evaluator(engine.Model.Header)
    {
        private Box? _box;
        private Tolerance _tolerance;
        private Method _method;
        private bool _signsOnly;

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores)
        {
            for (int score = 0; score < scores.Length; score++)
            {
                scores[score] = engine._loops.Score(score, point);
            }
        }

        [SkipLocalsInit]
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Vote Classify(ReadOnlySpan<double> point)
        {
            Unsafe.SkipInit(out QuickMemory memory);
            QuickDuels duels = new(engine, point[..engine._shape.FeatureCount], &memory);
            Vote vote = Vote.Hold(ref duels, point, engine.Model.Header.Rule.TiesAreDraws, Votes);
            VoteIsCertain = !duels.NeededExact;
            return vote;
        }

        public override void SetBox(Box box, Method method, bool signsOnly) =>
            (_box, _method, _signsOnly, _tolerance) =
                (box, method, signsOnly, new Tolerance(engine._scale, box.Centre, box.Radius).Within(box.Zonotope));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Interval Bound(Margin margin) =>
            engine._loops.Bound(margin, _box!.Centre, _box.Radius, _box, _tolerance, _method, _signsOnly);
    }
}
