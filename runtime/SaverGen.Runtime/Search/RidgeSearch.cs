using SaverGen.Engines.Wide;
using SaverGen.Numerics;
using SaverGen.Proofs;

namespace SaverGen.Search;

/// <summary>Proposes, for one goal, the lines and parabolas that should bound it best, and looks for its own minimum.</summary>
/// <param name="sum">The goal.</param>
/// <param name="pass">The search's own loops over the support vectors.</param>
/// <param name="budget">Charged for the work.</param>
internal sealed class RidgeSearch(RidgeSum sum, RowPass pass, WorkBudget budget)
{
    // The most steps of one descent, so that a goal which converges slowly leaves budget for the later stages.
    private const int FirstOrderSteps = 40;
    private const int DescentSteps = 60;

    // Checking lines is costly, so the next ones must close this share of the gap that the last ones left.
    private const double ProgressBetweenChecks = 0.3;

    // A descent stops when this many steps have lowered the goal by less than this share of its size.
    private const int StepsPerProgressCheck = 6;
    private const double LeastProgress = 0.05;

    // A term whose slack is below this share of the average one keeps a line, and stays out of the matrix.
    private const double NegligibleSlack = 0.01;

    // The steps of descent before each proposal of parabolas. The first is usually enough.
    private static readonly int[] SecondOrderRounds = [25, 75, 300];

    private readonly Relaxation _relaxation = new(sum, pass, budget);
    private readonly double[] _centre = new double[sum.SymbolCount];

    /// <summary>The noise at which the last search ended.</summary>
    public ReadOnlySpan<double> Point => _relaxation.Mean;

    /// <summary>
    /// The point to measure RBF terms from. The nearer it is to the terms that matter, the less they reach, so it is the mean of
    /// the support vectors, each weighted by its term's size at the box's centre.
    /// </summary>
    public double[] Pivot()
    {
        double[] shares = sum.Arguments[..sum.Count].ToArray(),
            pivot = new double[sum.Pivot.Length];
        double highest = shares.DefaultIfEmpty().Max(),
            total = 0;
        for (int i = 0; i < shares.Length; i++)
        {
            total += shares[i] = Math.Abs(sum.Weights[i]) * Math.Exp(shares[i] - highest);
        }

        pass.Combine(sum.Rows, Array.ConvertAll(shares, share => share / total), pivot);
        return pivot;
    }

    /// <summary>Ever better slopes for a line under each term.</summary>
    public IEnumerable<double[]> Lines()
    {
        double worthChecking = 0;
        _relaxation.Start(RelaxationOrder.First, _centre);
        for (int step = 0; step < FirstOrderSteps && IsPromising(); step++)
        {
            if (_relaxation.LinesBound > worthChecking)
            {
                worthChecking = _relaxation.LinesBound + (ProgressBetweenChecks * (_relaxation.Value - _relaxation.LinesBound));
                yield return _relaxation.BestFit().Slopes;
            }

            if (_relaxation.IsStuck)
            {
                break;
            }

            _relaxation.Step();
        }
    }

    /// <summary>Ever better parabolas under the terms, each time with the multipliers to try on them.</summary>
    public IEnumerable<(double[] Slopes, double[] Bends, MultiplierSearch Multipliers)> Parabolas()
    {
        int moving = _centre.Length - sum.Region.Widths.Count(0);
        if (moving > SecondOrderLimits.MostFeatures)
        {
            yield break;
        }

        // A semidefinite programme with m constraints has an optimum of rank about sqrt(2 m).
        _relaxation.Start(RelaxationOrder.Second, _centre, Math.Min(Relaxation.HighestRank, 1 + (int)Math.Sqrt(2 * moving)));
        foreach (int steps in SecondOrderRounds)
        {
            double before = _relaxation.Value;
            for (int step = 0; step < steps && IsPromising() && !_relaxation.IsStuck; step++)
            {
                _relaxation.Step();
            }

            bool isFirstOrMoved = steps == SecondOrderRounds[0] || _relaxation.Value < before;
            if (!isFirstOrMoved || !IsPromising() || !budget.CanAfford(SecondOrderLimits.Cost(moving, sum.Count)))
            {
                break;
            }

            TermFit fit = _relaxation.BestFit();
            double negligible = NegligibleSlack * Math.Abs(_relaxation.Value) / sum.Terms;
            double[] bends =
            [
                .. fit.Bends.Select((bend, i) => Math.Abs(bend) * sum.Reaches[i] * sum.Reaches[i] < negligible ? 0 : bend),
            ];
            yield return (fit.Slopes, bends, new MultiplierSearch(_relaxation.Multipliers(), _relaxation.Value, moving));
        }
    }

    /// <summary>Descends on the goal itself. Its value at <see cref="Point"/> has the sign of the result.</summary>
    public double Minimise(ReadOnlySpan<double> start)
    {
        _relaxation.Start(RelaxationOrder.Exact, start.IsEmpty ? _centre : start);
        double earlier = _relaxation.Value;
        for (int step = 1; step <= DescentSteps && !_relaxation.IsStuck && !budget.IsSpent; step++)
        {
            _relaxation.Step();
            if (step % StepsPerProgressCheck == 0)
            {
                if (earlier - _relaxation.Value < LeastProgress * Math.Abs(_relaxation.Value))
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

    /// <summary>Adds each symbol's share of the gap between the terms and their lines, which splitting on it would reduce.</summary>
    public void AddSlack(Span<double> slack)
    {
        if (!sum.Region.IsAligned)
        {
            // Every term leans on every column, and the widest ones do so most.
            Spans.AddMultiple(1, sum.Region.Widths, slack);
            return;
        }

        budget.Charge(WorkBudget.PerScalar * (_centre.Length + (sum.Count * sum.Vectors.EntriesPerVector)));
        ReadOnlySpan<double> slacks = _relaxation.Terms.Slacks,
            pivot = sum.Pivot,
            radius = sum.Region.Radius;
        double total = 0,
            ofBias = sum.IsRadial ? slacks[sum.Count] / sum.Reaches[sum.Count] : 0;
        for (int i = 0; i < sum.Count; i++)
        {
            double perReach = Math.Abs(sum.Scale) * slacks[i] / sum.Reaches[i];
            ReadOnlySpan<int> columns = sum.Vectors.Matrix.ColumnsOf(sum.Rows[i]);
            ReadOnlySpan<double> values = sum.Vectors.Matrix.ValuesOf(sum.Rows[i]);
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
                + (ofBias * Math.Abs(sum.Tilts[j]))
                + (Math.Abs(sum.Weights[sum.Count]) * sum.Squares[j]);
        }
    }

    private bool IsPromising() => _relaxation.Value > 0 && !budget.IsSpent;
}
