using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SaverGen.Compiled;
using SaverGen.Engines.Tables;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Linear;

/// <summary>
/// Vector loops over dense primal weights, a score at a time, for the duels that the screen does not settle. Both domains give
/// a linear margin's exact range, so there is one bound.
/// </summary>
internal sealed class LinearEngine<TLanes, TShape> : Engine
    where TLanes : struct, ILanes<TLanes, double>
    where TShape : struct, IModelShape
{
    private const int FewestFeaturesToSkipZeros = 256;

    private readonly TShape _shape;
    private readonly Aligned<double> _weights;
    private readonly double[] _biases;
    private readonly LinearRounding _rounding;
    private readonly LinearScreenTable? _screenTable;

    public LinearEngine(string name, PreparedModel model, TShape shape)
        : base(name, model)
    {
        LinearWeights linear = model.Linear!;
        _shape = shape;
        _biases = linear.Biases;
        _rounding = new LinearRounding(linear);
        _screenTable = LinearScreenTable.For(model, _rounding);
        _weights = new Aligned<double>(checked(_biases.Length * StrideOf(shape)));
        for (int score = 0; score < _biases.Length; score++)
        {
            linear.Row(score).Weights.CopyTo(_weights.Span[(score * StrideOf(shape))..]);
        }
    }

    public override Evaluator CreateEvaluator() => new Loops(this);

    // Rows are padded with zeros to whole vectors.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int StrideOf(in TShape shape) => (shape.FeatureCount + TLanes.Count - 1) & -TLanes.Count;

    private LinearScreen? CreateScreen() => _screenTable is null ? null : new(_screenTable);

    private sealed class Loops(LinearEngine<TLanes, TShape> engine) : Evaluator(engine.Model.Header)
    {
        private readonly TShape _shape = engine._shape;
        private readonly Aligned<double> _weights = engine._weights;
        private readonly Aligned<double> _point = new(StrideOf(engine._shape));
        private readonly double[] _scores = new double[engine._shape.LabelCount];

        // Where the point's chunks start, less those that are skipped as zero. The first _placeCount are in use.
        private readonly int[] _places =
        [
            .. Enumerable.Range(0, StrideOf(engine._shape) / TLanes.Count).Select(chunk => chunk * TLanes.Count),
        ];
        private readonly LinearScreen? _pointScreen = engine.CreateScreen();
        private readonly LinearScreen? _boxScreen = engine.CreateScreen();
        private readonly LinearScreen? _ballScreen = engine.Model.Header.Map.IsIdentity ? engine.CreateScreen() : null;
        private int _placeCount = StrideOf(engine._shape) / TLanes.Count;
        private double _pointSize;
        private Box? _box;
        private double _boxSize;
        private bool _boxIsScreened;

        private MutableBox BallBox => field ??= new MutableBox(_shape.FeatureCount);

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
                scores[score] = _shape.IsOneVsRest ? _scores[score] : Score(score);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Vote Classify(ReadOnlySpan<double> point)
        {
            if (_pointScreen?.TrySet(point) == true)
            {
                return Complete(_pointScreen.Settled, point, _pointScreen.Size);
            }

            VoteIsCertain = true;
            SetPoint(point);
            return Hold(new Duels(this));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override bool TrySettle(
            ReadOnlySpan<double> sample,
            in Perturbation perturbation,
            out Vote vote,
            out SettledDuels settled
        )
        {
            (vote, settled) = (default, default);
            if (
                _ballScreen is not { } screen
                || perturbation.Allowance is not null
                || sample.Length != _shape.FeatureCount
                || !screen.TrySet(sample, perturbation)
            )
            {
                return false;
            }

            settled = screen.Settled;
            int winner = screen.Unanimous();
            if (winner < 0 && screen.Close != 0)
            {
                BallBox.Enclose(sample, perturbation, FeatureMap.Identity);
                double size = BallBox.Size<TLanes>();
                for (ulong close = screen.Close; close != 0; close &= close - 1)
                {
                    int pair = BitOperations.TrailingZeroCount(close);
                    Interval bound = BoundByRows(engine._screenTable!.Margins[pair], BallBox, size);
                    settled = bound.ExcludesZero ? settled.With(pair, firstWins: bound.Lower > 0) : settled;
                }
            }

            vote = winner < 0 ? Complete(settled, sample, screen.Size) : new Vote(winner);
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Vote ClassifyGiven(SettledDuels settled, ReadOnlySpan<double> point) =>
            settled.IsEmpty ? Classify(point) : Complete(settled, _point.Span, Load(point, _point));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Vote ClassifyIn(Box box, ReadOnlySpan<double> point, Method method)
        {
            SetBox(box, method, signsOnly: true);
            return _boxIsScreened ? Complete(_boxScreen!.Settled, point, _boxScreen.Size) : Classify(point);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void SetBox(Box box, Method method, bool signsOnly)
        {
            _box = box;
            _boxIsScreened = signsOnly && _boxScreen?.TrySet(box) == true;
            _boxSize = _boxIsScreened ? double.NaN : box.Size<TLanes>();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override Interval Bound(Margin margin)
        {
            (int pair, bool isReversed) = Pairing.Of(_shape).PairOf(margin);
            if (_boxIsScreened && pair >= 0 && ((_boxScreen!.Close >> pair) & 1) == 0)
            {
                return _boxScreen.Bound(pair, isReversed);
            }

            // Most screened boxes never need their size.
            _boxSize = double.IsNaN(_boxSize) ? _box!.Size<TLanes>() : _boxSize;
            Interval bound = BoundByRows(margin.Plus < 0 ? margin.Negated : margin, _box!, _boxSize);
            return margin.Plus < 0 ? -bound : bound;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Interval BoundByRows(Margin margin, Box box, double size)
        {
            bool isDifference = _shape.IsOneVsRest && margin.Minus >= 0;
            (double atCentre, double reach) = box.Range<TLanes>(Weights(margin.Plus), isDifference ? Weights(margin.Minus) : []);
            double bias = engine._biases[margin.Plus] - (isDifference ? engine._biases[margin.Minus] : 0);
            return Interval.Around(atCentre + bias, reach + engine._rounding.Slack(margin, size));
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

            for (int label = 0; _shape.IsOneVsRest && label < _scores.Length; label++)
            {
                _scores[label] = Score(label);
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
                first = AddChunk(first, Unsafe.Add(ref places, k), ref w, ref x);
                second = AddChunk(second, Unsafe.Add(ref places, k + 1), ref w, ref x);
                third = AddChunk(third, Unsafe.Add(ref places, k + 2), ref w, ref x);
                fourth = AddChunk(fourth, Unsafe.Add(ref places, k + 3), ref w, ref x);
            }

            for (; k < count; k++)
            {
                first = AddChunk(first, Unsafe.Add(ref places, k), ref w, ref x);
            }

            return TLanes.Sum(first + second + (third + fourth)) + engine._biases[score];
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TLanes AddChunk(TLanes sum, nint j, ref double w, ref double x) =>
            TLanes.MultiplyAdd(TLanes.Load(ref w, j), TLanes.Load(ref x, j), sum);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool FirstWins(int first, int second)
        {
            Margin margin = Pairing.Of(_shape).MarginOf(first, second);
            double computed = _shape.IsOneVsRest ? _scores[first] - _scores[second] : Score(margin.Plus);
            return FirstWins(margin, computed, _point.Span, _pointSize);
        }

        /// <summary>
        /// Finishes a vote from the known duels. It computes the open duels of each label that has lost none, until one has won them
        /// all. If none does, it computes the rest and counts the votes.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private Vote Complete(SettledDuels known, ReadOnlySpan<double> point, double size)
        {
            LinearScreenTable table = engine._screenTable!;
            VoteIsCertain = true;
            int winner = table.Unanimous.Find(table.PairCount, known.WonByFirst, known.WonBySecond);
            for (int label = 0; winner < 0 && label < _shape.LabelCount; label++)
            {
                ulong open = table.Unanimous.PairsOf(label) & ~known.Pairs;
                for (; open != 0 && !table.Unanimous.HasLost(label, known); open &= open - 1)
                {
                    known = WithDuel(known, BitOperations.TrailingZeroCount(open), point, size);
                }

                winner = table.Unanimous.HasLost(label, known) ? -1 : label;
            }

            if (winner >= 0)
            {
                return new Vote(winner);
            }

            for (ulong open = ~known.Pairs & table.AllPairs; open != 0; open &= open - 1)
            {
                known = WithDuel(known, BitOperations.TrailingZeroCount(open), point, size);
            }

            return Hold(new KnownDuels(Pairing.Of(_shape), known.WonByFirst));
        }

        /// <summary>For the few duels that a screen leaves open, it does not pay to set the point.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private SettledDuels WithDuel(SettledDuels known, int pair, ReadOnlySpan<double> point, double size)
        {
            Margin margin = engine._screenTable!.Margins[pair];
            double computed = ScoreAt(margin.Plus, point) - (_shape.IsOneVsRest ? ScoreAt(margin.Minus, point) : 0);
            return known.With(pair, FirstWins(margin, computed, point, size));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double ScoreAt(int score, ReadOnlySpan<double> point)
        {
            ref double w = ref Row(score),
                x = ref MemoryMarshal.GetReference(point[.._shape.FeatureCount]);
            TLanes first = default,
                second = default,
                third = default,
                fourth = default;
            nint j = 0;
            for (; j <= _shape.FeatureCount - (4 * TLanes.Count); j += 4 * TLanes.Count)
            {
                first = AddChunk(first, j, ref w, ref x);
                second = AddChunk(second, j + TLanes.Count, ref w, ref x);
                third = AddChunk(third, j + (2 * TLanes.Count), ref w, ref x);
                fourth = AddChunk(fourth, j + (3 * TLanes.Count), ref w, ref x);
            }

            for (; j <= _shape.FeatureCount - TLanes.Count; j += TLanes.Count)
            {
                first = AddChunk(first, j, ref w, ref x);
            }

            double sum = TLanes.Sum(first + second + (third + fourth)) + engine._biases[score];
            for (; j < _shape.FeatureCount; j++)
            {
                sum += Unsafe.Add(ref w, j) * Unsafe.Add(ref x, j);
            }

            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private bool FirstWins(Margin margin, double computed, ReadOnlySpan<double> point, double size)
        {
            bool isClear = engine._rounding.IsClear(computed, margin, size);
            VoteIsCertain &= isClear;
            return Pairing.Of(_shape).FirstWins(isClear ? computed : engine._rounding.ExactSign(margin, point));
        }

        private readonly struct KnownDuels(Pairing pairing, ulong wonByFirst) : IDuels
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            public bool FirstWins(int first, int second, ReadOnlySpan<double> point) =>
                ((wonByFirst >> pairing.PairOf(first, second)) & 1) != 0;
        }

        private readonly struct Duels(Loops loops) : IDuels
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            public bool FirstWins(int first, int second, ReadOnlySpan<double> point) => loops.FirstWins(first, second);
        }
    }
}
