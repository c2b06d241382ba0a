using System.Runtime.CompilerServices;
using SaverGen.Engines.Wide;
using SaverGen.Numerics;
using SaverGen.Proofs;

namespace SaverGen.Search;

/// <summary>
/// Descends on a goal, or on the best bound of one order. Each feature's noise is relaxed to a vector in the unit ball:
/// its first entry is the noise's mean, and the others carry its covariance with the other features. For the second order
/// this is a low-rank form of the semidefinite relaxation, whose multipliers are what a proof needs.
/// </summary>
internal sealed class Relaxation(RidgeSum sum, RowPass pass, WorkBudget budget)
{
    /// <summary>The most entries in a feature's vector. Each costs two more passes over the support vectors.</summary>
    public const int HighestRank = 6;

    // Steps are in units of the cube, which is 2 wide. They grow after a success and shrink after a failure.
    private const double Momentum = 0.75;
    private const double FirstStep = 2;
    private const double LongestStep = 16;
    private const double ShortestStep = 1e-4;
    private const double StepGrowth = 1.3;
    private const double StepShrinkage = 0.35;

    // A feature whose gradient is below this share of the average one takes a shorter step than the others.
    private const double SmallGradient = 0.2;

    // The covariance that the second order starts with. With none it would sit at a saddle.
    private const double StartingSpread = 0.4;

    // The scalar steps that one entry of the vectors costs an evaluation, for each feature and for each term.
    private const double StepsPerFeature = 12;
    private const double StepsPerTerm = 8;

    private readonly int _symbols = sum.SymbolCount;
    private readonly double[] _move = new double[sum.Pivot.Length];
    private readonly double[] _spare = new double[sum.SymbolCount];
    private readonly double[] _linear = new double[sum.SymbolCount];
    private readonly double[] _quadratic = new double[sum.SymbolCount];
    private readonly double[] _lengths = new double[sum.SymbolCount];
    private readonly double[] _factors = new double[sum.Weights.Length];
    private readonly double[][] _shifts = [.. Enumerable.Range(0, HighestRank).Select(_ => new double[sum.Weights.Length])];
    private double[] _point = [],
        _previous = [],
        _trial = [],
        _gradient = [],
        _trialGradient = [];
    private RelaxationOrder _order;
    private int _rank;
    private double _step;
    private bool _termsFitBestPoint;

    public TermFit Terms { get; } = new(sum);

    /// <summary>The objective at the best point so far. No bound of this order can exceed it.</summary>
    public double Value { get; private set; }

    /// <summary>For the first order, about what the lines at the best point would prove.</summary>
    public double LinesBound { get; private set; }

    /// <summary>Each feature's mean noise at the best point.</summary>
    public ReadOnlySpan<double> Mean => _point.AsSpan(0, _symbols);

    /// <summary>Whether the steps have become too short to matter.</summary>
    public bool IsStuck => _step < ShortestStep;

    /// <summary>Starts from a point of the cube. A rank above 1 adds a small spread, always the same one.</summary>
    public void Start(RelaxationOrder order, ReadOnlySpan<double> mean, int rank = 1)
    {
        (_order, _rank, _step) = (order, rank, FirstStep);
        if (_point.Length < rank * _symbols)
        {
            (_point, _previous, _trial) = (new double[rank * _symbols], new double[rank * _symbols], new double[rank * _symbols]);
            (_gradient, _trialGradient) = (new double[rank * _symbols], new double[rank * _symbols]);
        }

        mean.CopyTo(_point);
        SeededRandom random = new(0);
        for (int at = _symbols; at < rank * _symbols; at++)
        {
            _point[at] = StartingSpread * random.Next();
        }

        Terms.Start();
        Project(_point);
        _point.CopyTo(_previous, 0);
        (Value, LinesBound) = Evaluate(_point, _gradient);
        _termsFitBestPoint = true;
    }

    /// <summary>One projected step with momentum, kept only if it lowers the objective.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step()
    {
        // Features' gradients differ by orders of magnitude, so each takes a step in proportion to its own.
        double floor = (SmallGradient * MeasureLengths(_gradient) / _symbols) + Guessing.AlmostZero;
        for (int start = 0; start < _rank * _symbols; start += _symbols)
        {
            for (int j = 0, at = start; j < _symbols; j++, at++)
            {
                _trial[at] = _point[at] + (Momentum * (_point[at] - _previous[at])) - (_step * _gradient[at] / (_lengths[j] + floor));
            }
        }

        Project(_trial);
        (double value, double linesBound) = Evaluate(_trial, _trialGradient);
        _termsFitBestPoint = value < Value;
        if (_termsFitBestPoint)
        {
            (Value, LinesBound, _step) = (value, linesBound, Math.Min(StepGrowth * _step, LongestStep));
            (_previous, _point, _trial, _gradient, _trialGradient) = (_point, _trial, _previous, _trialGradient, _gradient);
        }
        else
        {
            _point.CopyTo(_previous, 0);
            _step *= value == Value ? 0 : StepShrinkage;
        }
    }

    /// <summary>The fits at the best point.</summary>
    public TermFit BestFit()
    {
        if (!_termsFitBestPoint)
        {
            Evaluate(_point, _gradient);
            _termsFitBestPoint = true;
        }

        return Terms;
    }

    /// <summary>The multipliers that would make the best point stationary.</summary>
    public double[] Multipliers()
    {
        double[] multipliers = new double[_symbols];
        for (int at = 0; at < _rank * _symbols; at++)
        {
            multipliers[at % _symbols] -= 0.5 * _gradient[at] * _point[at];
        }

        return [.. multipliers.Select(multiplier => Math.Max(multiplier, 0))];
    }

    /// <summary>A point of the cube, drawn with the best point's mean and covariance.</summary>
    public double[] Draw(int seed)
    {
        SeededRandom random = new(seed);
        double[] point = Mean.ToArray();
        for (int k = 1; k < _rank; k++)
        {
            // Doubled, so that its variance is near that of a standard normal draw.
            double factor = 2 * random.Next();
            for (int j = 0; j < _symbols; j++)
            {
                point[j] += factor * _point[(k * _symbols) + j];
            }
        }

        return [.. point.Select(e => Math.Clamp(e, -1, 1))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Value, double LinesBound) Evaluate(double[] point, double[] gradient)
    {
        double entries = sum.Count * WorkBudget.PerRow(sum.Vectors.EntriesPerVector);
        double perRank =
            (2 * entries)
            + (3 * sum.Region.ProjectionWork)
            + (WorkBudget.PerScalar * ((StepsPerFeature * _symbols) + (StepsPerTerm * sum.Count)));
        budget.Charge((_rank * perRank) + (WorkBudget.PerCurve * sum.Terms));
        MeasureLengths(point);
        Terms.Variances.AsSpan(0, sum.Terms).Clear();
        double squaredOffset = 0;
        for (int k = 0; k < _rank; k++)
        {
            squaredOffset += FindShifts(point.AsSpan(k * _symbols, _symbols), _shifts[k]);
            for (int i = 0; k > 0 && i < sum.Terms; i++)
            {
                Terms.Variances[i] += _shifts[k][i] * _shifts[k][i];
            }
        }

        _shifts[0].AsSpan(0, sum.Terms).CopyTo(Terms.Means);
        if (sum.IsRadial && !sum.BiasIsRidge)
        {
            double squares = 0.5 * sum.Scale * squaredOffset;
            for (int j = 0; j < _symbols; j++)
            {
                squares += sum.Squares[j] * _lengths[j] * _lengths[j];
            }

            Terms.Means[sum.Count] += squares - sum.Arguments[sum.Count];
        }

        double value = sum.Constant + Terms.Fit(_order),
            linesBound = value;
        for (int k = 0; k < _rank; k++)
        {
            for (int i = 0; i < sum.Terms; i++)
            {
                _factors[i] = (k == 0 ? Terms.Slopes[i] : 0) + (2 * Terms.Bends[i] * _shifts[k][i]);
            }

            sum.Expand(pass, _factors, _move, _linear, k == 0 ? _quadratic : _spare);
            for (int j = 0, at = k * _symbols; j < _symbols; j++, at++)
            {
                gradient[at] = _linear[j] + (2 * _quadratic[j] * point[at]);
            }

            if (sum.HasSharedSquare)
            {
                sum.Region.Offset(point.AsSpan(k * _symbols, _symbols), _move);
                sum.Region.SlopesInNoise(_move, _spare);
                Spans.AddMultiple(2 * Terms.Slopes[sum.Count] * sum.Gamma, _spare, gradient.AsSpan(k * _symbols));
            }
        }

        if (sum.HasSharedSquare && _order == RelaxationOrder.First)
        {
            double curvature = Terms.Slopes[sum.Count] * sum.Gamma;
            linesBound += (Math.Min(curvature, 0) * sum.Region.LargestSquare) - (curvature * squaredOffset);
        }

        for (int j = 0; _order == RelaxationOrder.First && j < _symbols; j++)
        {
            linesBound += Separable.Least(_linear[j], _quadratic[j]) - ((_linear[j] + (_quadratic[j] * point[j])) * point[j]);
        }

        return (value, linesBound);
    }

    /// <summary>
    /// Writes the linear part of each term's <c>t</c> at this noise. Returns the squared offset, if the terms share it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FindShifts(ReadOnlySpan<double> noise, double[] shifts)
    {
        sum.Region.Offset(noise, _move);
        double pivot = Spans.Dot(sum.Pivot, _move),
            scale = sum.Scale;
        pass.SetPoint(_move);
        pass.Dots(sum.Rows, shifts);
        for (int i = 0; i < sum.Count; i++)
        {
            shifts[i] = scale * (shifts[i] - pivot);
        }

        shifts[sum.Count] = Spans.Dot(sum.Tilts, noise);
        return sum.HasSharedSquare ? Spans.Dot(_move, _move) : 0;
    }

    /// <summary>Shortens each symbol's vector until it lies in the unit ball.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(double[] point)
    {
        MeasureLengths(point);
        for (int start = 0; start < _rank * _symbols; start += _symbols)
        {
            for (int j = 0; j < _symbols; j++)
            {
                point[start + j] /= double.MaxNative(_lengths[j], 1);
            }
        }
    }

    /// <summary>Stores the length of each symbol's vector, and returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MeasureLengths(double[] vectors)
    {
        double total = 0;
        for (int j = 0; j < _symbols; j++)
        {
            double square = 0;
            for (int at = j; at < _rank * _symbols; at += _symbols)
            {
                square += vectors[at] * vectors[at];
            }

            total += _lengths[j] = _rank == 1 ? Math.Abs(vectors[j]) : Math.Sqrt(square);
        }

        return total;
    }
}
