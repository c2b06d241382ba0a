using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Blocks;

/// <summary>
/// Every score's weighted sums of kernel enclosures, for each sample of a block. A group of samples fills two vectors.
/// </summary>
internal sealed class ScoreTotals<TLanes>(DualWeights dual, int capacity)
    where TLanes : struct, ILanes<TLanes, double>
{
    private const int SumsPerScore = Strip.PartsOverBox;

    // By group, score, sum and sample.
    private readonly Aligned<double> _totals = new(capacity * dual.Biases.Length * SumsPerScore);

    // By row, part and sample.
    private readonly Aligned<double> _strip = new(Strip.Rows * Strip.PartsOverBox * Group);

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void Add(int group, int firstRow, ref double enclosures, bool isBox)
    {
        nint perRow = Group * (isBox ? Strip.PartsOverBox : Strip.PartsAtPoint);
        Transpose.Copy(ref enclosures, perRow, Strip.Rows, ref _strip.Start);
        (int[] starts, int[] rows, double[] weights) = dual.Coefficients;
        Span<int> next = _next.AsSpan(group / Group * dual.Biases.Length, dual.Biases.Length);
        ref double strip = ref _strip.Start;
        for (int score = 0; score < next.Length; score++)
        {
            int i = next[score],
                end = starts[score + 1];
            if (i == end || rows[i] >= firstRow + Strip.Rows)
            {
                continue;
            }

            Sums range = default,
                line = default,
                slope = default;
            for (; i < end && rows[i] < firstRow + Strip.Rows; i++)
            {
                ref double kernel = ref Unsafe.Add(ref strip, (rows[i] - firstRow) * perRow);
                TLanes weight = TLanes.Broadcast(weights[i]),
                    size = TLanes.Abs(weight);
                range.Add(weight, size, ref kernel, Strip.Middle, Strip.Radius);
                if (isBox)
                {
                    line.Add(weight, size, ref kernel, Strip.Value, Strip.Error);
                    slope.Add(weight, size, ref kernel, Strip.Slope, Strip.Swing);
                }
            }

            next[score] = i;
            ref double totals = ref Unsafe.Add(ref _totals.Start, StartOf(group, score));
            range.AddTo(ref totals, Strip.Middle, Strip.Radius);
            if (isBox)
            {
                line.AddTo(ref totals, Strip.Value, Strip.Error);
                slope.AddTo(ref totals, Strip.Slope, Strip.Swing);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MarginSums Of(int place, Margin margin)
    {
        MarginSums sums = default;
        sums.PlusBias = AddScore(place, margin.Plus, 1, ref sums);
        sums.MinusBias = AddScore(place, margin.Minus, -1, ref sums);
        return sums;
    }

    /// <summary>Adds a score to the sums, and returns its bias.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double AddScore(int place, int score, double sign, ref MarginSums sums)
    {
        if (score < 0)
        {
            return 0;
        }

        ReadOnlySpan<double> total = _totals.Span[StartOf(place, score)..];
        sums.Middle += sign * total[Strip.Middle * Group];
        sums.Radius += total[Strip.Radius * Group];
        sums.Value += sign * total[Strip.Value * Group];
        sums.Error += total[Strip.Error * Group];
        sums.Slope += sign * total[Strip.Slope * Group];
        sums.Swing += total[Strip.Swing * Group];
        return dual.Biases[score];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StartOf(int place, int score) =>
        ((((place & -Group) * dual.Biases.Length) + (score * Group)) * SumsPerScore) + (place & (Group - 1));

    /// <summary>
    /// For a group, the sum of <c>w</c> times one part of the enclosures, and of <c>|w|</c> times the size of another.
    /// </summary>
    private struct Sums
    {
        private TLanes _low,
            _high,
            _lowSize,
            _highSize;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TLanes weight, TLanes size, ref double kernel, nint signed, nint unsigned)
        {
            _low = TLanes.MultiplyAdd(weight, TLanes.Load(ref kernel, signed * Group), _low);
            _high = TLanes.MultiplyAdd(weight, TLanes.Load(ref kernel, (signed * Group) + TLanes.Count), _high);
            _lowSize = TLanes.MultiplyAdd(size, TLanes.Abs(TLanes.Load(ref kernel, unsigned * Group)), _lowSize);
            _highSize = TLanes.MultiplyAdd(size, TLanes.Abs(TLanes.Load(ref kernel, (unsigned * Group) + TLanes.Count)), _highSize);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(ref double totals, nint signed, nint unsigned)
        {
            AddTo(ref totals, signed * Group, _low);
            AddTo(ref totals, (signed * Group) + TLanes.Count, _high);
            AddTo(ref totals, unsigned * Group, _lowSize);
            AddTo(ref totals, (unsigned * Group) + TLanes.Count, _highSize);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void AddTo(ref double totals, nint offset, TLanes sum) =>
            TLanes.Store(TLanes.Load(ref totals, offset) + sum, ref totals, offset);
    }
}
