using System.Numerics;

namespace SaverGen.Numerics;

/// <summary>An exact fraction, for the few decisions that come closer to zero than rounding can settle.</summary>
internal readonly struct Rational : IField<Rational>
{
    private readonly BigInteger _numerator;

    // Positive and in lowest terms, except that the default value leaves it zero.
    private readonly BigInteger _denominator;

    private Rational(BigInteger numerator, BigInteger denominator)
    {
        if (numerator.IsZero)
        {
            return;
        }

        // Sums and products of doubles have a power of two as their denominator, and need no greatest common divisor.
        if (denominator.IsPowerOfTwo)
        {
            int twos = (int)BigInteger.Min(BigInteger.TrailingZeroCount(numerator), BigInteger.TrailingZeroCount(denominator));
            (_numerator, _denominator) = (numerator >> twos, denominator >> twos);
            return;
        }

        BigInteger divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        (_numerator, _denominator) = (numerator / divisor, denominator / divisor);
    }

    public int Sign => _numerator.Sign;

    public bool IsDouble => ToDouble() is var nearby && double.IsFinite(nearby) && From(nearby).CompareTo(this) == 0;

    private BigInteger Denominator => _denominator.IsZero ? BigInteger.One : _denominator;

    public static Rational operator -(Rational value) => new(-value._numerator, value.Denominator);

    public static Rational operator +(Rational left, Rational right) =>
        left.Sign == 0 ? right
        : right.Sign == 0 ? left
        : new((left._numerator * right._denominator) + (right._numerator * left._denominator), left._denominator * right._denominator);

    public static Rational operator -(Rational left, Rational right) => left + -right;

    public static Rational operator *(Rational left, Rational right) =>
        new(left._numerator * right._numerator, left._denominator * right._denominator);

    public static Rational operator /(Rational left, Rational right) =>
        right.Sign == 0
            ? throw new DivideByZeroException()
            : new(left._numerator * right._denominator, left._denominator * right._numerator);

    public static Rational From(double value)
    {
        if (!double.IsFinite(value))
        {
            throw new ArgumentOutOfRangeException(nameof(value), value, "Only a finite number is a fraction.");
        }

        if (value == 0)
        {
            return default;
        }

        int exponent = Math.ILogB(value) - 52;
        BigInteger significand = (long)Math.ScaleB(value, -exponent);
        return exponent >= 0 ? new(significand << exponent, BigInteger.One) : new(significand, BigInteger.One << -exponent);
    }

    public Rational Abs() => Sign < 0 ? -this : this;

    public int CompareTo(Rational other) => (_numerator * other.Denominator).CompareTo(other._numerator * Denominator);

    /// <summary>Exact for a double's value, and otherwise less than one step of doubles away.</summary>
    public double ToDouble()
    {
        int shift = (int)(61 + Denominator.GetBitLength() - _numerator.GetBitLength());
        BigInteger scaled = shift >= 0 ? (_numerator << shift) / Denominator : _numerator / (Denominator << -shift);
        return Math.ScaleB((long)scaled, -shift);
    }
}
