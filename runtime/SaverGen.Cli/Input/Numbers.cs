using System.Globalization;
using System.Runtime.CompilerServices;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Input;

/// <summary>Numbers as people and spreadsheets write them. <see cref="NumberText"/> reads the digits, as it does in a model.</summary>
internal static class Numbers
{
    // A number is copied to the stack to respell it. The largest double, written out in full, has 309 digits.
    private const int LongestRespelled = 400;

    /// <summary>Reads a finite number with a decimal point, and perhaps spaces around it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        NumberText.TryParse(text, out value) || NumberText.TryParse(text.Trim(), out value);

    /// <summary>
    /// Reads a number as a spreadsheet may write it. The other decimal mark is refused, since it may group thousands.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, bool decimalComma, out double value)
    {
        value = 0;
        if (text.Length > LongestRespelled || text.Contains(decimalComma ? '.' : ',') || text.EndsWith(','))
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
        StandsForMissing(text) || text.TrimStart('+', '-').ToUpperInvariant() is "INF" or "INFINITY";

    /// <summary>Python's <c>None</c> counts only as it is spelt there, since <c>none</c> is a usual category.</summary>
    public static bool StandsForMissing(string text) =>
        text == "None" || text.TrimStart('+', '-').ToUpperInvariant() is "NAN" or "NA" or "N/A" or "#N/A" or "<NA>" or "NULL" or "?";

    /// <summary>Says why <paramref name="text"/> was refused, to follow the name of its place.</summary>
    public static string Complaint(ReadOnlySpan<char> text) =>
        text.IsEmpty ? "is empty, and every feature needs a value"
        : IsPlaceholder(text.ToString()) || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? $"is {Show.Quoted(text)}, which is not a finite number"
        : $"is {Show.Quoted(text)}, which is not a number";
}
