using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Voting;

namespace SaverGen.Engines;

/// <summary>Adds the rounding terms to a linear model's straight-line code.</summary>
internal sealed class UnrolledLinearEngine<TModel>(PreparedModel model) : UnrolledEngine<TModel>(model)
    where TModel : struct, IUnrolledLinearModel
{
    private readonly LinearRounding _rounding = new(model.Linear!);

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
        ReadOnlySpan<double> point = Scaled(sample[..Features], stackalloc double[Room(Features)]);
        default(TModel).Scores(point, scores);

        // A value that is not finite makes the slack so too, and then no duel is clear.
        ClearDuels duels = new(scores, _rounding.WidestSlack(Size(point)));
        int label = Vote.Unbeaten(ref duels, Pairing.Labels);
        return duels.AllClear ? label : -1;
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
        Span<double> scores = stackalloc double[Room(Pairing.ScoreCount)], spreads = stackalloc double[Room(Pairing.PairCount)];
        Box.Enclose(sample[..Features], perturbation, Scaler, centre, radius);
        default(TModel).Scores(centre, scores);
        default(TModel).Spreads(radius, spreads);
        double slack = _rounding.WidestSlack(Size(centre) + Size(radius));
        ScoreDuels duels = new(scores);
        int label = Vote.Unbeaten(ref duels, Pairing.Labels);
        for (int rival = 0; label >= 0 && rival < Pairing.Labels; rival++)
        {
            (int first, int second) = (Math.Min(label, rival), Math.Max(label, rival));
            if (rival != label && !LinearRounding.IsClear(Pairing.MarginIn(scores, first, second), spreads[Pairing.PairOf(first, second)] + slack))
            {
                return -1;
            }
        }

        return label;
    }

    private ref struct ClearDuels(ReadOnlySpan<double> scores, double slack) : IDuels
    {
        private readonly ReadOnlySpan<double> _scores = scores;

        public bool AllClear { get; private set; } = true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool FirstWins(int first, int second)
        {
            double margin = Pairing.MarginIn(_scores, first, second);
            AllClear &= LinearRounding.IsClear(margin, slack);
            return margin > 0;
        }
    }

    private sealed class Code(UnrolledLinearEngine<TModel> engine) : Evaluator(engine.Model.Header)
    {
        private readonly double[] _scores = new double[Pairing.ScoreCount];
        private readonly double[] _spreads = new double[Pairing.PairCount];
        private readonly Interval[] _bounds = new Interval[Pairing.PairCount];
        private Evaluator? _loops;
        private Box? _box;

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores) => default(TModel).Scores(point, scores);

        public override Vote Classify(ReadOnlySpan<double> point)
        {
            Scores(point, _scores);
            return Hold(new ExactDuels(engine._rounding, _scores, point));
        }

        public override void SetBox(Box box, Method method, bool signsOnly)
        {
            _box = box;
            Scores(box.Centre, _scores);
            default(TModel).Spreads(box.Radius, _spreads);
            double size = Size(box.Centre) + Size(box.Radius);
            for (int first = 0, pair = 0; first < Pairing.Labels; first++)
            {
                for (int second = first + 1; second < Pairing.Labels; second++, pair++)
                {
                    double slack = engine._rounding.Slack(Pairing.MarginOf(first, second), size);
                    _bounds[pair] = Interval.Around(Pairing.MarginIn(_scores, first, second), _spreads[pair] + slack);
                }
            }
        }

        public override Interval Bound(Margin margin)
        {
            if (TryFind(margin, _bounds, out Interval bound))
            {
                return bound;
            }

            _loops ??= engine.Loops.CreateEvaluator();
            _loops.SetBox(_box!, Method.Hybrid, signsOnly: false);
            return _loops.Bound(margin);
        }
    }

    private readonly ref struct ExactDuels(LinearRounding rounding, double[] scores, ReadOnlySpan<double> point) : IDuels
    {
        private readonly ReadOnlySpan<double> _point = point;
        private readonly double _size = Size(point);

        public bool FirstWins(int first, int second) =>
            Pairing.FirstWins(rounding.Settle(Pairing.MarginIn(scores, first, second), Pairing.MarginOf(first, second), _point, _size));
    }
}
