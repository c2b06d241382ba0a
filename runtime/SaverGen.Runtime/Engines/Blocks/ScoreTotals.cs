using System.Runtime.CompilerServices;
using SaverGen.Engines.Wide;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Blocks;

/// <summary>
/// Every score's weighted sums of kernel enclosures, for each sample of a block. A group of samples fills two vectors.
/// </summary>
internal sealed class ScoreTotals<TLanes>(DualWeights dual, int capacity)
    where TLanes : struct, ILanes<TLanes, double>
{
    /// <summary>
    /// A strip is the consecutive support vectors whose kernels a pass encloses before it moves on. This many rows' sums and
    /// enclosures, for one group of samples, leave room in the fastest cache for the samples.
    /// </summary>
    public const int StripRows = 32;

    private const int SumsPerScore = EnclosureParts.OverBox;

    // By group, score, sum and sample.
    private readonly Aligned<double> _totals = new(capacity * dual.Biases.Length * SumsPerScore);

    // By row, part and sample.
    private readonly Aligned<double> _strip = new(StripRows * EnclosureParts.OverBox * Group);

    // For each group and score, the next of its coefficients to add.
    private readonly int[] _next = new int[capacity / Group * dual.Biases.Length];

    private static int Group
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 2 * TLanes.Count;
    }

    public void Clear()
    {
        _totals.Span.Clear();
        for (int first = 0; first < _next.Length; first += dual.Biases.Length)
        {
            Array.Copy(dual.Coefficients.RowStarts, 0, _next, first, dual.Biases.Length);
        }
    }

    /// <summary>Adds a strip to the scores of one group. Each group's strips must come in order.</summary>
    /// <param name="group">The place of the group's first sample.</param>
    /// <param name="firstRow">The strip's first support vector.</param>
    /// <param name="enclosures">By part, sample and row.</param>
    /// <param name="isBox">Whether they have lines as well as intervals.</param>
    [MethodImpl(Jit.OwnMethod)]
    public void Add(int group, int firstRow, ref double enclosures, bool isBox)
    {
        nint perRow = Group * (isBox ? EnclosureParts.OverBox : EnclosureParts.AtPoint);
        Transpose.Copy(ref enclosures, perRow, StripRows, ref _strip.Start);
        (int[] starts, int[] rows, double[] weights) = dual.Coefficients;
        Span<int> next = _next.AsSpan(group / Group * dual.Biases.Length, dual.Biases.Length);
        ref double strip = ref _strip.Start;
        for (int score = 0; score < next.Length; score++)
        {
            int i = next[score],
                end = starts[score + 1];
            if (i == end || rows[i] >= firstRow + StripRows)
            {
                continue;
            }

            ref double totals = ref Unsafe.Add(ref _totals.Start, StartOf(group, score));
            Sums low = default,
                high = default;
            for (; i < end && rows[i] < firstRow + StripRows; i++)
            {
                ref double kernel = ref Unsafe.Add(ref strip, (rows[i] - firstRow) * perRow);
                TLanes weight = TLanes.Broadcast(weights[i]);
                low.Add(weight, ref kernel, isBox);
                high.Add(weight, ref Unsafe.Add(ref kernel, TLanes.Count), isBox);
            }

            next[score] = i;
            low.AddTo(ref totals, isBox);
            high.AddTo(ref Unsafe.Add(ref totals, TLanes.Count), isBox);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GoalSums Of(int place, Goal goal)
    {
        GoalSums sums = new() { Bias = goal.BiasFrom(dual.Biases) };
        foreach ((int score, double weight) in goal.Terms)
        {
            ref double total = ref _totals.Span[StartOf(place, score)];
            sums.Ranges.Add(new(weight), RangeAt<OneLane>(ref total));
            sums.Lines.Add(new(weight), LineAt<OneLane>(ref total));
            sums.Swing += Unsafe.Add(ref total, EnclosureParts.Swing * Group);
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Form<T> RangeAt<T>(ref double parts)
        where T : struct, ILanes<T, double> =>
        new(T.Load(ref parts, EnclosureParts.Middle * Group), default, T.Load(ref parts, EnclosureParts.Radius * Group));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Form<T> LineAt<T>(ref double parts)
        where T : struct, ILanes<T, double> =>
        new(
            T.Load(ref parts, EnclosureParts.Value * Group),
            T.Load(ref parts, EnclosureParts.Slope * Group),
            T.Load(ref parts, EnclosureParts.Error * Group)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StartOf(int place, int score) =>
        ((((place & -Group) * dual.Biases.Length) + (score * Group)) * SumsPerScore) + (place & (Group - 1));

    /// <summary>One strip's share of a score, for half a group.</summary>
    private struct Sums
    {
        private FormSum<TLanes> _ranges;
        private FormSum<TLanes> _lines;
        private TLanes _swing;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TLanes weight, ref double kernel, bool isBox)
        {
            _ranges.Add(weight, RangeAt<TLanes>(ref kernel));
            if (isBox)
            {
                _lines.Add(weight, LineAt<TLanes>(ref kernel));
                _swing = TLanes.MultiplyAdd(
                    TLanes.Abs(weight),
                    TLanes.Abs(TLanes.Load(ref kernel, EnclosureParts.Swing * Group)),
                    _swing
                );
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(ref double totals, bool isBox)
        {
            AddTo(ref totals, EnclosureParts.Middle, _ranges.Value);
            AddTo(ref totals, EnclosureParts.Radius, _ranges.Error);
            if (isBox)
            {
                AddTo(ref totals, EnclosureParts.Value, _lines.Value);
                AddTo(ref totals, EnclosureParts.Error, _lines.Error);
                AddTo(ref totals, EnclosureParts.Slope, _lines.Slope);
                AddTo(ref totals, EnclosureParts.Swing, _swing);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddTo(ref double totals, int part, TLanes sum) =>
            TLanes.Store(TLanes.Load(ref totals, part * Group) + sum, ref totals, part * Group);
    }
}
