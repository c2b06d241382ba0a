using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Narrow;

/// <summary>
/// Runs a narrow model (see <see cref="NarrowModels"/>) with a support vector in each lane. A duel is tried by the quick scores
/// first, and done again in double precision only if they cannot settle its sign.
/// </summary>
internal readonly unsafe struct NarrowStackEngine<TKernel, TShape, TLanes, TQuick>(
    NarrowLoops<TKernel, TShape, TLanes> loops,
    TShape shape,
    TQuick quick,
    Margins margins
) : IStackEngine
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
    where TLanes : struct, IKernelLanes<TLanes, double>
    where TQuick : struct, IQuickScores
{
    private readonly Parts _parts = new(loops, shape, quick, margins);

    public static bool IsExact => false;

    public Margins Margins => _parts.Margins;

    public int FeatureCount => _parts.Shape.FeatureCount;

    public int PairCount => Pairing.Of(_parts.Shape).PairCount;

    public Scorer CreateScorer() => new NarrowScorer(_parts);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Winner(ReadOnlySpan<double> point, in UnanimousWinner unanimous)
    {
        Unsafe.SkipInit(out QuickMemory memory);
        QuickDuels duels = new(_parts, point, &memory);
        int label = Vote.Unbeaten(ref duels, point, _parts.Shape.LabelCount);
        return Samples.IsWithin(point, default) ? label : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SettledSigns Settle(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius, Domain domain, SettledSigns known)
    {
        fixed (double* radii = radius)
        {
            BoundedDuels duels = new(_parts, radii, new RoundingTerms(_parts.Loops.Scale, centre, radius), domain) { Known = known };
            Vote.Unbeaten(ref duels, centre, _parts.Shape.LabelCount);
            return duels.Known;
        }
    }

    private sealed class Parts(NarrowLoops<TKernel, TShape, TLanes> loops, TShape shape, TQuick quick, Margins margins)
    {
        public readonly NarrowLoops<TKernel, TShape, TLanes> Loops = loops;
        public readonly TShape Shape = shape;
        public readonly TQuick Quick = quick;
        public readonly Margins Margins = margins;
    }

    private struct QuickMemory
    {
        public QuickRoom Room;

        // A one-vs-rest score takes part in several duels, so the first of them are kept.
        public PerFeature<Estimate> Kept;
    }

    /// <summary>
    /// The duels at a point. Their memory is apart, on the caller's stack: a struct that holds a reference is cleared on every
    /// call, which would take longer than a small model's scores.
    /// </summary>
    private readonly struct QuickDuels : IDuels
    {
        private readonly Parts _parts;
        private readonly QuickMemory* _memory;
        private readonly double _prepared;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public QuickDuels(Parts parts, ReadOnlySpan<double> point, QuickMemory* memory)
        {
            _parts = parts;
            _memory = memory;
            _prepared = parts.Quick.Prepare(point, ref memory->Room);
            for (int label = 0; parts.Shape.IsOneVsRest && label < Math.Min(parts.Shape.LabelCount, StackPath.MostFeatures); label++)
            {
                memory->Kept[label] = Score(label, point);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool FirstWins(int first, int second, ReadOnlySpan<double> point)
        {
            Pairing pairing = Pairing.Of(_parts.Shape);
            Estimate margin = pairing.IsOneVsRest
                ? Kept(first, point) - Kept(second, point)
                : Score(pairing.PairOf(first, second), point);
            return margin.HasClearSign ? margin.Value > 0
                : pairing.IsOneVsRest ? pairing.FirstWins(_parts.Loops.Score(first, point) - _parts.Loops.Score(second, point))
                : pairing.FirstWins(_parts.Loops.Score(pairing.PairOf(first, second), point));
        }

        private Estimate Kept(int label, ReadOnlySpan<double> point) =>
            label < StackPath.MostFeatures ? _memory->Kept[label] : Score(label, point);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Estimate Score(int score, ReadOnlySpan<double> point) =>
            _parts.Quick.Score(score, point, ref _memory->Room, _prepared);
    }

    /// <summary>The duels over a box, whose centre is passed as the point. One that stays open goes to the likelier winner.</summary>
    private struct BoundedDuels(Parts parts, double* radius, RoundingTerms rounding, Domain domain) : IDuels
    {
        public SettledSigns Known;
        private bool _hasFailed;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool FirstWins(int first, int second, ReadOnlySpan<double> point)
        {
            int pair = Pairing.Of(parts.Shape).PairOf(first, second);
            if (Known.SignOf(pair) != 0 || _hasFailed)
            {
                return Known.SignOf(pair) > 0;
            }

            Interval bound = parts.Loops.Bound(parts.Margins[pair], domain, point, new(radius, point.Length), null, rounding);
            Known = Known.With(pair, bound.Lower > 0, bound.Upper < 0);

            // Intervals are tried last, so once one leaves a duel open the sample takes the full path.
            _hasFailed = domain == Domain.Interval && !bound.ExcludesZero;
            return bound.Upper > -bound.Lower;
        }
    }

    private sealed class NarrowScorer(Parts parts) : Scorer
    {
        private QuickRoom _room;
        private double _prepared;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void SetPoint(ReadOnlySpan<double> point) =>
            _prepared = parts.Quick.Prepare(point[..parts.Shape.FeatureCount], ref _room);

        public override double Score(int score, ReadOnlySpan<double> point) => parts.Loops.Score(score, point);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Estimate Estimate(int score, ReadOnlySpan<double> point) =>
            parts.Quick.Score(score, point, ref _room, _prepared);
    }
}
