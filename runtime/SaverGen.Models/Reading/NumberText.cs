using System.Globalization;
using System.Runtime.CompilerServices;

namespace SaverGen.Models;

/// <summary>
/// Doubles as decimal text. The host's own routines are avoided because .NET Framework, which runs the generator
/// inside Visual Studio, can misround in both directions.
/// </summary>
internal static class NumberText
{
    /// <summary>The most decimal digits that always fit in 64 bits.</summary>
    private const int LeadingDigits = 19;

    /// <summary>Far beyond the range of doubles, even after the longest word's digits have shifted the point.</summary>
    private const int ExponentCap = 100_000_000;

    /// <summary>
    /// Text that parses back to the same double, such as <c>3</c>, <c>-0</c>, <c>0.25</c> or <c>1.5E-07</c>. It has
    /// the fewest digits at which the correctly rounded decimal does so.
    /// </summary>
    public static string Format(double value)
    {
        if (double.IsNaN(value) || double.IsInfinity(value))
        {
            return value.ToString(CultureInfo.InvariantCulture);
        }

        string sign = BitConverter.DoubleToInt64Bits(value) < 0 ? "-" : "";
        double magnitude = Math.Abs(value);
        if (magnitude < 1e15 && magnitude == Math.Floor(magnitude))
        {
            return sign + ((long)magnitude).ToString(CultureInfo.InvariantCulture);
        }

        (ulong significand, int exponent) = DecimalConversion.Shortest(magnitude);
        string digits = significand.ToString(CultureInfo.InvariantCulture);
        int point = digits.Length + exponent;
        return sign
            + point switch
            {
                > 0 and <= 15 => digits.Insert(point, "."),
                <= 0 and > -4 => "0." + new string('0', -point) + digits,
                _ => (digits.Length > 1 ? digits.Insert(1, ".") : digits)
                    + (point > 0 ? "E+" : "E-")
                    + Math.Abs(point - 1).ToString("00", CultureInfo.InvariantCulture),
            };
    }

    /// <summary>Rounds <c>[sign] digits [. digits] [e [sign] digits]</c> to the nearest double, ties to even.</summary>
    /// <returns>False for any other text, and for a number too large for a double.</returns>
#if NET
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
#endif
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        bool negative = TakeSign(ref text);
        ulong leading = 0;
        int significant = 0,
            point = -1,
            end = 0;
        for (; end < text.Length; end++)
        {
            uint digit = (uint)(text[end] - '0');
            if (digit <= 9)
            {
                if ((leading | digit) != 0 && ++significant <= LeadingDigits)
                {
                    leading = (leading * 10) + digit;
                }
            }
            else if (text[end] == '.' && point < 0)
            {
                point = end;
            }
            else
            {
                break;
            }
        }

        int exponent = 0;
        if (end == (point < 0 ? 0 : 1) || (end < text.Length && !TryParseExponent(text.Slice(end), out exponent)))
        {
            return false;
        }

        exponent -= point < 0 ? 0 : end - point - 1;
        int dropped = Math.Max(significant - LeadingDigits, 0);
        if (leading != 0 && !DecimalConversion.TryRoundQuickly(leading, exponent + dropped, dropped > 0, out value))
        {
            value = DecimalConversion.RoundExactly(text.Slice(0, end), exponent);
        }

        value = negative ? -value : value;
        return !double.IsInfinity(value);
    }

    private static bool TryParseExponent(ReadOnlySpan<char> text, out int exponent)
    {
        exponent = 0;
        if (text[0] is not ('e' or 'E'))
        {
            return false;
        }

        text = text.Slice(1);
        bool negative = TakeSign(ref text);
        foreach (char digit in text)
        {
            if (digit is < '0' or > '9')
            {
                return false;
            }

            exponent = Math.Min((exponent * 10) + (digit - '0'), ExponentCap);
        }

        exponent = negative ? -exponent : exponent;
        return !text.IsEmpty;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TakeSign(ref ReadOnlySpan<char> text)
    {
        if (text.IsEmpty || text[0] is not ('-' or '+'))
        {
            return false;
        }

        bool negative = text[0] == '-';
        text = text.Slice(1);
        return negative;
    }
}
