using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>Adds the rounding terms to a linear model's straight-line code.</summary>
internal sealed class UnrolledLinearEngine<TModel>(PreparedModel model) : UnrolledEngine<TModel>(model)
    where TModel : struct, IUnrolledLinearModel
{
    private const int Lanes = StrategyPlanner.Lanes;

    private readonly LinearRounding _rounding = new(model.Linear!);

    private static int Groups
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Pairing.PairCount + Lanes - 1) / Lanes;
    }

    public override Evaluator CreateEvaluator() => new CodeEvaluator(this);

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryPredict(ReadOnlySpan<double> sample)
    {
        if (!SuitsStack(sample))
        {
            return -1;
        }

        Unsafe.SkipInit(out PerFeature scaled);
        Unsafe.SkipInit(out PerGroup margins);
        ReadOnlySpan<double> point = FeaturesOf(sample, scaled);
        default(TModel).Margins(point, margins);

        // A value that is not finite makes the slack so too, and then no duel is clear.
        return Winner(margins, [], Size(point, []));
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method)
    {
        if (!SuitsStack(sample, perturbation, method))
        {
            return -1;
        }

        Unsafe.SkipInit(out PerFeature centre);
        Unsafe.SkipInit(out PerFeature radius);
        Unsafe.SkipInit(out PerGroup margins);
        Unsafe.SkipInit(out PerGroup spreads);
        MutableBox.Enclose(sample[..Features], perturbation, Map, centre[..Features], radius[..Features]);
        default(TModel).Margins(centre, margins);
        default(TModel).Spreads(radius, spreads);
        return Winner(margins, spreads, Size(centre, radius));
    }

    /// <summary><c>sum_j |c_j| + r_j</c>, where a point has no radii.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Size(ReadOnlySpan<double> centre, ReadOnlySpan<double> radius)
    {
        Vector256<double> sizes = default;
        for (int j = 0; j <= Features - Lanes; j += Lanes)
        {
            sizes += Vector256.Abs(Vector256.Create(centre[j..])) + (radius.IsEmpty ? default : Vector256.Create(radius[j..]));
        }

        double size = Vector256.Sum(sizes);
        for (int j = Features - (Features % Lanes); j < Features; j++)
        {
            size += Math.Abs(centre[j]) + (radius.IsEmpty ? 0 : radius[j]);
        }

        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Winner(ReadOnlySpan<Vector256<double>> margins, ReadOnlySpan<Vector256<double>> spreads, double size)
    {
        double slack = _rounding.WidestSlack(size);
        ulong wonByFirst = 0,
            wonBySecond = 0;
        for (int group = 0; group < Groups; group++)
        {
            Vector256<double> doubt = spreads.IsEmpty ? Vector256.Create(slack) : spreads[group] + Vector256.Create(slack);
            wonByFirst |= (ulong)Vector256.GreaterThan(margins[group], doubt).ExtractMostSignificantBits() << (Lanes * group);
            wonBySecond |= (ulong)Vector256.LessThan(margins[group], -doubt).ExtractMostSignificantBits() << (Lanes * group);
        }

        return slack <= Rounding.WidestRadius ? Unanimous.Find(Pairing.PairCount, wonByFirst, wonBySecond) : -1;
    }

    [InlineArray(UnanimousWinner.MostPairs / Lanes)]
    private struct PerGroup
    {
        private Vector256<double> _first;
    }

    private sealed class CodeEvaluator(UnrolledLinearEngine<TModel> engine) : Evaluator(engine.Model.Header)
    {
        private readonly Vector256<double>[] _margins = new Vector256<double>[Groups];
        private readonly Vector256<double>[] _spreads = new Vector256<double>[Groups];
        private readonly Interval[] _bounds = new Interval[Pairing.PairCount];
        private Box? _box;

        // One-vs-rest scores are not margins, so they come from the tables.
        private Evaluator Loops => field ??= engine.Loops.CreateEvaluator();

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores)
        {
            if (Pairing.IsOneVsRest)
            {
                Loops.Scores(point, scores);
            }
            else
            {
                Margins(point)[..scores.Length].CopyTo(scores);
            }
        }

        public override Vote Classify(ReadOnlySpan<double> point)
        {
            Span<double> margins = Margins(point);
            double size = Size(point, []);
            VoteIsCertain = true;
            for (int first = 0, pair = 0; first < Pairing.Labels; first++)
            {
                for (int second = first + 1; second < Pairing.Labels; second++, pair++)
                {
                    if (!engine._rounding.IsClear(margins[pair], Pairing.MarginOf(first, second), size))
                    {
                        (margins[pair], VoteIsCertain) = (engine._rounding.ExactSign(Pairing.MarginOf(first, second), point), false);
                    }
                }
            }

            return Hold(new MarginDuels(margins));
        }

        public override void SetBox(Box box, Method method, bool signsOnly)
        {
            _box = box;
            default(TModel).Spreads(box.Radius, _spreads);
            ReadOnlySpan<double> margins = Margins(box.Centre),
                spreads = MemoryMarshal.Cast<Vector256<double>, double>(_spreads);
            double size = Size(box.Centre, box.Radius);
            for (int first = 0, pair = 0; first < Pairing.Labels; first++)
            {
                for (int second = first + 1; second < Pairing.Labels; second++, pair++)
                {
                    _bounds[pair] = Interval.Around(
                        margins[pair],
                        spreads[pair] + engine._rounding.Slack(Pairing.MarginOf(first, second), size)
                    );
                }
            }
        }

        public override Interval Bound(Margin margin)
        {
            if (TryFind(margin, _bounds, out Interval bound))
            {
                return bound;
            }

            Loops.SetBox(_box!, Method.Hybrid, signsOnly: false);
            return Loops.Bound(margin);
        }

        private Span<double> Margins(ReadOnlySpan<double> point)
        {
            default(TModel).Margins(point, _margins);
            return MemoryMarshal.Cast<Vector256<double>, double>(_margins.AsSpan());
        }
    }

    private readonly ref struct MarginDuels(ReadOnlySpan<double> margins) : IDuels
    {
        private readonly ReadOnlySpan<double> _margins = margins;

        public bool FirstWins(int first, int second) => Pairing.FirstWins(_margins[Pairing.PairOf(first, second)]);
    }
}
