using SaverGen.Engines.Taylor;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>What one order of expansion showed of a duel.</summary>
internal enum TaylorResult
{
    /// <summary>The duel is won throughout, and is recorded.</summary>
    Won,

    /// <summary>It seems to be lost at the low point, so no order can prove it.</summary>
    Lost,

    /// <summary>The low point is too near zero for this order's remainder.</summary>
    TooClose,

    /// <summary>The polynomial itself took too long to bound.</summary>
    TooHard,
}

/// <summary>
/// Proves that one label beats another throughout a box by branch and bound on the margin's Taylor polynomial, which does not
/// touch the support vectors again. Where that fails it leaves the lowest point that it met, as a guess at a counterexample.
/// </summary>
internal sealed class TaylorProof(Expansions expansions, WorkBudget budget)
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

    private readonly Expander _expander = expansions.CreateExpander(budget);
    private readonly int _variables = Expansions.MostVariables(expansions.Model.Header);
    private readonly List<CubePolynomial> _halves = [];
    private readonly double[] _point = new double[Expansions.MostVariables(expansions.Model.Header)];
    private readonly double[] _lowPoint = new double[Box.SymbolCount(expansions.Model.Header)];
    private double _lowest;
    private double _workLeft;

    /// <summary>The noise at which the polynomial was lowest.</summary>
    public ReadOnlySpan<double> LowPoint => _lowPoint;

    private Expansion Expansion => _expander.Expansion;

    /// <summary>The orders that <see cref="Try"/> takes for a box, with at most this many coefficients. There may be none.</summary>
    public (int Lowest, int Highest) Orders(Box box, int mostMonomials)
    {
        _expander.SetBox(box);
        return (_expander.LowestOrder, _expander.HighestOrder(Math.Min(mostMonomials, Expansions.MostMonomials)));
    }

    public TaylorResult Try(int winner, int loser, int order, Box box, MutableTally tally)
    {
        (int lowest, int highest) = Orders(box, Expansions.MostMonomials);
        ArgumentOutOfRangeException.ThrowIfLessThan(order, lowest);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, highest);
        Margin margin = tally.Pairing.MarginOf(winner, loser);
        double cost = _expander.Cost(margin, order);
        budget.Charge(cost);
        _expander.Expand(margin, order);
        (_lowest, _workLeft) = (double.PositiveInfinity, Math.Max(WorkPerExpansion * cost, LeastWork));
        Array.Clear(_lowPoint);
        if (!(Expansion.Below + Expansion.Above <= Rounding.WidestRadius))
        {
            return TaylorResult.TooHard;
        }

        if (IsAboveRemainder(Expansion.Polynomial, 0))
        {
            if (tally.IsOpen(winner, loser))
            {
                tally.Record(winner, loser);
            }

            return TaylorResult.Won;
        }

        return _lowest < -Expansion.Above ? TaylorResult.Lost
            : _lowest <= Expansion.Below ? TaylorResult.TooClose
            : TaylorResult.TooHard;
    }

    /// <summary>
    /// Whether the polynomial is proved to exceed the remainder throughout its cube, which holds when it does in both halves.
    /// </summary>
    private bool IsAboveRemainder(CubePolynomial polynomial, int depth)
    {
        double least = polynomial.Least();
        bool isAbove = least > Expansion.Below && least <= Rounding.WidestRadius;
        if (!isAbove)
        {
            Visit(polynomial);
        }

        double work = PerStep * (polynomial.Work + (StepsPerVariable * _variables));
        budget.Charge(work);
        _workLeft -= work;
        bool couldBeLower = _lowest > Expansion.Below || least < _lowest - (LowPointTolerance * (Expansion.Below + Expansion.Above));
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
            if (_lowest < -Expansion.Above || _workLeft <= 0 || budget.IsSpent)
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
