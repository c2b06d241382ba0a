using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Numerics;

/// <summary>
/// A polynomial whose variables each lie in [-1, 1], and a proven lower bound on it. Narrowing it to a face or a half of that cube
/// rewrites it over a new cube, and it remembers where in the first cube that lies. See docs/derivations.md, "Bounding a polynomial".
/// </summary>
/// <param name="mostVariables">The most variables that it will have.</param>
/// <param name="capacity">The most coefficients that it can take without allocating.</param>
internal sealed class CubePolynomial(int mostVariables, int capacity = 0)
{
    // For each factor of Monomials: which variable of the first cube it is, the sum of its terms' sizes times its powers, and the
    // end that it is being sent to. Factor 0 is the number 1.
    private readonly int[] _origins = new int[mostVariables + 1];
    private readonly double[] _steepest = new double[mostVariables + 1];
    private readonly double[] _ends = new double[mostVariables + 1];
    private readonly int[] _renamed = new int[mostVariables + 1];

    // For each variable of the first cube, the part of it that is left.
    private readonly double[] _centres = new double[mostVariables];
    private readonly double[] _halfWidths = new double[mostVariables];
    private double[] _coefficients = new double[capacity];
    private MonomialTable _table = null!;
    private double _size;
    private double _roundings;

    public int Variables { get; private set; }

    public int Count { get; private set; }

    /// <summary>The steps of scalar loops since it was filled or copied.</summary>
    public double Work { get; private set; }

    public ReadOnlySpan<double> Coefficients => _coefficients.AsSpan(0, Count);

    /// <summary>The value at the centre of the current cube.</summary>
    public double AtCentre => _coefficients[0];

    /// <summary>An upper bound that takes no work.</summary>
    public double CrudeGreatest { get; private set; }

    /// <summary>Gives the coefficients to write, in the table's order. <see cref="Seal"/> must follow.</summary>
    public Span<double> Fill(MonomialTable table, int variables)
    {
        Resize(table, variables);
        for (int variable = 0; variable < variables; variable++)
        {
            (_origins[variable + 1], _centres[variable], _halfWidths[variable]) = (variable, 0, 1);
        }

        _size = double.NaN;
        return _coefficients.AsSpan(0, Count);
    }

    /// <summary>Takes the coefficients, times a sign, as exact. No later step increases the sum of their sizes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Seal(double sign = 1)
    {
        double size = 0;
        foreach (ref double coefficient in _coefficients.AsSpan(0, Count))
        {
            size += Math.Abs(coefficient *= sign);
        }

        (_size, _roundings) = (size, Count);
        CrudeGreatest = AtCentre + (size - Math.Abs(AtCentre)) + RoundingTerm();
    }

    public void CopyFrom(CubePolynomial other)
    {
        Resize(other._table, other.Variables);
        other._coefficients.AsSpan(0, Count).CopyTo(_coefficients);
        other._origins.CopyTo(_origins, 0);
        other._centres.CopyTo(_centres, 0);
        other._halfWidths.CopyTo(_halfWidths, 0);
        (_size, _roundings, CrudeGreatest) = (other._size, other._roundings, other.CrudeGreatest);
    }

    /// <summary>
    /// A lower bound over the current cube, or NaN. It first narrows the cube to a face that holds the minimum, by sending each
    /// variable in which the polynomial is monotonic to its lower end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Least()
    {
        while (FindsMonotonicVariables())
        {
            FixVariables();
        }

        ReadOnlySpan<double> coefficients = Coefficients;
        ReadOnlySpan<MonomialKind> kinds = _table.Kinds;
        double least = AtCentre;
        for (int monomial = 0; monomial < coefficients.Length; monomial++)
        {
            least +=
                kinds[monomial] == MonomialKind.Odd ? -Math.Abs(coefficients[monomial])
                : kinds[monomial] == MonomialKind.Even ? Math.Min(coefficients[monomial], 0)
                : 0;
        }

        for (int factor = 1; factor <= Variables; factor++)
        {
            least += Separable.Least(Slope(factor), _table.Degree > 1 ? coefficients[_table.Square(factor)] : 0);
        }

        return least - RoundingTerm();
    }

    /// <summary>
    /// After <see cref="Least"/>, the variable whose halving should tighten it most, and whether its upper half is the lower.
    /// </summary>
    public (int Variable, bool FallsUpwards) MostCurved()
    {
        int best = 1;
        for (int factor = 2; factor <= Variables; factor++)
        {
            best = _steepest[factor] > _steepest[best] ? factor : best;
        }

        return (best - 1, Slope(best) < 0);
    }

    /// <summary>Narrows the cube to one half of a variable's range.</summary>
    public void Halve(int variable, bool isUpper)
    {
        double centre = isUpper ? 0.5 : -0.5;
        _table.Shift(_coefficients, Variables, variable + 1, centre);
        _table.Scale(_coefficients, Variables, variable + 1, 0.5);
        Narrow(variable + 1, centre, 0.5);
        _roundings += 3 * _table.Degree;
        Work += Count * _table.Degree;
    }

    /// <summary>A guess at the minimum: writes a point, in the first cube's variables, and returns about the value there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LowPoint(Span<double> point)
    {
        Span<double> place = _ends;
        place[0] = 1;
        _centres.AsSpan(0, point.Length).CopyTo(point);
        for (int factor = 1; factor <= Variables; factor++)
        {
            double slope = Slope(factor),
                bend = _table.Degree > 1 ? _coefficients[_table.Square(factor)] : 0;
            place[factor] = Math.Abs(slope) < 2 * bend ? -0.5 * slope / bend : -double.CopySign(1, slope);
            point[_origins[factor]] += _halfWidths[_origins[factor]] * place[factor];
        }

        ReadOnlySpan<byte> factors = _table.Monomials.AllFactors;
        double value = 0;
        for (int monomial = 0, at = 0, degree = _table.Degree; monomial < Count; monomial++)
        {
            double term = _coefficients[monomial];
            for (int end = at + degree; at < end; at++)
            {
                term *= place[factors[at]];
            }

            value += term;
        }

        Work += Count * _table.Degree;
        return value;
    }

    private double Slope(int factor) => _coefficients[_table.Linear(factor)];

    private double RoundingTerm() =>
        /* term: cube-sums */ (Rounding.OfSums(_roundings) * _size) + /* term: cube-underflow */ Rounding.Tiny;

    private void Resize(MonomialTable table, int variables)
    {
        (_table, Variables, Count, Work) = (table, variables, table.CountOf(variables), 0);
        if (_coefficients.Length < Count)
        {
            _coefficients = new double[Count];
        }
    }

    private void Narrow(int factor, double centre, double halfWidth)
    {
        int origin = _origins[factor];
        (_centres[origin], _halfWidths[origin]) = (_centres[origin] + (_halfWidths[origin] * centre), _halfWidths[origin] * halfWidth);
    }

    /// <summary>
    /// Sets each variable's end: where its linear term outweighs all the rest of its derivative, the lower one; otherwise 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindsMonotonicVariables()
    {
        bool found = false;
        double pad = 1 + /* term: cube-monotonic */ Rounding.OfSums((double)Count * _table.Degree);
        for (int factor = 1; factor <= Variables; factor++)
        {
            _steepest[factor] = _table.Steepest(_coefficients, Variables, factor);
            bool isMonotonic = 2 * Math.Abs(Slope(factor)) >= _steepest[factor] * pad;
            _ends[factor] = isMonotonic ? -double.CopySign(1, Slope(factor)) : 0;
            found |= isMonotonic;
        }

        Work += Count * _table.Degree;
        return found;
    }

    /// <summary>Puts in the ends that are set, and renumbers the other variables. No term moves to a later position.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FixVariables()
    {
        int kept = 0;
        (_ends[0], _renamed[0]) = (1, 0);
        for (int factor = 1; factor <= Variables; factor++)
        {
            if (_ends[factor] == 0)
            {
                (_renamed[factor], _ends[factor]) = (++kept, 1);
                _origins[kept] = _origins[factor];
            }
            else
            {
                _renamed[factor] = 0;
                Narrow(factor, _ends[factor], 0);
            }
        }

        Monomials monomials = _table.Monomials;
        ReadOnlySpan<byte> factors = monomials.AllFactors;
        Span<double> coefficients = _coefficients.AsSpan(0, Count);
        for (int monomial = 1, degree = _table.Degree; monomial < coefficients.Length; monomial++)
        {
            double term = coefficients[monomial];
            int position = 0;
            for (int first = monomial * degree, at = first + degree - 1, place = degree - 1; at >= first; at--)
            {
                int factor = _renamed[factors[at]];
                term *= _ends[factors[at]];
                position += monomials.PositionOf(place, factor);
                place -= factor == 0 ? 0 : 1;
            }

            coefficients[monomial] = 0;
            coefficients[position] += term;
        }

        _roundings += Count;
        Work += 2 * Count * _table.Degree;
        (Variables, Count) = (kept, _table.CountOf(kept));
    }
}
