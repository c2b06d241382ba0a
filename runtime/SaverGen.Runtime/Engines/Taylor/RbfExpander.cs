using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Taylor;

/// <summary>
/// Expands an RBF margin times <c>exp(gamma |d|^2)</c>. What the moments do not account for of the margin's norm bounds the
/// remainder, so the support vectors' terms are allowed to cancel. See docs/soundness.md, "RBF expansions".
/// </summary>
internal sealed class RbfExpander(Expansions shared, Moments moments, WorkBudget budget) : Expander(shared)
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
        while (Width <= WidestBox && order < Expansions.HighestOrder && Monomials.Count(Moving.Length, order + 1) <= mostMonomials)
        {
            order++;
        }

        return order;
    }

    public override double Cost(Margin margin, int order) =>
        Moments.Cost(TermCount(margin), (3 * _features) + PerKernel + MixingWork, Moving.Length, order);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(Margin margin, int order)
    {
        MonomialTable table = Shared.TableFor(Moving.Length, order);
        Span<double> coefficients = Expansion.Polynomial.Fill(table, Moving.Length);
        double unit = Math.Sqrt(2 * _gamma),
            explained = 0;
        moments.Compute(margin, Box, Moving, unit, order, coefficients);
        for (int monomial = 0; monomial < coefficients.Length; monomial++)
        {
            double moment = coefficients[monomial];
            coefficients[monomial] = moment * table.InverseFactorials[monomial];

            // A zonotope's moments are not at right angles, so only the first counts towards the norm.
            explained += monomial == 0 || Box.Zonotope is null ? moment * coefficients[monomial] : 0;
        }

        ScaleToCube(coefficients, table, unit);

        double share =
            (8 * Rounding.Elementary)
            + Rounding.OfSums(Shared.LongestMargin + coefficients.Length + (8.0 * order))
            + (ExponentErrors * Rounding.OfSums(_features));
        double weight = Sum(Shared.TotalWeights, margin) + WeightFloor,
            norm = Sum(Norms(), margin) * (1 + share),
            known = Math.Max((Math.Sqrt(explained) * (1 - share)) - (share * weight), 0);
        Unexplained = Math.Sqrt((norm - known) * (norm + known));

        // With Q = gamma |d|^2, exp(Q) lies between 1 and its chord 1 + slope * Q, and at most gap under that chord.
        double most = 0.5 * Width,
            slope = 1 + (0.5 * most) + (0.25 * most * most),
            growth = 1 + (slope * most),
            gap = 0.5 * (slope - 1) * (slope - 1),
            bias = Bias(margin.Plus) - Bias(margin.Minus);
        coefficients[0] += bias;
        if (order > 1)
        {
            AddExponent(coefficients, table, bias * slope);
        }

        double biasError = order > 1 ? -bias * gap : bias * slope * most,
            rounding = 4 * share * (weight + Math.Abs(Bias(margin.Plus)) + Math.Abs(Bias(margin.Minus))) * GrowthOfSizes(),
            ofOthers = norm * Math.Sqrt(2 * _gamma * SquaredRadius.Others),
            error = (Unexplained * Tail(order)) + ((rounding + ofOthers) * growth);
        Expansion.Polynomial.Seal();
        error = rounding <= Rounding.WidestRadius * Rounding.Unit ? error : double.PositiveInfinity;
        (Expansion.Below, Expansion.Above) = (error + Math.Max(-biasError, 0), error + Math.Max(biasError, 0));
        Expansion.Shrinkage = (1 - share) / growth;
        Expansion.BestRemainder = Unexplained * Tail(HighestOrder(Expansions.MostQuickMonomials));
    }

    private static double Sum(double[] values, Margin margin) =>
        (margin.Plus < 0 ? 0 : values[margin.Plus]) + (margin.Minus < 0 ? 0 : values[margin.Minus]);

    private double[] Norms()
    {
        _norms = _norms?.Budget == budget.Whole ? _norms : (budget.Whole, Shared.Norms.For(budget));
        if (_norms.Value.Cached.AreCoarse)
        {
            budget.NoteShortfall();
        }

        return _norms.Value.Cached.Norms;
    }

    /// <summary>A zonotope's sums are rounded in proportion to their sizes over its whole box.</summary>
    private double GrowthOfSizes() =>
        Box.Zonotope is not { } zonotope ? 1
        : _gamma * zonotope.SquaredRadius is <= Elementary.LargestExponent and double most ? 2 * new Interval(most).Exp().Upper
        : double.PositiveInfinity;

    /// <summary>Adds a multiple of Q.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddExponent(Span<double> coefficients, MonomialTable table, double factor)
    {
        ReadOnlySpan<int> moving = Moving;
        for (int b = 0; b < moving.Length; b++)
        {
            if (Box.Zonotope is not { } zonotope)
            {
                coefficients[table.Product(b + 1, b + 1)] += factor * (_gamma * (Box.Radius[moving[b]] * Box.Radius[moving[b]]));
                continue;
            }

            for (int a = 0; a <= b; a++)
            {
                double product = zonotope.SlopeIn(moving[a], zonotope.SlopesOf(moving[b])) * zonotope.Reaches[moving[b]];
                coefficients[table.Product(a + 1, b + 1)] += factor * (_gamma * (a == b ? product : 2 * product));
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
