using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Wide;

/// <summary>
/// A wide model's scores. With a table in single precision it encloses every kernel from that, and computes a score in double
/// precision only when it is asked for. Such a score has the same bits as when all are computed.
/// </summary>
internal sealed class WideScorer<TKernel, TShape>(PreparedModel model, TShape shape, RowTables tables) : Scorer
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
{
    private readonly DualWeights _dual = model.Dual!;
    private readonly RowPass _exact = tables.Exact.CreatePass();
    private readonly RowPass? _quick = tables.Quick?.CreatePass();
    private readonly KernelScale? _quickScale = tables.Quick?.ScaleFor(model);
    private readonly int[] _allRows = [.. Enumerable.Range(0, model.Dual!.Vectors.Count)];
    private readonly double[] _values = new double[Room(model)];
    private readonly double[] _arguments = new double[Room(model)];
    private readonly double[] _parts = new double[tables.Quick is null ? 0 : EnclosureParts.AtPoint * Room(model)];
    private RoundingTerms _rounding;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SetPoint(ReadOnlySpan<double> point)
    {
        if (_quick is null)
        {
            Compute(point, _allRows, _values);
            return;
        }

        Arguments(_quick, point, _allRows, _arguments);
        _rounding = new RoundingTerms(_quickScale!, point, []);
        EnclosureParts.WriteAtPoint<TKernel, FourLanes>(
            TKernel.Of(shape),
            _rounding,
            _allRows.Length,
            ref _arguments[0],
            ref _parts[0],
            _values.Length
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Estimate Estimate(int score, ReadOnlySpan<double> point)
    {
        if (_quick is null)
        {
            return Bounds.Estimate.Unknown;
        }

        ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(score);
        ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(score),
            middles = _parts,
            radii = _parts.AsSpan(EnclosureParts.Radius * _values.Length);
        FormSum<OneLane> sum = default;
        for (int i = 0; i < rows.Length; i++)
        {
            sum.Add(new(weights[i]), new(new(middles[rows[i]]), default, new(radii[rows[i]])));
        }

        return
            _rounding.Around(sum, 0, new(_dual.Biases[score], Math.Abs(_dual.Biases[score])))
                is (double centre, <= Rounding.WidestRadius and double radius)
            && double.IsFinite(centre)
            ? new(centre, radius)
            : Bounds.Estimate.Unknown;
    }

    public override double Score(int score, ReadOnlySpan<double> point)
    {
        ReadOnlySpan<int> rows = _quick is null ? [] : _dual.Coefficients.ColumnsOf(score);
        if (!rows.IsEmpty)
        {
            Compute(point, rows, _arguments);
        }

        for (int i = 0; i < rows.Length; i++)
        {
            _values[rows[i]] = _arguments[i];
        }

        return Sum(score);
    }

    public override void Scores(ReadOnlySpan<double> point, Span<double> scores)
    {
        Compute(point, _allRows, _values);
        for (int score = 0; score < scores.Length; score++)
        {
            scores[score] = Sum(score);
        }
    }

    private static int Room(PreparedModel model) => model.Dual!.Vectors.Count + FourLanes.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Arguments(RowPass pass, ReadOnlySpan<double> point, ReadOnlySpan<int> rows, double[] arguments)
    {
        // The lanes past the last row are never used, but left to themselves they could decay into slow subnormals.
        FourLanes.Store(default, ref arguments[rows.Length & -FourLanes.Count], 0);
        pass.SetPoint(point);
        if (TKernel.IsRadial)
        {
            pass.Distances(rows, arguments);
        }
        else
        {
            pass.Dots(rows, arguments);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(ReadOnlySpan<double> point, ReadOnlySpan<int> rows, double[] values)
    {
        Arguments(_exact, point, rows, values);
        TKernel kernel = TKernel.Of(shape);
        for (int i = 0; i < rows.Length; i += FourLanes.Count)
        {
            FourLanes.Store(kernel.Value(FourLanes.Load(ref values[i], 0)), ref values[i], 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum(int score)
    {
        ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(score);
        ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(score),
            values = _values;
        double even = 0,
            odd = 0;
        int i = 0;
        for (; i < rows.Length - 1; i += 2)
        {
            even += weights[i] * values[rows[i]];
            odd += weights[i + 1] * values[rows[i + 1]];
        }

        return (i < rows.Length ? even + (weights[i] * values[rows[i]]) : even) + odd + _dual.Biases[score];
    }
}
