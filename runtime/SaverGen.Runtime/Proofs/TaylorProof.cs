using SaverGen.Engines.Taylor;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>What one order of expansion showed of a goal.</summary>
internal enum TaylorResult
{
    /// <summary>The goal holds throughout.</summary>
    Proved,

    /// <summary>It seems to fail at the low point, so no order can prove it.</summary>
    Fails,

    /// <summary>The low point is too near zero for this order's remainder.</summary>
    TooClose,

    /// <summary>The polynomial itself took too long to bound.</summary>
    TooHard,
}

/// <summary>
/// Proves a goal throughout a region by branch and bound on its Taylor polynomial, which does not
/// touch the support vectors again. Where that fails it leaves the lowest point that it met, as a guess at a counterexample.
/// </summary>
internal sealed class TaylorProof(TaylorTables tables, WorkBudget budget)
{
    private const int MostDepth = 64;

    // Branching may take this many times the work of the expansion, or this much, before splitting the region is the better buy.
    private const double WorkPerExpansion = 20;
    private const double LeastWork = 2e7;

    // A step on a polynomial looks up an index, so it costs two scalar ones. A cube also takes a few for each variable.
    private const int PerStep = 2 * WorkBudget.PerScalar;
    private const int StepsPerVariable = 8;

    // Once a proof is out of reach, the low point is wanted only to this share of the remainder.
    private const double LowPointTolerance = 0.25;

    private readonly Expander _expander = tables.CreateExpander(budget);
    private readonly int _variables = TaylorTables.MostVariables(tables.Model.Header);
    private readonly List<CubePolynomial> _halves = [];
    private readonly double[] _point = new double[TaylorTables.MostVariables(tables.Model.Header)];
    private readonly double[] _lowPoint = new double[FeatureRegion.SymbolCount(tables.Model.Header)];
    private double _lowest;
    private double _workLeft;

    /// <summary>The noise at which the polynomial was lowest.</summary>
    public ReadOnlySpan<double> LowPoint => _lowPoint;

    private TaylorModel TaylorModel => _expander.TaylorModel;

    /// <summary>
    /// The orders that <see cref="Try"/> takes for a region, with at most this many coefficients. There may be none.
    /// </summary>
    public (int Lowest, int Highest) Orders(FeatureRegion region, int mostMonomials)
    {
        _expander.SetRegion(region);
        return (_expander.LowestOrder, _expander.HighestOrder(Math.Min(mostMonomials, TaylorTables.MostMonomials)));
    }

    public TaylorResult Try(Goal goal, int order, FeatureRegion region)
    {
        (int lowest, int highest) = Orders(region, TaylorTables.MostMonomials);
        ArgumentOutOfRangeException.ThrowIfLessThan(order, lowest);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, highest);
        double cost = _expander.Cost(goal, order);
        budget.Charge(cost);
        _expander.Expand(goal, order);
        (_lowest, _workLeft) = (double.PositiveInfinity, Math.Max(WorkPerExpansion * cost, LeastWork));
        Array.Clear(_lowPoint);
        if (!(TaylorModel.Below + TaylorModel.Above <= Rounding.WidestRadius))
        {
            return TaylorResult.TooHard;
        }

        return IsAboveRemainder(TaylorModel.Polynomial, 0) ? TaylorResult.Proved
            : _lowest < -TaylorModel.Above ? TaylorResult.Fails
            : _lowest <= TaylorModel.Below ? TaylorResult.TooClose
            : TaylorResult.TooHard;
    }

    /// <summary>
    /// Whether the polynomial is proved to exceed the remainder throughout its cube, which holds when it does in both halves.
    /// </summary>
    private bool IsAboveRemainder(CubePolynomial polynomial, int depth)
    {
        double least = polynomial.Least();
        bool isAbove = least > TaylorModel.Below && least <= Rounding.WidestRadius;
        if (!isAbove)
        {
            Visit(polynomial);
        }

        double work = PerStep * (polynomial.Work + (StepsPerVariable * _variables));
        budget.Charge(work);
        _workLeft -= work;
        bool couldBeLower =
            _lowest > TaylorModel.Below || least < _lowest - (LowPointTolerance * (TaylorModel.Below + TaylorModel.Above));
        if (isAbove || !couldBeLower || polynomial.Variables == 0 || depth == MostDepth)
        {
            return isAbove;
        }

        if (depth == _halves.Count)
        {
            _halves.Add(new CubePolynomial(_variables));
        }

        (int variable, bool upperFirst) = polynomial.MostCurved();
        bool proved = true;
        foreach (bool isUpper in (ReadOnlySpan<bool>)[upperFirst, !upperFirst])
        {
            if (_lowest < -TaylorModel.Above || _workLeft <= 0 || budget.IsSpent)
            {
                return false;
            }

            _halves[depth].CopyFrom(polynomial);
            _halves[depth].Halve(variable, isUpper);
            proved &= IsAboveRemainder(_halves[depth], depth + 1);
        }

        return proved;
    }

    private void Visit(CubePolynomial polynomial)
    {
        double value = polynomial.LowPoint(_point);
        for (int variable = 0; value < _lowest && variable < _expander.Moving.Length; variable++)
        {
            _lowPoint[_expander.Moving[variable]] = _point[variable];
        }

        _lowest = value < _lowest ? value : _lowest;
    }
}
