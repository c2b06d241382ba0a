using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Wide;

/// <summary>
/// Interval and reduced affine bounds from one table. A support vector is enclosed when the first goal that uses it is asked for, so
/// a sample that is proved by its own pairs reads only part of the table. A table in single precision serves only for signs, and
/// leaves a bound that comes too close to zero to the next bounder.
/// </summary>
internal sealed class WideBounder<TKernel, TShape> : Bounder
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
{
    private readonly TShape _shape;
    private readonly DualWeights _dual;
    private readonly RowPass _pass;
    private readonly KernelScale _scale;
    private readonly bool _isSingle;
    private readonly bool[] _isEnclosed;
    private readonly Enclosure[] _enclosures;
    private readonly int[] _rows;
    private readonly double[] _factors;
    private readonly double[] _gradient;

    // The sums of the rows that are being enclosed, and then the parts of their enclosures: a run of _room numbers for each.
    private readonly double[] _sums;
    private readonly double[] _parts;
    private readonly int _room;
    private RoundingTerms _rounding;
    private Goal? _summedGoal;
    private GoalSums _goalSums;
    private int _termCount;

    public WideBounder(PreparedModel model, TShape shape, RowTable table)
    {
        (_shape, _dual, _pass, _scale, _isSingle) = (
            shape,
            model.Dual!,
            table.CreatePass(),
            table.ScaleFor(model),
            table.Chunks is not null
        );
        (_isEnclosed, _enclosures) = (new bool[_dual.Vectors.Count], new Enclosure[_dual.Vectors.Count]);
        _room = _scale.Terms + Vector512<double>.Count;
        (_rows, _factors, _gradient) = (new int[_room], new double[_room], new double[shape.FeatureCount]);
        (_sums, _parts) = (new double[3 * _room], new double[EnclosureParts.OverBox * _room]);
    }

    protected override void Start(BoundRequest request)
    {
        FeatureRegion region = request.Region;
        (_rounding, _summedGoal) = (new RoundingTerms(_scale, region.Centre, region.Radius), null);
        _pass.SetBox(region.Centre, region.Radius);
        _isEnclosed.AsSpan().Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Interval Compute(Goal goal, Domain domain, BoundRequest request)
    {
        if (_isSingle && !request.SignsOnly)
        {
            return Interval.Everything;
        }

        if (goal != _summedGoal)
        {
            Sum(goal);
        }

        if (domain == Domain.Affine && request.SignsOnly && !_goalSums.MayGiveSign(_rounding))
        {
            request.Open &= ~domain;
            return Interval.Everything;
        }

        if (domain == Domain.Affine)
        {
            _pass.Combine(_rows.AsSpan(0, _termCount), _factors, _gradient);
        }

        Interval bound = domain == Domain.Affine ? _goalSums.Line(_gradient, _rounding, request.Region) : _goalSums.Range(_rounding);
        request.Open &= _isSingle && _goalSums.IsClose(bound, _rounding) ? ~Domain.None : ~domain;
        return bound;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum(Goal goal)
    {
        GoalSums sums = new() { Bias = goal.BiasFrom(_dual.Biases) };
        _termCount = 0;
        foreach ((int score, double scale) in goal.Terms)
        {
            ReadOnlySpan<int> rows = _dual.Coefficients.ColumnsOf(score);
            ReadOnlySpan<double> weights = _dual.Coefficients.ValuesOf(score);
            Span<double> factors = _factors.AsSpan(_termCount);
            Enclose(rows, _rows.AsSpan(_termCount));
            rows.CopyTo(_rows.AsSpan(_termCount));
            for (int i = 0; i < rows.Length; i++)
            {
                ref Enclosure kernel = ref _enclosures[rows[i]];
                OneLane weight = new(scale * weights[i]);
                sums.Ranges.Add(weight, new(new(kernel.Middle), default, new(kernel.Radius)));
                factors[i] = OneLane.Sum(sums.Lines.Add(weight, new(new(kernel.Value), new(kernel.Slope), new(kernel.Error))));
                sums.Swing += Math.Abs(weights[i]) * kernel.Swing;
            }

            _termCount += rows.Length;
        }

        (_goalSums, _summedGoal) = (sums, goal);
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
            _pass.Offsets(fresh, _sums, _sums.AsSpan(_room), _sums.AsSpan(2 * _room));
        }
        else
        {
            _pass.Spans(fresh, _sums, _sums.AsSpan(_room));
        }

        if (Vector512.IsHardwareAccelerated)
        {
            EnclosureParts.WriteAll<TKernel, WideLanes<double>>(
                TKernel.Of(_shape),
                _rounding,
                count,
                ref _sums[0],
                ref _parts[0],
                _room
            );
        }
        else
        {
            EnclosureParts.WriteAll<TKernel, PortableLanes<double>>(
                TKernel.Of(_shape),
                _rounding,
                count,
                ref _sums[0],
                ref _parts[0],
                _room
            );
        }

        for (int i = 0; i < count; i++)
        {
            ref double part = ref _parts[i];
            _enclosures[fresh[i]] = new(
                Unsafe.Add(ref part, EnclosureParts.Middle * _room),
                Unsafe.Add(ref part, EnclosureParts.Radius * _room),
                Unsafe.Add(ref part, EnclosureParts.Value * _room),
                Unsafe.Add(ref part, EnclosureParts.Error * _room),
                Unsafe.Add(ref part, EnclosureParts.Slope * _room),
                Unsafe.Add(ref part, EnclosureParts.Swing * _room)
            );
        }
    }

    /// <inheritdoc cref="EnclosureParts"/>
    private readonly record struct Enclosure(double Middle, double Radius, double Value, double Error, double Slope, double Swing);
}
