using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Linear;

/// <summary>Loops over a table that do what a linear model's generated code does. They write whole vectors of pairs.</summary>
internal readonly struct LinearPairSums<TShape, TLayout>(TShape shape, TLayout layout) : IUnrolledLinearModel
    where TShape : struct, IModelShape
    where TLayout : struct, IPairLayout
{
    public int FeatureCount => shape.FeatureCount;

    public int LabelCount => shape.LabelCount;

    public bool IsOneVsRest => shape.IsOneVsRest;

    public bool ZeroGoesToFirst => shape.ZeroGoesToFirst;

    public double Gamma => 0;

    public double Coef0 => 0;

    public int Degree => 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Margins(ReadOnlySpan<double> x, Span<Vector256<double>> margins) => Sum(x, margins, isReach: false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spreads(ReadOnlySpan<double> r, Span<Vector256<double>> spreads) => Sum(r, spreads, isReach: true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Sum(ReadOnlySpan<double> values, Span<Vector256<double>> sums, bool isReach) =>
        layout.Sum(
            ref MemoryMarshal.GetReference(values[..FeatureCount]),
            FeatureCount,
            ref Unsafe.As<Vector256<double>, double>(ref MemoryMarshal.GetReference(sums)),
            LabelCount * (LabelCount - 1) / 2,
            isReach
        );
}

/// <summary>An order for the weights of every pair's margin, and the loop that suits it.</summary>
internal interface IPairLayout
{
    /// <summary>
    /// Writes each pair's margin at a point or, if <paramref name="isReach"/>, its reach over a box with these radii.
    /// </summary>
    void Sum(ref double values, nint features, ref double sums, nint pairs, bool isReach);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static TLanes Add<TLanes>(TLanes sum, TLanes weights, TLanes values, bool isReach)
        where TLanes : struct, ILanes<TLanes, double> =>
        isReach ? BoxReach.Add<TLanes, double>(sum, weights, values) : TLanes.MultiplyAdd(weights, values, sum);
}

/// <summary>A pair in each lane, as in generated code. Each vector of pairs has its biases, then each feature's weights.</summary>
internal readonly struct PairsAcrossLanes<TLanes> : IPairLayout
    where TLanes : struct, ILanes<TLanes, double>
{
    private readonly Aligned<double> _table;

    public PairsAcrossLanes(PreparedModel model)
    {
        int rows = model.Header.FeatureCount + 1;
        _table = new Aligned<double>((new Pairing(model.Header).PairCount + TLanes.Count) * rows);
        foreach ((int pair, _, double[] weights, double bias) in GoalSlopes.OfMargins(model))
        {
            Span<double> lane = _table.Span[(((pair & -TLanes.Count) * rows) + (pair % TLanes.Count))..];
            for (int row = 0; row < rows; row++)
            {
                lane[row * TLanes.Count] = row == 0 ? bias : weights[row - 1];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(ref double values, nint features, ref double sums, nint pairs, bool isReach)
    {
        ref double row = ref _table.Start;
        for (nint pair = 0; pair < pairs; pair += TLanes.Count)
        {
            // Four sums, so that each multiply-add need not wait for the last.
            TLanes first = isReach ? default : TLanes.Load(ref row, 0),
                second = default,
                third = default,
                fourth = default;
            nint j = 0;
            for (; j <= features - 4; j += 4)
            {
                first = Add(first, ref row, ref values, j, isReach);
                second = Add(second, ref row, ref values, j + 1, isReach);
                third = Add(third, ref row, ref values, j + 2, isReach);
                fourth = Add(fourth, ref row, ref values, j + 3, isReach);
            }

            for (; j < features; j++)
            {
                first = Add(first, ref row, ref values, j, isReach);
            }

            TLanes.Store(first + second + (third + fourth), ref sums, pair);
            row = ref Unsafe.Add(ref row, (features + 1) * TLanes.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Add(TLanes sum, ref double biases, ref double values, nint j, bool isReach) =>
        IPairLayout.Add(sum, TLanes.Load(ref biases, (j + 1) * TLanes.Count), TLanes.Broadcast(Unsafe.Add(ref values, j)), isReach);
}

/// <summary>
/// A feature in each lane, for two or three labels, whose pairs would not fill the lanes. There must be a whole vector of
/// features. The last vector ends at the last feature, and has no weight where it overlaps the one before.
/// </summary>
internal readonly struct FeaturesAcrossLanes<TLanes> : IPairLayout
    where TLanes : struct, ILanes<TLanes, double>
{
    public const int MostPairs = 3;

    private readonly Aligned<double> _table;
    private readonly Vector256<double> _biases;

    public FeaturesAcrossLanes(PreparedModel model)
    {
        int features = model.Header.FeatureCount,
            overlap = -features & (TLanes.Count - 1);
        _table = new Aligned<double>(MostPairs * (features + overlap));
        foreach ((int pair, _, double[] weights, double bias) in GoalSlopes.OfMargins(model))
        {
            _biases = _biases.WithElement(pair, bias);
            for (int j = 0; j < features; j++)
            {
                int lane = (j % TLanes.Count) + (j < (features & -TLanes.Count) ? 0 : overlap);
                _table.Span[(MostPairs * (j & -TLanes.Count)) + (pair * TLanes.Count) + lane] = weights[j];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sum(ref double values, nint features, ref double sums, nint pairs, bool isReach)
    {
        ref double weights = ref _table.Start;
        TLanes first = default,
            second = default,
            third = default;
        for (nint j = 0; j < features; j += TLanes.Count)
        {
            TLanes x = TLanes.Load(ref values, Math.Min(j, features - TLanes.Count));
            first = IPairLayout.Add(first, TLanes.Load(ref weights, 0), x, isReach);
            if (pairs > 1)
            {
                second = IPairLayout.Add(second, TLanes.Load(ref weights, TLanes.Count), x, isReach);
                third = IPairLayout.Add(third, TLanes.Load(ref weights, 2 * TLanes.Count), x, isReach);
            }

            weights = ref Unsafe.Add(ref weights, MostPairs * TLanes.Count);
        }

        Vector256<double> totals =
            pairs > 1
                ? Vector256.Create(TLanes.Sum(first), TLanes.Sum(second), TLanes.Sum(third), 0)
                : Vector256.CreateScalar(TLanes.Sum(first));
        (isReach ? totals : totals + _biases).StoreUnsafe(ref sums);
    }
}
