namespace SaverGen.Models;

/// <summary>
/// The monomials of degree at most <see cref="Degree"/>, in the order in which polynomials store their coefficients. Each is a
/// sorted list of exactly that many factors, where factor 0 is the number 1 and factor j is the j-th variable. The last factor
/// changes slowest, so the monomials of fewer variables come first, and one table serves any smaller number of variables.
/// </summary>
internal sealed class Monomials
{
    private readonly byte[] _factors;

    // For each place in a list and each factor, what that factor there adds to the monomial's position. That is the number of
    // lists, ending at that place, of lesser factors; so it is kept for one factor past the last too.
    private readonly int[] _positions;

    public Monomials(int variables, int degree)
    {
        (Variables, Degree) = (variables, degree);
        _positions = new int[degree * (variables + 2)];
        for (int at = 0; at < _positions.Length; at++)
        {
            _positions[at] = (int)Count((at % (variables + 2)) - 1, (at / (variables + 2)) + 1);
        }

        _factors = new byte[checked((int)Count(variables, degree) * degree)];
        for (int next = degree; next < _factors.Length; next += degree)
        {
            // Raise the first factor that stays sorted, and reset those before it.
            int last = next - degree,
                place = 0;
            while (place < degree - 1 && _factors[last + place] == _factors[last + place + 1])
            {
                place++;
            }

            Array.Copy(_factors, last + place, _factors, next + place, degree - place);
            _factors[next + place]++;
        }
    }

    public int Variables { get; }

    public int Degree { get; }

    /// <summary>Every monomial's factors, one list after another.</summary>
    public ReadOnlySpan<byte> AllFactors => _factors;

    /// <summary>How many monomials there are. It is a double so that it cannot overflow, and is exact while it is small.</summary>
    public static double Count(int variables, int degree)
    {
        double count = 1;
        for (int k = 1; k <= degree; k++)
        {
            count = count * (variables + k) / k;
        }

        return count;
    }

    /// <summary>The product of the factorials of each factor's power, from <paramref name="least"/> up.</summary>
    public static double Factorials(ReadOnlySpan<byte> factors, int least)
    {
        double product = 1;
        for (int place = 1, power = 1; place < factors.Length; place++)
        {
            power = factors[place] == factors[place - 1] && factors[place] >= least ? power + 1 : 1;
            product *= power;
        }

        return product;
    }

    public ReadOnlySpan<byte> FactorsOf(int monomial) => _factors.AsSpan(monomial * Degree, Degree);

    /// <summary>A monomial's position is the sum of this over its factors.</summary>
    public int PositionOf(int place, int factor) => _positions[(place * (Variables + 2)) + factor];

    /// <summary>In how many orders the factors can be written: the coefficient in a power of a sum.</summary>
    public double Multinomial(int monomial) => Factorials(FactorsOf(0), 0) / Factorials(FactorsOf(monomial), 0);
}
