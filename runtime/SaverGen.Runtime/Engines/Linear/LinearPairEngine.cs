using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines.Linear;

/// <summary>
/// A small linear model, for which it is quickest to compute every pair's margin at once. The sums are generated code or
/// the loops in LinearPairSums.cs, and all the rest is the same for both: the rounding terms, the short cuts and the vote.
/// </summary>
internal sealed class LinearPairEngine<TSums>(string name, PreparedModel model, TSums sums) : Engine(name, model)
    where TSums : struct, IUnrolledLinearModel
{
    private const int Lanes = StrategyPlanner.Lanes;

    private readonly LinearRounding _rounding = new(model.Linear!);
    private readonly FeatureMap _map = model.Header.Map;
    private readonly UnanimousWinner _unanimous = new(new Pairing(model.Header));

    private Pairing Pairing
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Pairing.Of(sums);
    }

    private int Features
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => sums.FeatureCount;
    }

    private int Groups
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Pairing.PairCount + Lanes - 1) / Lanes;
    }

    private TSums Sums => sums;

    // One-vs-rest scores are not margins, so they come from the rows of weights.
    private Engine Rows => field ??= LinearEngines.ByRows(Name, Model, new LoadedShape(Model.Header));

    public override Evaluator CreateEvaluator() => new AllPairs(this);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryPredict(ReadOnlySpan<double> sample)
    {
        if (!ShortCuts.Suit(_map, Features, Pairing, sample))
        {
            return -1;
        }

        Unsafe.SkipInit(out PerFeature scaled);
        Unsafe.SkipInit(out PerGroup margins);
        ReadOnlySpan<double> point = ShortCuts.FeaturesOf(sample, _map, Features, scaled);
        sums.Margins(point, margins);

        // A value that is not finite makes the slack so too, and then no duel is clear.
        return Winner(margins, [], Size(point, []));
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method)
    {
        if (!ShortCuts.Suit(_map, Features, Pairing, sample, perturbation, method))
        {
            return -1;
        }

        Unsafe.SkipInit(out PerFeature centre);
        Unsafe.SkipInit(out PerFeature radius);
        Unsafe.SkipInit(out PerGroup margins);
        Unsafe.SkipInit(out PerGroup spreads);
        MutableBox.Enclose(sample[..Features], perturbation, _map, centre[..Features], radius[..Features]);
        sums.Margins(centre, margins);
        sums.Spreads(radius, spreads);
        return Winner(margins, spreads, Size(centre, radius));
    }

    /// <summary><c>sum_j |c_j| + r_j</c>, where a point has no radii.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Size(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius)
    {
        int features = Features,
            j = 0;
        ref double c = ref MemoryMarshal.GetReference(centre[..features]),
            r = ref MemoryMarshal.GetReference(radius);
        Vector256<double> sizes = default;
        for (; j <= features - Lanes; j += Lanes)
        {
            Vector256<double> magnitudes = Vector256.Abs(Vector256.LoadUnsafe(ref c, (nuint)j));
            sizes += radius.IsEmpty ? magnitudes : magnitudes + Vector256.LoadUnsafe(ref r, (nuint)j);
        }

        double size = Vector256.Sum(sizes);
        for (j = features & -Lanes; j < features; j++)
        {
            size += Math.Abs(Unsafe.Add(ref c, j)) + (radius.IsEmpty ? 0 : radius[j]);
        }

        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Winner(ReadOnlySpan<Vector256<double>> margins, ReadOnlySpan<Vector256<double>> spreads, double size)
    {
        double slack = _rounding.WidestSlack(size);
        ulong wonByFirst = 0,
            wonBySecond = 0;
        for (int group = 0, groups = Groups; group < groups; group++)
        {
            Vector256<double> doubt = spreads.IsEmpty ? Vector256.Create(slack) : spreads[group] + Vector256.Create(slack);
            wonByFirst |= (ulong)Vector256.GreaterThan(margins[group], doubt).ExtractMostSignificantBits() << (Lanes * group);
            wonBySecond |= (ulong)Vector256.LessThan(margins[group], -doubt).ExtractMostSignificantBits() << (Lanes * group);
        }

        return slack <= Rounding.WidestRadius ? _unanimous.Find(Pairing.PairCount, wonByFirst, wonBySecond) : -1;
    }

    [InlineArray(UnanimousWinner.MostPairs / Lanes)]
    private struct PerGroup
    {
        private Vector256<double> _first;
    }

    private sealed class AllPairs(LinearPairEngine<TSums> engine) : Evaluator(engine.Model.Header)
    {
        // The loops write whole vectors, which may be two groups wide.
        private readonly Vector256<double>[] _atPoint = new Vector256<double>[engine.Groups + 1];
        private readonly Vector256<double>[] _atCentre = new Vector256<double>[engine.Groups + 1];
        private readonly Vector256<double>[] _spreads = new Vector256<double>[engine.Groups + 1];
        private Box? _box;
        private double _boxSize;

        private Evaluator Rows => field ??= engine.Rows.CreateEvaluator();

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores)
        {
            if (engine.Pairing.IsOneVsRest)
            {
                Rows.Scores(point, scores);
            }
            else
            {
                Margins(point, _atPoint)[..scores.Length].CopyTo(scores);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Vote Classify(ReadOnlySpan<double> point)
        {
            VoteIsCertain = true;
            Margins(point, _atPoint);
            double size = engine.Size(point, []);
            int winner = engine.Pairing.PairCount <= UnanimousWinner.MostPairs ? engine.Winner(_atPoint, [], size) : -1;
            return winner >= 0 ? new Vote(winner) : Hold(new Duels(this, size), point);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void SetBox(Box box, Method method, bool signsOnly)
        {
            (_box, _boxSize) = (box, engine.Size(box.Centre, box.Radius));
            Margins(box.Centre, _atCentre);
            engine.Sums.Spreads(box.Radius, _spreads);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Interval Bound(Margin margin)
        {
            (int pair, bool isReversed) = engine.Pairing.PairOf(margin);
            if (pair < 0)
            {
                Rows.SetBox(_box!, Method.Hybrid, signsOnly: false);
                return Rows.Bound(margin);
            }

            double centre = Flat(_atCentre)[pair];
            return Interval.Around(isReversed ? -centre : centre, Flat(_spreads)[pair] + engine._rounding.Slack(margin, _boxSize));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Span<double> Flat(Span<Vector256<double>> groups) => MemoryMarshal.Cast<Vector256<double>, double>(groups);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private Span<double> Margins(ReadOnlySpan<double> point, Vector256<double>[] margins)
        {
            engine.Sums.Margins(point, margins);
            return Flat(margins);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private bool FirstWins(int first, int second, ReadOnlySpan<double> point, double size)
        {
            Pairing pairing = engine.Pairing;
            Margin margin = pairing.MarginOf(first, second);
            double computed = Flat(_atPoint)[pairing.PairOf(first, second)];
            bool isClear = engine._rounding.IsClear(computed, margin, size);
            VoteIsCertain &= isClear;
            return pairing.FirstWins(isClear ? computed : engine._rounding.ExactSign(margin, point));
        }

        private readonly struct Duels(AllPairs pairs, double size) : IDuels
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            public bool FirstWins(int first, int second, ReadOnlySpan<double> point) => pairs.FirstWins(first, second, point, size);
        }
    }
}
