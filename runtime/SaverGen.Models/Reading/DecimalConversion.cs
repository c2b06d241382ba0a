using System.Numerics;
using System.Runtime.CompilerServices;

namespace SaverGen.Models;

/// <summary>The arithmetic under <see cref="NumberText"/>: positive decimals to doubles and back, correctly rounded.</summary>
internal static class DecimalConversion
{
    private const int FractionBits = 52;

    /// <summary>The smallest double is 2 to this power.</summary>
    private const int LeastExponent = -1074;

    /// <summary>Beyond these powers of ten, every 64-bit significand overflows or rounds to zero.</summary>
    private const int LeastPower = -344,
        GreatestPower = 309;

    /// <summary>A midpoint between doubles has at most 768 digits, so later ones matter only by not being zero.</summary>
    private const int DecidingDigits = 800;

    private static readonly double[] ExactPowers =
    [
        1e0,
        1e1,
        1e2,
        1e3,
        1e4,
        1e5,
        1e6,
        1e7,
        1e8,
        1e9,
        1e10,
        1e11,
        1e12,
        1e13,
        1e14,
        1e15,
        1e16,
        1e17,
        1e18,
        1e19,
        1e20,
        1e21,
        1e22,
    ];

    private static readonly Power?[] Powers = new Power?[GreatestPower - LeastPower + 1];

    /// <summary>Rounds <c>significand * 10^power</c> in 64-bit arithmetic, unless it is too near a midpoint to tell.</summary>
    /// <param name="significand">Not zero.</param>
    /// <param name="power">The power of ten.</param>
    /// <param name="truncated">The significand is the first 19 of more digits.</param>
    /// <param name="value">The nearest double.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryRoundQuickly(ulong significand, int power, bool truncated, out double value)
    {
        if (significand <= 1UL << 53 && Math.Abs(power) < ExactPowers.Length)
        {
            // Both operands are exact, so the one operation rounds correctly.
            value = power < 0 ? (long)significand / ExactPowers[-power] : (long)significand * ExactPowers[power];
            return true;
        }

        return TryRoundByWideProduct(significand, power, truncated, out value);
    }

    private static bool TryRoundByWideProduct(ulong significand, int power, bool truncated, out double value)
    {
        value = power > 0 ? double.PositiveInfinity : 0;
        if (power is < LeastPower or > GreatestPower)
        {
            return true;
        }

        Power ten = Powers[power - LeastPower] ??= Power.OfTen(power);
        int shift = 64 - BitLength(significand);
        ulong product = MultiplyHigh(significand << shift, ten.Bits);
        int spare = (product >> 63 == 0 ? 63 : 64) - (FractionBits + 1);
        int exponent = ten.Exponent + 64 - shift + spare;

        // The true product is in [product, product + slack): one unit each for the power's and the product's
        // truncation, and 2^shift for digits that were dropped.
        ulong slack = 2 + (truncated ? 1UL << shift : 0);
        ulong rest = product & ((1UL << spare) - 1),
            half = 1UL << (spare - 1);
        if (exponent < LeastExponent || (rest <= half && rest + slack > half))
        {
            return false;
        }

        value = Compose((long)(product >> spare) + (rest > half ? 1 : 0), exponent);
        return true;
    }

    /// <summary>Rounds the digits, read as a whole number without any point among them, times <c>10^power</c>.</summary>
    public static double RoundExactly(ReadOnlySpan<char> digits, int power)
    {
        BigInteger significand = 0;
        int count = 0;
        bool more = false;
        foreach (char digit in digits)
        {
            if (digit == '.' || (digit == '0' && count == 0))
            {
                continue;
            }

            if (++count <= DecidingDigits)
            {
                significand = (significand * 10) + (digit - '0');
            }
            else
            {
                more |= digit != '0';
                power++;
            }
        }

        return more ? RoundExactly((significand * 10) + 1, power - 1) : RoundExactly(significand, power);
    }

    /// <summary>The shortest correctly rounded decimal that rounds back to a positive, finite double.</summary>
    public static (ulong Significand, int Power) Shortest(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        int biased = (int)(bits >> FractionBits);
        long mantissa = biased == 0 ? bits : bits - ((long)(biased - 1) << FractionBits);
        int exponent = LeastExponent + Math.Max(biased - 1, 0);

        // 78913 / 2^18 gives floor(n log10 2) over the range of doubles, so the quotient has 18 or 19 digits.
        int power = (((BitLength((ulong)mantissa) - 1 + exponent) * 78913) >> 18) - 17;
        (BigInteger numerator, BigInteger denominator) = Fraction(mantissa, -power, exponent);
        ulong digits = (ulong)BigInteger.DivRem(numerator, denominator, out BigInteger remainder);
        int length = digits >= 1_000_000_000_000_000_000 ? 19 : 18;

        // Every decimal of up to 15 digits survives a trip through a normal double, so trying fewer finds nothing new.
        for (int precision = biased == 0 ? 1 : 15; ; precision++)
        {
            ulong unit = (ulong)(long)ExactPowers[length - precision],
                kept = digits / unit,
                rest = digits % unit;
            bool up = rest > unit / 2 || (rest == unit / 2 && (!remainder.IsZero || kept % 2 == 1));
            (ulong significand, int scale) = (up ? kept + 1 : kept, power + length - precision);
            while (significand % 10 == 0)
            {
                (significand, scale) = (significand / 10, scale + 1);
            }

            if (
                precision == 17
                || value == (TryRoundQuickly(significand, scale, false, out double back) ? back : RoundExactly(significand, scale))
            )
            {
                return (significand, scale);
            }
        }
    }

    private static double RoundExactly(BigInteger significand, int power)
    {
        int exponent = Math.Max(FloorLog2(significand, power) - FractionBits, LeastExponent);
        (BigInteger numerator, BigInteger denominator) = Fraction(significand, power, -exponent);
        long mantissa = (long)BigInteger.DivRem(numerator, denominator, out BigInteger remainder);
        int side = (remainder * 2).CompareTo(denominator);
        return Compose(side > 0 || (side == 0 && mantissa % 2 == 1) ? mantissa + 1 : mantissa, exponent);
    }

    /// <summary>Adding the mantissa's leading bit into the exponent field covers subnormals and a carry alike.</summary>
    private static double Compose(long mantissa, int exponent) =>
        exponent - LeastExponent > 2045
            ? double.PositiveInfinity
            : BitConverter.Int64BitsToDouble(((long)(exponent - LeastExponent) << FractionBits) + mantissa);

    /// <summary><c>whole * 10^tens * 2^twos</c> as a fraction.</summary>
    private static (BigInteger Numerator, BigInteger Denominator) Fraction(BigInteger whole, int tens, int twos) =>
        (
            (whole * BigInteger.Pow(10, Math.Max(tens, 0))) << Math.Max(twos, 0),
            BigInteger.Pow(10, Math.Max(-tens, 0)) << Math.Max(-twos, 0)
        );

    private static int FloorLog2(BigInteger whole, int tens)
    {
        (BigInteger numerator, BigInteger denominator) = Fraction(whole, tens, 0);
        int log = BitLength(numerator) - BitLength(denominator);
        return numerator << Math.Max(-log, 0) >= denominator << Math.Max(log, 0) ? log : log - 1;
    }

    private static int BitLength(BigInteger positive)
    {
        byte[] bytes = positive.ToByteArray();
        return (8 * (bytes.Length - 1)) + BitLength(bytes[bytes.Length - 1]);
    }

    private static int BitLength(ulong value)
    {
        int length = 0;
        for (int step = 32; step > 0; step /= 2)
        {
            if (value >> step != 0)
            {
                value >>= step;
                length += step;
            }
        }

        return length + (int)value;
    }

    private static ulong MultiplyHigh(ulong left, ulong right)
    {
        ulong leftLow = (uint)left,
            leftHigh = left >> 32,
            rightLow = (uint)right,
            rightHigh = right >> 32;
        ulong middle = (leftHigh * rightLow) + ((leftLow * rightLow) >> 32);
        return (leftHigh * rightHigh) + (middle >> 32) + (((leftLow * rightHigh) + (uint)middle) >> 32);
    }

    /// <summary>A power of ten that lies in <c>[Bits, Bits + 1) * 2^Exponent</c>, where the top bit is set.</summary>
    private sealed record Power(ulong Bits, int Exponent)
    {
        public static Power OfTen(int power)
        {
            int exponent = FloorLog2(1, power) - 63;
            (BigInteger numerator, BigInteger denominator) = Fraction(1, power, -exponent);
            return new Power((ulong)(numerator / denominator), exponent);
        }
    }
}
