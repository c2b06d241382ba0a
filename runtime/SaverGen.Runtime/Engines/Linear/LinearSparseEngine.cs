using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Linear;

/// <summary>A linear model whose scores each use few of its features. The loops visit only those.</summary>
internal sealed class LinearSparseEngine(string name, PreparedModel model) : Engine(name, model)
{
    private readonly LinearRounding _rounding = new(model.Linear!);

    public override Evaluator CreateEvaluator() => new Loops(Model, _rounding);

    private sealed class Loops(PreparedModel model, LinearRounding rounding) : Evaluator(model.Header)
    {
        private readonly LinearWeights _linear = model.Linear!;
        private readonly Pairing _pairing = new(model.Header);
        private readonly double[] _scores = new double[model.Header.Labels.Length];
        private Box? _box;
        private double _boxSize;

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores)
        {
            for (int score = 0; score < scores.Length; score++)
            {
                scores[score] = Score(score, point);
            }
        }

        public override Vote Classify(ReadOnlySpan<double> point)
        {
            if (_pairing.IsOneVsRest)
            {
                Scores(point, _scores);
            }

            VoteIsCertain = true;
            return Hold(new Duels(this, LinearRounding.Size(point)), point);
        }

        public override void SetBox(Box box, Method method, bool signsOnly) =>
            (_box, _boxSize) = (box, box.Size<PortableLanes<double>>());

        /// <summary>Walks the two rows together, so that a feature that both use gets the difference of its weights.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Interval Bound(Margin margin)
        {
            WeightRow plus = _linear.Row(margin.Plus),
                minus = _linear.Row(margin.Minus);
            ReadOnlySpan<double> centre = _box!.Centre,
                radius = _box.Radius;
            double atCentre = 0,
                reach = 0;
            for (int p = 0, m = 0; p < plus.Features.Length || m < minus.Features.Length;)
            {
                int inPlus = p < plus.Features.Length ? plus.Features[p] : int.MaxValue,
                    inMinus = m < minus.Features.Length ? minus.Features[m] : int.MaxValue,
                    j = Math.Min(inPlus, inMinus);
                double slope = (inPlus == j ? plus.Weights[p++] : 0) - (inMinus == j ? minus.Weights[m++] : 0);
                atCentre += slope * centre[j];
                reach = Box.AddReach(reach, slope, radius[j]);
            }

            return Interval.Around(atCentre + _linear.Bias(margin), reach + rounding.Slack(margin, _boxSize));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private double Score(int score, ReadOnlySpan<double> point)
        {
            WeightRow row = _linear.Row(score);
            double sum = 0;
            for (int entry = 0; entry < row.Features.Length; entry++)
            {
                // Samples are sparse too, so most weights need not be fetched.
                if (point[row.Features[entry]] is not 0 and double value)
                {
                    sum += row.Weights[entry] * value;
                }
            }

            return sum + _linear.Biases[score];
        }

        private bool FirstWins(int first, int second, ReadOnlySpan<double> point, double size)
        {
            Margin margin = _pairing.MarginOf(first, second);
            double computed = _pairing.IsOneVsRest ? _scores[first] - _scores[second] : Score(margin.Plus, point);
            bool isClear = rounding.IsClear(computed, margin, size);
            VoteIsCertain &= isClear;
            return _pairing.FirstWins(isClear ? computed : rounding.ExactSign(margin, point));
        }

        private readonly struct Duels(Loops loops, double size) : IDuels
        {
            public bool FirstWins(int first, int second, ReadOnlySpan<double> point) => loops.FirstWins(first, second, point, size);
        }
    }
}
