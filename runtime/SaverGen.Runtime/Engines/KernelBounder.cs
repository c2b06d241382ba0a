using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Engines.Tables;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>
/// Interval and reduced affine bounds over one box, from one table. A support vector is enclosed when the first margin
/// that uses it is asked for, so a sample that is proved by its own pairs reads only part of the table.
/// </summary>
internal sealed class KernelBounder<TKernel, TShape>
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
{
    private readonly TShape _shape;
    private readonly DualWeights _dual;
    private readonly RowPass _pass;
    private readonly KernelScale _scale;
    private readonly bool[] _isEnclosed;
    private readonly Enclosure[] _enclosures;
    private readonly int[] _rows;
    private readonly double[] _arguments;
    private readonly double[] _reaches;
    private readonly double[] _nearest;
    private readonly double[] _factors;
    private readonly double[] _gradient;
    private Box? _box;
    private Tolerance _tolerance;
    private Method _method;
    private bool _signsOnly;

    public KernelBounder(PreparedModel model, TShape shape, RowTable table)
    {
        _shape = shape;
        _dual = model.Dual!;
        _pass = table.CreatePass();
        _scale = new KernelScale(model, table.Precision, table.LongestSum, table.Cancels);
        _isEnclosed = new bool[_dual.Vectors.Count];
        _enclosures = new Enclosure[_dual.Vectors.Count];
        int room = _scale.Terms + Vector256<double>.Count;
        _rows = new int[room];
        (_arguments, _reaches, _nearest, _factors) = (new double[room], new double[room], new double[room], new double[room]);
        _gradient = new double[shape.FeatureCount];
    }

    public void SetBox(Box box, Method method, bool signsOnly)
    {
        (_box, _method, _signsOnly) = (box, method, signsOnly);
        _tolerance = new Tolerance(_scale, box.Centre, box.Radius);
        _pass.SetBox(box.Centre, box.Radius);
        _isEnclosed.AsSpan().Clear();
    }

    /// <param name="margin">The margin to bound.</param>
    /// <param name="isClose">The bound holds zero, but by so little that a finer precision might exclude it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Interval Bound(Margin margin, out bool isClose)
    {
        Sums sums = default;
        double plusBias = Add(margin.Plus, 1, ref sums),
            minusBias = Add(margin.Minus, -1, ref sums);
        Interval bound = _method == Method.Raf ? Interval.Everything : _tolerance.Bound(sums.Middle, sums.Radius, plusBias, minusBias);

        // An estimate, not a bound: it only chooses whether to try again.
        double rounding = (2 * _tolerance.Absolute * sums.Sensitivity) + (2 * _tolerance.Floor);
        if (_method != Method.Interval && !(_signsOnly && bound.ExcludesZero))
        {
            // The gradient is the costly part, and is no use if the errors alone reach across zero.
            Interval atBest = _tolerance.Bound(sums.Value, sums.Error, plusBias, minusBias);
            if (!_signsOnly || atBest.Lower > -rounding || atBest.Upper < rounding || double.IsInfinity(atBest.Lower))
            {
                _pass.Combine(_rows.AsSpan(0, sums.Count), _factors, _gradient);
                double spread = _tolerance.Reach(_gradient, sums.Slope, _box!);
                bound = bound.Intersect(_tolerance.Bound(sums.Value, sums.Error + spread, plusBias, minusBias));
                rounding = double.IsFinite(spread + atBest.Lower) ? rounding : double.PositiveInfinity;
            }
        }

        isClose = !bound.ExcludesZero && !(bound.Lower < -rounding && bound.Upper > rounding);
        return bound;
    }

    /// <summary>Adds a score's terms to the sums, and returns its bias.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Add(int score, double sign, ref Sums total)
    {
        if (score < 0)
        {
            return 0;
        }

        ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(score);
        ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(score);
        Span<int> kept = _rows.AsSpan(total.Count);
        Span<double> factors = _factors.AsSpan(total.Count);
        Enclose(rows, kept);
        Sums sums = total;
        for (int i = 0; i < rows.Length; i++)
        {
            ref Enclosure kernel = ref _enclosures[rows[i]];
            double weight = sign * weights[i],
                size = Math.Abs(weight),
                factor = weight * kernel.Slope;
            sums.Middle += weight * kernel.Middle;
            sums.Radius += size * kernel.Radius;
            sums.Value += weight * kernel.Value;
            sums.Error += size * kernel.Error;
            sums.Slope += factor;
            sums.Sensitivity += Math.Abs(factor);
            kept[i] = rows[i];
            factors[i] = factor;
        }

        sums.Count += rows.Length;
        total = sums;
        return _dual.Biases[score];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Enclose(ReadOnlySpan<int> rows, Span<int> fresh)
    {
        int count = 0;
        foreach (int row in rows)
        {
            fresh[count] = row;
            count += _isEnclosed[row] ? 0 : 1;
            _isEnclosed[row] = true;
        }

        fresh = fresh[..count];
        if (TKernel.IsRadial)
        {
            _pass.Offsets(fresh, _arguments, _reaches, _nearest);
        }
        else
        {
            _pass.Spans(fresh, _arguments, _reaches);
        }

        TKernel kernel = TKernel.Of(_shape);
        Tolerance tolerance = _tolerance;
        for (int i = 0; i < count; i += Vector256<double>.Count)
        {
            FeatureSums sums = new()
            {
                Argument = Vector256.Create(_arguments, i),
                Reach = Vector256.Create(_reaches, i),
                Nearest = Vector256.Create(_nearest, i),
            };
            KernelForm range = kernel.Range(sums, tolerance),
                line = kernel.Line(sums, tolerance);
            for (int lane = 0; lane < Vector256<double>.Count && i + lane < count; lane++)
            {
                _enclosures[fresh[i + lane]] = new(
                    range.Value[lane],
                    range.Error[lane],
                    line.Value[lane],
                    line.Slope[lane],
                    line.Error[lane]
                );
            }
        }
    }

    /// <summary>A kernel's interval, <c>Middle ± Radius</c>, and its line, <c>Value + Slope t ± Error</c>.</summary>
    private readonly record struct Enclosure(double Middle, double Radius, double Value, double Slope, double Error);

    private struct Sums
    {
        public int Count;
        public double Middle,
            Radius,
            Value,
            Error,
            Slope,
            Sensitivity;
    }
}
