using System.Runtime.CompilerServices;
using SaverGen.Refinement.Proofs;
using SaverGen.Tables;

namespace SaverGen.Refinement.Search;

/// <summary>
/// Descends on a margin, or on the best bound of one order. Each noise symbol is relaxed to a vector in the unit ball:
/// its first entry is the symbol's mean, and the others carry its covariance with the other symbols. For the second order
/// this is a low-rank form of the semidefinite relaxation, whose multipliers are what <see cref="Envelope"/> needs.
/// </summary>
internal sealed class Relaxation(RidgeSum sum, RowPass pass, WorkBudget budget)
{
    public const int HighestRank = 6;

    private const double Momentum = 0.75;
    private const double LongestStep = 16;

    private readonly int _features = sum.Pivot.Length;
    private readonly double[] _move = new double[sum.Pivot.Length];
    private readonly double[] _linear = new double[sum.Pivot.Length];
    private readonly double[] _quadratic = new double[sum.Pivot.Length];
    private readonly double[] _sizes = new double[sum.Pivot.Length];
    private readonly double[] _factors = new double[sum.Weights.Length];
    private readonly double[][] _images = [.. Enumerable.Range(0, HighestRank).Select(_ => new double[sum.Weights.Length])];
    private double[] _point = [],
        _previous = [],
        _trial = [],
        _gradient = [],
        _trialGradient = [];
    private Order _order;
    private int _rank;
    private double _step;
    private bool _fitIsOfPoint;

    public TermFit Terms { get; } = new(sum);

    /// <summary>The objective at the best point so far. No bound of this order can exceed it.</summary>
    public double Value { get; private set; }

    /// <summary>For the first order, about what the lines at the best point would prove.</summary>
    public double Promise { get; private set; }

    /// <summary>The noise symbols' means at the best point.</summary>
    public ReadOnlySpan<double> Mean => _point.AsSpan(0, _features);

    /// <summary>Whether the steps have become too short to matter.</summary>
    public bool IsStuck => _step < 1e-4;

    /// <summary>Starts from a point of the cube. A rank above 1 adds a small spread, always the same one.</summary>
    public void Start(Order order, ReadOnlySpan<double> mean, int rank = 1)
    {
        (_order, _rank, _step) = (order, rank, 2);
        if (_point.Length < rank * _features)
        {
            (_point, _previous, _trial) = (new double[rank * _features], new double[rank * _features], new double[rank * _features]);
            (_gradient, _trialGradient) = (new double[rank * _features], new double[rank * _features]);
        }

        mean.CopyTo(_point);
        Scatter scatter = new(0);
        for (int at = _features; at < rank * _features; at++)
        {
            _point[at] = 0.4 * scatter.Next();
        }

        if (sum.IsRadial)
        {
            sum.SetBiasTerm(asRidge: order == Order.Second);
        }

        Terms.Start();
        Project(_point);
        _point.CopyTo(_previous, 0);
        (Value, Promise) = Evaluate(_point, _gradient);
        _fitIsOfPoint = true;
    }

    /// <summary>One projected step with momentum, kept only if it lowers the objective.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step()
    {
        // Features' gradients differ by orders of magnitude, so each takes a step in proportion to its own.
        double floor = (0.2 * Lengths(_gradient) / _features) + 1e-300;
        for (int start = 0; start < _rank * _features; start += _features)
        {
            for (int j = 0, at = start; j < _features; j++, at++)
            {
                _trial[at] = _point[at] + (Momentum * (_point[at] - _previous[at])) - (_step * _gradient[at] / (_sizes[j] + floor));
            }
        }

        Project(_trial);
        (double value, double promise) = Evaluate(_trial, _trialGradient);
        _fitIsOfPoint = value < Value;
        if (_fitIsOfPoint)
        {
            (Value, Promise, _step) = (value, promise, Math.Min(1.3 * _step, LongestStep));
            (_previous, _point, _trial, _gradient, _trialGradient) = (_point, _trial, _previous, _trialGradient, _gradient);
        }
        else
        {
            _point.CopyTo(_previous, 0);
            _step *= value == Value ? 0 : 0.35;
        }
    }

    /// <summary>The fits at the best point.</summary>
    public TermFit BestFit()
    {
        if (!_fitIsOfPoint)
        {
            Evaluate(_point, _gradient);
            _fitIsOfPoint = true;
        }

        return Terms;
    }

    /// <summary>The multipliers that would make the best point stationary.</summary>
    public double[] Multipliers()
    {
        double[] multipliers = new double[_features];
        for (int at = 0; at < _rank * _features; at++)
        {
            multipliers[at % _features] -= 0.5 * _gradient[at] * _point[at];
        }

        return [.. multipliers.Select(multiplier => Math.Max(multiplier, 0))];
    }

    /// <summary>A point of the cube, drawn with the best point's mean and covariance.</summary>
    public double[] Draw(int seed)
    {
        Scatter scatter = new(seed);
        double[] point = Mean.ToArray();
        for (int k = 1; k < _rank; k++)
        {
            double factor = 2 * scatter.Next();
            for (int j = 0; j < _features; j++)
            {
                point[j] += factor * _point[(k * _features) + j];
            }
        }

        return [.. point.Select(e => Math.Clamp(e, -1, 1))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Value, double Promise) Evaluate(double[] point, double[] gradient)
    {
        double entries = sum.Count * sum.Vectors.EntriesPerVector;
        budget.Charge(
            (_rank * ((2 * entries) + (WorkBudget.PerScalar * ((12.0 * _features) + (8.0 * sum.Count)))))
                + (WorkBudget.PerCurve * sum.Terms)
        );
        Lengths(point);
        Terms.Variances.AsSpan(0, sum.Terms).Clear();
        for (int k = 0; k < _rank; k++)
        {
            Image(point.AsSpan(k * _features, _features), _images[k]);
            for (int i = 0; k > 0 && i < sum.Terms; i++)
            {
                Terms.Variances[i] += _images[k][i] * _images[k][i];
            }
        }

        _images[0].AsSpan(0, sum.Terms).CopyTo(Terms.Means);
        if (sum.IsRadial && !sum.BiasIsRidge)
        {
            double squares = 0;
            for (int j = 0; j < _features; j++)
            {
                squares += sum.Squares[j] * _sizes[j] * _sizes[j];
            }

            Terms.Means[sum.Count] += squares - sum.Arguments[sum.Count];
        }

        double value = sum.Constant + Terms.Fit(_order),
            promise = value;
        for (int k = 0; k < _rank; k++)
        {
            for (int i = 0; i < sum.Terms; i++)
            {
                _factors[i] = (k == 0 ? Terms.Slopes[i] : 0) + (2 * Terms.Bends[i] * _images[k][i]);
            }

            sum.Expand(pass, _factors, _linear, k == 0 ? _quadratic : _move);
            for (int j = 0, at = k * _features; j < _features; j++, at++)
            {
                gradient[at] = _linear[j] + (2 * _quadratic[j] * point[at]);
            }
        }

        for (int j = 0; _order == Order.First && j < _features; j++)
        {
            promise += Separable.Least(_linear[j], _quadratic[j]) - ((_linear[j] + (_quadratic[j] * point[j])) * point[j]);
        }

        return (value, promise);
    }

    /// <summary>The linear part of each term's <c>t</c> at this noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Image(ReadOnlySpan<double> noise, double[] image)
    {
        ReadOnlySpan<double> radius = sum.Box.Radius,
            pivots = sum.Pivot,
            tilts = sum.Tilts;
        double pivot = 0,
            tilt = 0,
            scale = sum.Scale;
        for (int j = 0; j < noise.Length; j++)
        {
            _move[j] = scale * radius[j] * noise[j];
            pivot += pivots[j] * _move[j];
            tilt += tilts[j] * noise[j];
        }

        pass.SetPoint(_move);
        pass.Dots(sum.Rows.AsSpan(0, sum.Count), image);
        for (int i = 0; i < sum.Count; i++)
        {
            image[i] -= pivot;
        }

        image[sum.Count] = tilt;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(double[] point)
    {
        Lengths(point);
        for (int start = 0; start < _rank * _features; start += _features)
        {
            for (int j = 0; j < _features; j++)
            {
                point[start + j] /= double.MaxNative(_sizes[j], 1);
            }
        }
    }

    /// <summary>Leaves the length of each feature's vector in the sizes, and returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Lengths(double[] vectors)
    {
        double total = 0;
        for (int j = 0; j < _features; j++)
        {
            double square = 0;
            for (int at = j; at < _rank * _features; at += _features)
            {
                square += vectors[at] * vectors[at];
            }

            total += _sizes[j] = _rank == 1 ? Math.Abs(vectors[j]) : Math.Sqrt(square);
        }

        return total;
    }
}
