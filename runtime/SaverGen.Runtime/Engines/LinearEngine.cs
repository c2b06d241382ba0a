using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Compiled;
using SaverGen.Engines.Tables;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>Vector loops over primal weights. Both domains give a linear margin's exact range, so there is one bound.</summary>
internal sealed class LinearEngine<TLanes, TShape> : Engine
    where TLanes : struct, ILanes<TLanes, double>
    where TShape : struct, IModelShape
{
    private const int FewestFeaturesToSkipZeros = 256;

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

    // Rows are padded with zeros to whole vectors.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int StrideOf(in TShape shape) => (shape.FeatureCount + TLanes.Count - 1) & -TLanes.Count;

    private sealed class Loops(LinearEngine<TLanes, TShape> engine) : Evaluator(engine.Model.Header)
    {
        private readonly TShape _shape = engine._shape;
        private readonly Aligned<double> _weights = engine._weights;
        private readonly Aligned<double> _point = new(StrideOf(engine._shape));
        private readonly double[] _scores = new double[engine._shape.LabelCount];
        private readonly int[] _places =
        [
            .. Enumerable.Range(0, StrideOf(engine._shape) / TLanes.Count).Select(chunk => chunk * TLanes.Count),
        ];
        private int _placeCount = StrideOf(engine._shape) / TLanes.Count;
        private double _pointSize;
        private Box? _box;
        private double _boxSize;

        private nint Stride
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => StrideOf(_shape);
        }

        public override void Scores(ReadOnlySpan<double> point, Span<double> scores)
        {
            SetPoint(point);
            for (int score = 0; score < scores.Length; score++)
            {
                scores[score] = Score(score);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Vote Classify(ReadOnlySpan<double> point)
        {
            SetPoint(point);
            for (int label = 0; _shape.IsOneVsRest && label < _scores.Length; label++)
            {
                _scores[label] = Score(label);
            }

            VoteIsCertain = true;
            return Hold(new Duels(this));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void SetBox(Box box, Method method, bool signsOnly) => (_box, _boxSize) = (box, box.Size<TLanes>());

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Interval Bound(Margin margin)
        {
            if (margin.Plus < 0)
            {
                return -Bound(margin.Negated);
            }

            bool isDifference = _shape.IsOneVsRest && margin.Minus >= 0;
            (double atCentre, double reach) = _box!.Range<TLanes>(Weights(margin.Plus), isDifference ? Weights(margin.Minus) : []);
            double bias = engine._biases[margin.Plus] - (isDifference ? engine._biases[margin.Minus] : 0);
            return Interval.Around(atCentre + bias, reach + engine._rounding.Slack(margin, _boxSize));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ReadOnlySpan<double> Weights(int score) => MemoryMarshal.CreateReadOnlySpan(ref Row(score), (int)Stride);

        /// <summary>Copies a vector, and returns the sum of its magnitudes.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double Load(ReadOnlySpan<double> source, in Aligned<double> target)
        {
            ref double from = ref MemoryMarshal.GetReference(source[.._shape.FeatureCount]),
                to = ref target.Start;
            TLanes sizes = default;
            nint j = 0;
            for (; j <= _shape.FeatureCount - TLanes.Count; j += TLanes.Count)
            {
                TLanes chunk = TLanes.Load(ref from, j);
                TLanes.Store(chunk, ref to, j);
                sizes += TLanes.Abs(chunk);
            }

            double size = TLanes.Sum(sizes);
            for (; j < _shape.FeatureCount; j++)
            {
                size += Math.Abs(Unsafe.Add(ref to, j) = Unsafe.Add(ref from, j));
            }

            return size;
        }

        /// <summary>Images and texts are mostly zeros, so a wide point lists the chunks that are not.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void SetPoint(ReadOnlySpan<double> point)
        {
            _pointSize = Load(point, _point);
            if (_shape.FeatureCount >= FewestFeaturesToSkipZeros)
            {
                int count = 0;
                ref double x = ref _point.Start;
                for (int j = 0; j < Stride; j += TLanes.Count)
                {
                    _places[count] = j;
                    count += TLanes.IsZero(TLanes.Load(ref x, j)) ? 0 : 1;
                }

                _placeCount = count;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ref double Row(int score) => ref Unsafe.Add(ref _weights.Start, score * Stride);

        // Four sums, so that each multiply-add need not wait for the last.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double Score(int score)
        {
            ref double w = ref Row(score),
                x = ref _point.Start;
            ref int places = ref MemoryMarshal.GetArrayDataReference(_places);
            TLanes first = default,
                second = default,
                third = default,
                fourth = default;
            nint count = _placeCount,
                k = 0;
            for (; k <= count - 4; k += 4)
            {
                first = Add(first, k, ref places, ref w, ref x);
                second = Add(second, k + 1, ref places, ref w, ref x);
                third = Add(third, k + 2, ref places, ref w, ref x);
                fourth = Add(fourth, k + 3, ref places, ref w, ref x);
            }

            for (; k < count; k++)
            {
                first = Add(first, k, ref places, ref w, ref x);
            }

            return TLanes.Sum(first + second + (third + fourth)) + engine._biases[score];

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            static TLanes Add(TLanes sum, nint k, ref int places, ref double w, ref double x)
            {
                nint j = Unsafe.Add(ref places, k);
                return TLanes.MultiplyAdd(TLanes.Load(ref w, j), TLanes.Load(ref x, j), sum);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool FirstWins(int first, int second)
        {
            Pairing pairing = Pairing.Of(_shape);
            Margin margin = pairing.MarginOf(first, second);
            double computed = _shape.IsOneVsRest ? _scores[first] - _scores[second] : Score(margin.Plus);
            bool isClear = engine._rounding.IsClear(computed, margin, _pointSize);
            VoteIsCertain &= isClear;
            return pairing.FirstWins(isClear ? computed : engine._rounding.ExactSign(margin, _point.Span));
        }

        private readonly struct Duels(Loops loops) : IDuels
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            public bool FirstWins(int first, int second) => loops.FirstWins(first, second);
        }
    }
}
