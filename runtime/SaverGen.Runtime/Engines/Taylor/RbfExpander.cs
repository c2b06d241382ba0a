using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Taylor;

/// <summary>
/// Expands an RBF goal times <c>exp(gamma |d|^2)</c>. What the moments do not account for of the goal's norm bounds the
/// remainder, so the support vectors' terms are allowed to cancel. See docs/derivations.md, "RBF expansions".
/// </summary>
internal sealed class RbfExpander(TaylorTables shared, Moments moments, WorkBudget budget) : Expander(shared)
{
    // Past this 2 gamma |r|^2 the series converges too slowly to be of use, and the bounds on exp below no longer hold.
    private const double WidestBox = 2;

    // Twice the largest exponent of a kernel that is not flushed to zero, and some more. A kernel's error grows with its exponent.
    private const double ExponentErrors = 2048;

    // Raises a sum of weights so that the unit times it exceeds all underflow.
    private const double WeightFloor = 1e-100;

    // What evaluating a kernel costs beside its features.
    private const int PerKernel = 30;

    private readonly double _gamma = shared.Model.Header.Kernel.Gamma;
    private readonly int _features = shared.Model.Header.FeatureCount;
    private (long Budget, (double[] Norms, bool AreCoarse) Cached)? _norms;

    public override int LowestOrder => 1;

    /// <summary>An upper bound on the norm of all the orders above the last expansion's.</summary>
    public double Unexplained { get; private set; }

    private double Width => 2 * _gamma * SquaredRadius.Moving;

    protected override int HighestThatFits(int mostMonomials)
    {
        int order = 0;
        while (Width <= WidestBox && order < TaylorTables.HighestOrder && Monomials.Count(Moving.Length, order + 1) <= mostMonomials)
        {
            order++;
        }

        return order;
    }

    public override double Cost(Goal goal, int order) =>
        Moments.Cost(TermCount(goal), (3 * _features) + PerKernel + MixingWork, Moving.Length, order);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(Goal goal, int order)
    {
        MonomialTable table = Shared.TableFor(Moving.Length, order);
        Span<double> coefficients = TaylorModel.Polynomial.Fill(table, Moving.Length);
        double unit = Math.Sqrt(2 * _gamma),
            explained = 0;
        moments.Compute(goal, Region, Moving, unit, order, coefficients);
        for (int monomial = 0; monomial < coefficients.Length; monomial++)
        {
            double moment = coefficients[monomial];
            coefficients[monomial] = moment * table.InverseFactorials[monomial];

            // Where the region is not aligned the moments are not at right angles, so only the first counts towards the norm.
            explained += monomial == 0 || Region.IsAligned ? moment * coefficients[monomial] : 0;
        }

        ScaleToCube(coefficients, table, unit);

        double share =
            (8 * Rounding.Elementary)
            + Rounding.OfSums(Shared.LongestGoal + coefficients.Length + (8.0 * order))
            + (ExponentErrors * Rounding.OfSums(_features));
        double weight = goal.Total(Shared.TotalWeights) + /* term: rbf-floor */ WeightFloor,
            norm = goal.Total(Norms()) * (1 + share),
            known = Math.Max((Math.Sqrt(explained) * (1 - share)) - /* term: rbf-explained */ (share * weight), 0);
        Unexplained = Math.Sqrt((norm - known) * (norm + known));

        // With Q = gamma |d|^2, exp(Q) lies between 1 and its chord 1 + slope * Q, and at most gap under that chord.
        double most = 0.5 * Width,
            slope = 1 + (0.5 * most) + (0.25 * most * most),
            growth = 1 + (slope * most),
            gap = 0.5 * (slope - 1) * (slope - 1);
        (double bias, double biasSize) = goal.BiasFrom(Shared.Model.Dual!.Biases);
        coefficients[0] += bias;
        if (order > 1)
        {
            AddExponent(coefficients, table, bias * slope);
        }

        double biasError = order > 1 ? /* term: rbf-bias-gap */ (-bias * gap) : /* term: rbf-bias-first-order */ (bias * slope * most),
            rounding = 4 * share * (/* term: rbf-terms */ weight + /* term: rbf-bias */ biasSize) * GrowthOfSizes(),
            ofOthers = norm * Math.Sqrt(2 * _gamma * SquaredRadius.Others),
            error =
                /* term: rbf-remainder */ (Unexplained * Tail(order)) + ((rounding + /* term: rbf-no-variable */ ofOthers) * growth);
        TaylorModel.Polynomial.Seal();
        error = rounding <= Rounding.WidestRadius * Rounding.Unit ? error : double.PositiveInfinity;
        (TaylorModel.Below, TaylorModel.Above) = (error + Math.Max(-biasError, 0), error + Math.Max(biasError, 0));
        TaylorModel.Shrinkage = /* term: rbf-shared-factor */ ((1 - share) / growth);
        TaylorModel.BestRemainder = Unexplained * Tail(HighestOrder(TaylorTables.MostQuickMonomials));
    }

    private double[] Norms()
    {
        _norms = _norms?.Budget == budget.Whole ? _norms : (budget.Whole, Shared.Norms.For(budget));
        if (_norms.Value.Cached.AreCoarse)
        {
            budget.NoteShortfall();
        }

        return _norms.Value.Cached.Norms;
    }

    /// <summary>Where the region is not aligned, its sums are rounded in proportion to their sizes over its whole box.</summary>
    private double GrowthOfSizes() =>
        Region.IsAligned ? 1
        : _gamma * Spans.Dot(Region.Radius, Region.Radius) is <= Elementary.LargestExponent and double most
            ? 2 * new Interval(most).Exp().Upper
        : double.PositiveInfinity;

    /// <summary>Adds a multiple of Q.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddExponent(Span<double> coefficients, MonomialTable table, double factor)
    {
        ReadOnlySpan<int> moving = Moving;
        for (int b = 0; b < moving.Length; b++)
        {
            for (int a = Region.IsAligned ? b : 0; a <= b; a++)
            {
                double overlap = Region.Overlap(moving[a], moving[b]);
                coefficients[table.Product(a + 1, b + 1)] += factor * (_gamma * (a == b ? overlap : 2 * overlap));
            }
        }
    }

    /// <summary><c>sqrt(sum_{j &gt; order} q^j / j!)</c>, whose terms fall faster than a geometric series.</summary>
    private double Tail(int order)
    {
        double width = Width,
            first = 1;
        for (int j = 1; j <= order + 1; j++)
        {
            first *= width / j;
        }

        return Math.Sqrt(first / (1 - (width / (order + 2))));
    }
}
