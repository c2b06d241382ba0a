using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Tables;
using SaverGen.Voting;

namespace SaverGen.Engines;

/// <summary>Vector loops over primal weights. Both domains give a linear margin's exact range, so there is one bound.</summary>
internal sealed class LinearEngine<TLanes, TShape> : Engine
    where TLanes : struct, ILanes<TLanes, double>
    where TShape : struct, IModelShape
{
    private readonly TShape _shape;
    private readonly Aligned<double> _weights;
    private readonly double[] _biases;
    private readonly LinearRounding _rounding;

    public LinearEngine(string name, PreparedModel model, TShape shape)
        : base(name, model)
    {
        LinearWeights linear = model.Linear!;
        _shape = shape;
        _biases = linear.Biases;
        _rounding = new LinearRounding(linear);
        _weights = new Aligned<double>(checked(_biases.Length * StrideOf(shape)));
        for (int score = 0; score < _biases.Length; score++)
        {
            linear.Row(score).CopyTo(_weights.Span[(score * StrideOf(shape))..]);
        }
    }

    public override Evaluator CreateEvaluator() => new Loops(this);

    // Rows are padded with zeros to whole pairs of vectors.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int StrideOf(in TShape shape) => (shape.FeatureCount + (2 * TLanes.Count) - 1) & -(2 * TLanes.Count);

    private sealed class Loops(LinearEngine<TLanes, TShape> engine) : Evaluator(engine.Model.Header)
    {
        private readonly TShape _shape = engine._shape;
        private readonly Aligned<double> _weights = engine._weights;
        private readonly Aligned<double> _point = new(StrideOf(engine._shape));
        private readonly Aligned<double> _centre = new(StrideOf(engine._shape));
        private readonly Aligned<double> _radius = new(StrideOf(engine._shape));
        private readonly double[] _scores = new double[engine._shape.LabelCount];
        private double _pointSize;
        private double _boxSize;

        private nint Stride => StrideOf(_shape);

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores)
        {
            point.CopyTo(_point.Span);
            for (int score = 0; score < scores.Length; score++)
            {
                scores[score] = Score(score);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Vote Classify(ReadOnlySpan<double> point)
        {
            _pointSize = Load(point, _point);
            for (int label = 0; _shape.IsOneVsRest && label < _scores.Length; label++)
            {
                _scores[label] = Score(label);
            }

            return Hold(new Duels(this));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void SetBox(Box box, Method method, bool signsOnly) => _boxSize = Load(box.Centre, _centre) + Load(box.Radius, _radius);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Interval Bound(Margin margin)
        {
            if (margin.Plus < 0)
            {
                return -Bound(margin.Negated);
            }

            bool isDifference = _shape.IsOneVsRest && margin.Minus >= 0;
            ref double plus = ref Row(margin.Plus), minus = ref Row(Math.Max(margin.Minus, 0)), c = ref _centre.Start, r = ref _radius.Start;
            TLanes centre = default, spread = default, nextCentre = default, nextSpread = default;
            for (nint j = 0, next = TLanes.Count; j < Stride; j += 2 * TLanes.Count, next += 2 * TLanes.Count)
            {
                TLanes w = TLanes.Load(ref plus, j), nextW = TLanes.Load(ref plus, next);
                if (isDifference)
                {
                    w -= TLanes.Load(ref minus, j);
                    nextW -= TLanes.Load(ref minus, next);
                }

                centre = TLanes.MultiplyAdd(w, TLanes.Load(ref c, j), centre);
                spread = TLanes.MultiplyAdd(TLanes.Abs(w), TLanes.Load(ref r, j), spread);
                nextCentre = TLanes.MultiplyAdd(nextW, TLanes.Load(ref c, next), nextCentre);
                nextSpread = TLanes.MultiplyAdd(TLanes.Abs(nextW), TLanes.Load(ref r, next), nextSpread);
            }

            double bias = engine._biases[margin.Plus] - (isDifference ? engine._biases[margin.Minus] : 0);
            return Interval.Around(TLanes.Sum(centre + nextCentre) + bias, TLanes.Sum(spread + nextSpread) + engine._rounding.Slack(margin, _boxSize));
        }

        /// <summary>Copies a vector, and returns the sum of its magnitudes.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double Load(ReadOnlySpan<double> source, in Aligned<double> target)
        {
            source.CopyTo(target.Span);
            ref double x = ref target.Start;
            TLanes even = default, odd = default;
            for (nint j = 0; j < Stride; j += 2 * TLanes.Count)
            {
                even += TLanes.Abs(TLanes.Load(ref x, j));
                odd += TLanes.Abs(TLanes.Load(ref x, j + TLanes.Count));
            }

            return TLanes.Sum(even + odd);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ref double Row(int score) => ref Unsafe.Add(ref _weights.Start, score * Stride);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double Score(int score)
        {
            ref double w = ref Row(score), x = ref _point.Start;
            TLanes even = default, odd = default;
            for (nint j = 0; j < Stride; j += 2 * TLanes.Count)
            {
                even = TLanes.MultiplyAdd(TLanes.Load(ref w, j), TLanes.Load(ref x, j), even);
                odd = TLanes.MultiplyAdd(TLanes.Load(ref w, j + TLanes.Count), TLanes.Load(ref x, j + TLanes.Count), odd);
            }

            return TLanes.Sum(even + odd) + engine._biases[score];
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool FirstWins(int first, int second)
        {
            Pairing pairing = Pairing.Of(_shape);
            Margin margin = pairing.MarginOf(first, second);
            double computed = _shape.IsOneVsRest ? _scores[first] - _scores[second] : Score(margin.Plus);
            return pairing.FirstWins(engine._rounding.Settle(computed, margin, _point.Span, _pointSize));
        }

        private readonly struct Duels(Loops loops) : IDuels
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            public bool FirstWins(int first, int second) => loops.FirstWins(first, second);
        }
    }
}
