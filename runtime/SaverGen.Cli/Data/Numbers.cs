using System.Globalization;
using System.Runtime.CompilerServices;

namespace SaverGen.Cli.Data;

/// <summary>Reads numbers, each to the nearest double.</summary>
internal static class Numbers
{
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Reads a finite number with a decimal point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        bool negative = text.Length > 0 && text[0] == '-';
        long mantissa = 0;
        int digits = 0,
            point = -1;
        for (int i = negative ? 1 : 0; i < text.Length; i++)
        {
            uint digit = (uint)(text[i] - '0');
            if (digit <= 9 && digits < ExactDigits)
            {
                mantissa = (mantissa * 10) + digit;
                digits++;
            }
            else if (text[i] == '.' && point < 0)
            {
                point = digits;
            }
            else
            {
                return TryParseAnyForm(text, out value);
            }
        }

        // Both operands are exact, so the one division rounds correctly.
        double magnitude = point < 0 ? mantissa : mantissa / PowersOfTen[digits - point];
        value = negative ? -magnitude : magnitude;
        return digits > 0;
    }

    /// <summary>Reads a number as a spreadsheet may write it. The other decimal mark is refused, since it may group thousands.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, bool decimalComma, out double value)
    {
        value = 0;
        if (text.Length > 400 || text.Contains(decimalComma ? '.' : ',') || text.EndsWith(','))
        {
            return false;
        }

        Span<char> plain = stackalloc char[text.Length];
        text.Replace(plain, ',', '.');
        plain.Replace('\u2212', '-');
        return TryParse(plain, out value);
    }

    public static bool IsNumber(ReadOnlySpan<char> text) => TryParse(text, text.Contains(','), out _);

    /// <summary>Whether the text is one of the usual ways to write a missing or non-finite value.</summary>
    public static bool IsPlaceholder(string text) =>
        text.TrimStart('+', '-').ToUpperInvariant() is "NAN" or "NA" or "N/A" or "#N/A" or "NULL" or "?" or "INF" or "INFINITY";

    /// <summary>Says why <paramref name="text"/> was refused, to follow the name of its place.</summary>
    public static string Complaint(ReadOnlySpan<char> text) =>
        text.IsEmpty ? "is empty, and every feature needs a value"
        : IsPlaceholder(text.ToString()) || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? $"is {Show.Quoted(text)}, which is not a finite number"
        : $"is {Show.Quoted(text)}, which is not a number";

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool TryParseAnyForm(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
