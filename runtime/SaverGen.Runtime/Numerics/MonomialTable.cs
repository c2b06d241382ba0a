using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Numerics;

/// <summary>How a monomial's least value on the unit cube is charged.</summary>
internal enum MonomialKind : byte
{
    /// <summary>The constant, a variable or its square, which are minimised together.</summary>
    Separable,

    /// <summary>All its powers are even, so it lies in [0, 1].</summary>
    Even,

    /// <summary>It lies in [-1, 1].</summary>
    Odd,
}

/// <summary>
/// What arithmetic on polynomials needs to know of their <see cref="Models.Monomials"/>. It never changes, so threads share it.
/// </summary>
internal sealed class MonomialTable
{
    private readonly MonomialKind[] _kinds;
    private readonly double[] _inverseFactorials;
    private readonly double[] _multinomials;
    private readonly int[] _counts;

    // For each factor and each power from 1 up: the monomials that have at least that power of it, in order,
    // each with its quotient by it.
    private readonly (int Monomial, int Quotient)[][] _multiples;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MonomialTable(int variables, int degree)
    {
        (Monomials, Degree) = (new Monomials(variables, degree), degree);
        _counts = new int[variables + 1];
        for (int fewer = 0; fewer <= variables; fewer++)
        {
            _counts[fewer] = (int)Monomials.Count(fewer, degree);
        }

        (_kinds, _inverseFactorials, _multinomials) = (
            new MonomialKind[_counts[^1]],
            new double[_counts[^1]],
            new double[_counts[^1]]
        );
        _multiples = new (int, int)[(variables + 1) * degree][];
        int[] filled = new int[_multiples.Length];
        for (int list = degree; list < _multiples.Length; list++)
        {
            _multiples[list] = new (int, int)[(int)Monomials.Count(variables, degree - 1 - (list % degree))];
        }

        for (int monomial = 0; monomial < _kinds.Length; monomial++)
        {
            ReadOnlySpan<byte> factors = Monomials.FactorsOf(monomial);
            (_kinds[monomial], _inverseFactorials[monomial]) = (KindOf(factors), 1 / Monomials.Factorials(factors, least: 1));
            _multinomials[monomial] = Monomials.Multinomial(monomial);
            for (int place = factors.Count((byte)0), power = 0; place < degree; place++)
            {
                power = place > 0 && factors[place] == factors[place - 1] ? power + 1 : 1;
                int list = (factors[place] * degree) + power - 1;
                _multiples[list][filled[list]++] = (monomial, Without(factors, place));
            }
        }
    }

    public Monomials Monomials { get; }

    public int Degree { get; }

    public ReadOnlySpan<MonomialKind> Kinds => _kinds;

    /// <summary>For each monomial, one over the product of the factorials of its variables' powers.</summary>
    public ReadOnlySpan<double> InverseFactorials => _inverseFactorials;

    /// <summary>Each monomial's <see cref="Monomials.Multinomial"/>.</summary>
    public ReadOnlySpan<double> Multinomials => _multinomials;

    public int CountOf(int variables) => _counts[variables];

    /// <summary>The position of a variable alone.</summary>
    public int Linear(int factor) => Monomials.PositionOf(Degree - 1, factor);

    public int Square(int factor) => Product(factor, factor);

    /// <summary>The position of the product of two variables, of which the first is no later than the second.</summary>
    public int Product(int first, int second) => Linear(second) + Monomials.PositionOf(Degree - 2, first);

    /// <summary>Replaces a variable x by <c>centre + x</c>, by Horner's rule. A term is rounded at most twice a degree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shift(Span<double> coefficients, int variables, int factor, double centre)
    {
        for (int power = 1; power <= Degree; power++)
        {
            ReadOnlySpan<(int Monomial, int Quotient)> multiples = Multiples(variables, factor, power);
            for (int k = multiples.Length - 1; k >= 0; k--)
            {
                coefficients[multiples[k].Quotient] += centre * coefficients[multiples[k].Monomial];
            }
        }
    }

    /// <summary>Replaces a variable x by <c>scale * x</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(Span<double> coefficients, int variables, int factor, double scale)
    {
        for (int power = 1; power <= Degree; power++)
        {
            foreach ((int monomial, _) in Multiples(variables, factor, power))
            {
                coefficients[monomial] *= scale;
            }
        }
    }

    /// <summary>The sum of the sizes of the coefficients of the derivative in a variable, which bounds it on the unit cube.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Steepest(ReadOnlySpan<double> coefficients, int variables, int factor)
    {
        double sum = 0;
        for (int power = 1; power <= Degree; power++)
        {
            foreach ((int monomial, _) in Multiples(variables, factor, power))
            {
                sum += Math.Abs(coefficients[monomial]);
            }
        }

        return sum;
    }

    private static MonomialKind KindOf(ReadOnlySpan<byte> factors)
    {
        ReadOnlySpan<byte> variables = factors[factors.Count((byte)0)..];
        bool isEven = variables.Length % 2 == 0;
        for (int place = 0; isEven && place < variables.Length; place += 2)
        {
            isEven = variables[place] == variables[place + 1];
        }

        return variables.Length <= (isEven ? 2 : 1) ? MonomialKind.Separable
            : isEven ? MonomialKind.Even
            : MonomialKind.Odd;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<(int Monomial, int Quotient)> Multiples(int variables, int factor, int power) =>
        _multiples[(factor * Degree) + power - 1].AsSpan(
            0,
            power == Degree ? 1 : Monomials.PositionOf(Degree - power - 1, variables + 1)
        );

    /// <summary>The position of the monomial that has the number 1 for the factor at one place.</summary>
    private int Without(ReadOnlySpan<byte> factors, int removed)
    {
        int position = 0;
        for (int place = 0; place < factors.Length; place++)
        {
            position += place == removed ? 0 : Monomials.PositionOf(place < removed ? place + 1 : place, factors[place]);
        }

        return position;
    }
}
