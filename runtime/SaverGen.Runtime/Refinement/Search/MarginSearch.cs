using SaverGen.Refinement.Proofs;
using SaverGen.Regions;
using SaverGen.Tables;
using SaverGen.Voting;

namespace SaverGen.Refinement.Search;

/// <summary>
/// Looks for the best bound of each order on one margin, and for the margin's own minimum. Every bound that it
/// returns comes from <see cref="Envelope"/>.
/// </summary>
internal sealed class MarginSearch
{
    private const int FirstOrderSteps = 40;
    private const int DescentSteps = 60;
    private const int MostFactorisations = 5;

    // A term whose slack is below this share of the average one keeps a line, and stays out of the matrix.
    private const double NegligibleSlack = 0.01;

    private static readonly int[] SecondOrderRounds = [25, 75, 300];

    private readonly RidgeSum _sum;
    private readonly Envelope _envelope;
    private readonly Relaxation _relaxation;
    private readonly RowPass _pass;
    private readonly WorkBudget _budget;
    private readonly double[] _centre;

    public MarginSearch(RidgeSum sum, RowPass pass, WorkBudget budget)
    {
        (_sum, _pass, _budget) = (sum, pass, budget);
        _envelope = new Envelope(sum, budget);
        _relaxation = new Relaxation(sum, pass, budget);
        _centre = new double[sum.Pivot.Length];
    }

    /// <summary>The noise at which the last search ended.</summary>
    public ReadOnlySpan<double> Point => _relaxation.Mean;

    /// <summary>Bounds that cannot beat this are not pursued. It is zero, except to measure how good the bounds can get.</summary>
    public double Threshold { get; init; }

    public void Set(Margin margin, Box box)
    {
        double entries = _sum.Vectors.EntriesPerVector;
        _sum.Set(margin, box);
        _budget.Charge(WorkBudget.PerScalar * ((_sum.Count * ((3 * entries) + 30)) + (10.0 * _centre.Length)));
        if (_sum.IsRadial)
        {
            Pivots.Choose(_sum, _pass);
            _sum.SetPivot();
        }
    }

    /// <summary>A proven lower bound on the margin, from lines.</summary>
    public double FirstOrder()
    {
        double best = double.NegativeInfinity,
            tried = Threshold;
        _relaxation.Start(Order.First, _centre);
        for (int step = 0; step < FirstOrderSteps && best <= 0 && IsPromising(); step++)
        {
            if (_relaxation.Promise > tried)
            {
                tried = _relaxation.Promise + (0.3 * (_relaxation.Value - _relaxation.Promise));
                best = Math.Max(best, _envelope.FirstOrder(_relaxation.BestFit().Slopes));
            }

            if (_relaxation.IsStuck)
            {
                break;
            }

            _relaxation.Step();
        }

        return best;
    }

    /// <summary>A proven lower bound on the margin, from parabolas.</summary>
    public double SecondOrder()
    {
        double best = double.NegativeInfinity;
        int free = _centre.Length - _sum.Box.Radius.AsSpan().Count(0);
        if (free > QuadraticForm.MostFeatures)
        {
            return best;
        }

        _relaxation.Start(Order.Second, _centre, Math.Min(Relaxation.HighestRank, 1 + (int)Math.Sqrt(2 * free)));
        foreach (int steps in SecondOrderRounds)
        {
            double before = _relaxation.Value;
            for (int step = 0; step < steps && IsPromising() && !_relaxation.IsStuck; step++)
            {
                _relaxation.Step();
            }

            bool isFirstOrMoved = steps == SecondOrderRounds[0] || _relaxation.Value < before;
            if (best > 0 || !isFirstOrMoved || !IsPromising() || !_budget.CanAfford(QuadraticForm.Cost(free, _sum.Count)))
            {
                break;
            }

            if ((best = Math.Max(best, Certify(free))) > 0)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>Descends on the margin itself. Its value at <see cref="Point"/> has the sign of the result.</summary>
    public double Minimise(ReadOnlySpan<double> start)
    {
        _relaxation.Start(Order.Exact, start.IsEmpty ? _centre : start);
        double earlier = _relaxation.Value;
        for (int step = 1; step <= DescentSteps && !_relaxation.IsStuck && !_budget.IsSpent; step++)
        {
            _relaxation.Step();

            // Stop when the pace of the last few steps could not change the sign, or adds little to a negative value.
            if (step % 6 == 0)
            {
                if (earlier - _relaxation.Value < 0.05 * Math.Abs(_relaxation.Value))
                {
                    break;
                }

                earlier = _relaxation.Value;
            }
        }

        return _relaxation.Value;
    }

    /// <summary>Starting points for <see cref="Minimise"/>, from where the last search ended.</summary>
    public double[][] Draws(int count) => [.. Enumerable.Range(1, count).Select(_relaxation.Draw)];

    /// <summary>Adds each feature's share of the terms' slack, which is what splitting on it would reduce.</summary>
    public void AddSlack(Span<double> slack)
    {
        _budget.Charge(WorkBudget.PerScalar * (_centre.Length + (_sum.Count * _sum.Vectors.EntriesPerVector)));
        double[] slacks = _relaxation.Terms.Slacks,
            pivot = _sum.Pivot,
            radius = _sum.Box.Radius;
        double total = 0,
            ofBias = _sum.IsRadial ? slacks[_sum.Count] / _sum.Reaches[_sum.Count] : 0;
        for (int i = 0; i < _sum.Count; i++)
        {
            double perReach = Math.Abs(_sum.Scale) * slacks[i] / _sum.Reaches[i];
            ReadOnlySpan<int> columns = _sum.Vectors.Matrix.ColumnsOf(_sum.Rows[i]);
            ReadOnlySpan<double> values = _sum.Vectors.Matrix.ValuesOf(_sum.Rows[i]);
            total += perReach;
            for (int entry = 0; entry < columns.Length; entry++)
            {
                int j = columns[entry];
                slack[j] += perReach * (Math.Abs(values[entry] - pivot[j]) - Math.Abs(pivot[j])) * radius[j];
            }
        }

        for (int j = 0; j < slack.Length; j++)
        {
            slack[j] +=
                (total * Math.Abs(pivot[j]) * radius[j])
                + (ofBias * Math.Abs(_sum.Tilts[j]))
                + (Math.Abs(_sum.Weights[_sum.Count]) * _sum.Squares[j]);
        }
    }

    private bool IsPromising() => _relaxation.Value > Threshold && !_budget.IsSpent;

    private double Certify(int free)
    {
        TermFit fit = _relaxation.BestFit();
        double[] stationary = _relaxation.Multipliers(),
            slopes = [.. fit.Slopes],
            bends = [.. fit.Bends];
        double negligible = NegligibleSlack * Math.Abs(_relaxation.Value) / _sum.Terms;
        for (int i = 0; i < _sum.Terms; i++)
        {
            if (Math.Abs(bends[i]) * _sum.Reaches[i] * _sum.Reaches[i] < negligible)
            {
                bends[i] = 0;
            }
        }

        _envelope.SetParabolas(slopes, bends);

        // The multipliers are not quite optimal, so they need a shift. Too little fails, and too much costs bound.
        double average = (stationary.Sum() / Math.Max(free, 1)) + 1e-300;
        double best = double.NegativeInfinity,
            tooLittle = 0,
            tooMuch = double.PositiveInfinity,
            shift = Math.Abs(_relaxation.Value) / Math.Max(free, 1);
        for (int attempt = 0; attempt < MostFactorisations && best <= 0 && !_budget.IsSpent; attempt++)
        {
            double? bound = _envelope.SecondOrder([
                .. stationary.Select(multiplier => multiplier + (shift * (0.1 + (0.6 * Math.Sqrt(multiplier / average))))),
            ]);
            (tooLittle, tooMuch) = bound is null ? (shift, tooMuch) : (tooLittle, shift);
            best = Math.Max(best, bound ?? best);
            shift =
                double.IsInfinity(tooMuch) ? 4 * shift
                : tooLittle == 0 ? shift / 4
                : Math.Sqrt(tooLittle) * Math.Sqrt(tooMuch);
        }

        return best;
    }
}
