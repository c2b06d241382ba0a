using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Engines.Tables;
using SaverGen.Kernels;
using SaverGen.Models;

namespace SaverGen.Engines;

/// <summary>Kernel values at one point, from one table, and the scores that they add up to.</summary>
internal sealed class KernelScorer<TKernel, TShape>(PreparedModel model, TShape shape, RowTable table)
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
{
    private readonly DualWeights _dual = model.Dual!;
    private readonly RowPass _pass = table.CreatePass();
    private readonly KernelScale _scale = new(model, table.Precision, table.LongestSum, table.Cancels);
    private readonly int[] _allRows = [.. Enumerable.Range(0, model.Dual!.Vectors.Count)];
    private readonly double[] _values = new double[model.Dual!.Vectors.Count + Vector256<double>.Count];
    private readonly double[] _spare = new double[model.Dual!.Vectors.Count + Vector256<double>.Count];
    private Tolerance _tolerance;

    public void ComputeAll(ReadOnlySpan<double> point)
    {
        _pass.SetPoint(point);
        Compute(_allRows, _values);
    }

    /// <summary>Computes the values that one margin needs. They have the bits that <see cref="ComputeAll"/> would give.</summary>
    public void Compute(ReadOnlySpan<double> point, Margin margin)
    {
        _pass.SetPoint(point);
        foreach (int score in (ReadOnlySpan<int>)[margin.Plus, margin.Minus])
        {
            ReadOnlySpan<int> rows = score < 0 ? [] : _dual.Coefficients.ColumnsOf(score);
            Compute(rows, _spare);
            for (int i = 0; i < rows.Length; i++)
            {
                _values[rows[i]] = _spare[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Score(int score)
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

    /// <summary>Encloses every kernel value, for <see cref="Bound"/>: a point is a box with no radius.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EncloseAll(ReadOnlySpan<double> point)
    {
        _pass.SetPoint(point);
        Arguments(_allRows, _values);
        Tolerance tolerance = _tolerance = new Tolerance(_scale, point, []);
        TKernel kernel = TKernel.Of(shape);
        for (int i = 0; i < _allRows.Length; i += Vector256<double>.Count)
        {
            Vector256<double> argument = Vector256.Create(_values, i);
            KernelForm form = kernel.Range(new FeatureSums { Argument = argument, Nearest = argument }, tolerance);
            form.Value.CopyTo(_values, i);
            form.Error.CopyTo(_spare, i);
        }
    }

    public Interval Bound(Margin margin)
    {
        (double plus, double plusError, double plusBias) = Enclosure(margin.Plus);
        (double minus, double minusError, double minusBias) = Enclosure(margin.Minus);
        return _tolerance.Bound(plus - minus, plusError + minusError, plusBias, minusBias);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Centre, double Radius, double Bias) Enclosure(int score)
    {
        if (score < 0)
        {
            return default;
        }

        ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(score);
        ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(score),
            values = _values,
            errors = _spare;
        double centre = 0,
            radius = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            centre += weights[i] * values[rows[i]];
            radius += Math.Abs(weights[i]) * errors[rows[i]];
        }

        return (centre, radius, _dual.Biases[score]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compute(ReadOnlySpan<int> rows, double[] values)
    {
        Arguments(rows, values);
        TKernel kernel = TKernel.Of(shape);
        for (int i = 0; i < rows.Length; i += Vector256<double>.Count)
        {
            kernel.Value(new FeatureSums { Argument = Vector256.Create(values, i) }).CopyTo(values, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Arguments(ReadOnlySpan<int> rows, double[] arguments)
    {
        // The lanes past the last row are never used, but left to themselves they could decay into slow subnormals.
        Vector256<double>.Zero.CopyTo(arguments, rows.Length & -Vector256<double>.Count);
        if (TKernel.IsRadial)
        {
            _pass.Distances(rows, arguments);
        }
        else
        {
            _pass.Dots(rows, arguments);
        }
    }
}
