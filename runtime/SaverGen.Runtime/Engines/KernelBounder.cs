using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Engines.Tables;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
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

    // The parts of the enclosures that are being made, in the order of the list of rows.
    private readonly (double[] Middles, double[] Radii, double[] Values, double[] Slopes, double[] Errors, double[] Swings) _parts;
    private Box? _box;
    private Tolerance _tolerance;
    private Method _method;
    private bool _signsOnly;
    private int _termCount;

    public KernelBounder(PreparedModel model, TShape shape, RowTable table)
    {
        _shape = shape;
        _dual = model.Dual!;
        _pass = table.CreatePass();
        _scale = table.ScaleFor(model);
        _isEnclosed = new bool[_dual.Vectors.Count];
        _enclosures = new Enclosure[_dual.Vectors.Count];
        int room = _scale.Terms + Vector512<double>.Count;
        _rows = new int[room];
        (_arguments, _reaches, _nearest, _factors) = (new double[room], new double[room], new double[room], new double[room]);
        _parts = (new double[room], new double[room], new double[room], new double[room], new double[room], new double[room]);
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
        MarginSums sums = default;
        _termCount = 0;
        sums.PlusBias = Add(margin.Plus, 1, ref sums);
        sums.MinusBias = Add(margin.Minus, -1, ref sums);
        MarginBound bound = new(sums, _tolerance, _method, _signsOnly);
        if (bound.NeedsGradient)
        {
            _pass.Combine(_rows.AsSpan(0, _termCount), _factors, _gradient);
            bound.Tighten(_gradient, _tolerance, _box!);
        }

        isClose = bound.IsClose;
        return bound.Range;
    }

    /// <summary>Adds a score's terms to the sums, and returns its bias.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Add(int score, double sign, ref MarginSums total)
    {
        if (score < 0)
        {
            return 0;
        }

        ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(score);
        ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(score);
        Span<int> kept = _rows.AsSpan(_termCount);
        Span<double> factors = _factors.AsSpan(_termCount);
        Enclose(rows, kept);
        MarginSums sums = total;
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
            sums.Swing += size * kernel.Swing;
            kept[i] = rows[i];
            factors[i] = factor;
        }

        _termCount += rows.Length;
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

        if (Vector512.IsHardwareAccelerated)
        {
            EncloseRanges<WideLanes<double>>(count);
            EncloseLines<WideLanes<double>>(count);
        }
        else
        {
            EncloseRanges<PortableLanes<double>>(count);
            EncloseLines<PortableLanes<double>>(count);
        }

        (double[] middles, double[] radii, double[] values, double[] slopes, double[] errors, double[] swings) = _parts;
        for (int i = 0; i < count; i++)
        {
            _enclosures[fresh[i]] = new(middles[i], radii[i], values[i], slopes[i], errors[i], swings[i]);
        }
    }

    // Ranges and lines have a method each, because the JIT will not inline both into one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void EncloseRanges<TLanes>(int count)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        TKernel kernel = TKernel.Of(_shape);
        for (int i = 0; i < count; i += TLanes.Count)
        {
            Form<TLanes> range = kernel.Range(SumsAt<TLanes>(i), _tolerance);
            TLanes.Store(range.Value, ref _parts.Middles[0], i);
            TLanes.Store(range.Error, ref _parts.Radii[0], i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void EncloseLines<TLanes>(int count)
        where TLanes : struct, IKernelLanes<TLanes, double>
    {
        TKernel kernel = TKernel.Of(_shape);
        for (int i = 0; i < count; i += TLanes.Count)
        {
            Sums<TLanes> sums = SumsAt<TLanes>(i);
            Form<TLanes> line = kernel.Line(sums, _tolerance);
            TLanes.Store(kernel.Swing(sums, line, _tolerance), ref _parts.Swings[0], i);
            TLanes.Store(line.Value, ref _parts.Values[0], i);
            TLanes.Store(line.Slope, ref _parts.Slopes[0], i);
            TLanes.Store(line.Error, ref _parts.Errors[0], i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Sums<TLanes> SumsAt<TLanes>(int i)
        where TLanes : struct, IKernelLanes<TLanes, double> =>
        new(TLanes.Load(ref _arguments[0], i), TLanes.Load(ref _reaches[0], i), TLanes.Load(ref _nearest[0], i));

    /// <summary>A kernel's interval, <c>Middle ± Radius</c>, its line, <c>Value + Slope t ± Error</c>, and its swing.</summary>
    private readonly record struct Enclosure(double Middle, double Radius, double Value, double Slope, double Error, double Swing);
}
