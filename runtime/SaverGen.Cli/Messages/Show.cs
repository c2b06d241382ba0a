using System.Globalization;
using System.Text;

namespace SaverGen.Cli.Messages;

/// <summary>Formats values for people, the same way in every culture.</summary>
internal static class Show
{
    // A message stays readable whatever a file holds.
    private const int QuotedLength = 40,
        ItemsListed = 8;

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Integer(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Rounded(double value, int digits = 3) => Number(Round(value, digits));

    /// <summary>The nearest number of so many significant digits.</summary>
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString("G" + Integer(digits), CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Three digits of a change, with its sign.</summary>
    public static string Signed(double change) => (change > 0 ? "+" : "") + Rounded(change);

    /// <summary>Three digits that are at most the value, which is not negative: a radius that is still safe.</summary>
    public static string RoundedDown(double value) => RoundedDown(value, 3);

    public static string RoundedDown(double value, int digits) => RoundedTowards(value, -1, digits);

    /// <summary>
    /// Three digits that are at least the value, which is not negative: a radius that still holds its counterexample.
    /// </summary>
    public static string RoundedUp(double value) => RoundedTowards(value, 1, 3);

    public static string Count(long count, string noun) => $"{Integer(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Never rounds to 0% or 100%, which a reader would take for none or all.</summary>
    public static string Percent(long part, long whole)
    {
        if (whole == 0)
        {
            return "-";
        }

        double percent = 100.0 * part / whole;
        return (part == 0 || part == whole ? percent : Math.Clamp(percent, 0.1, 99.9)).ToString("0.0", CultureInfo.InvariantCulture)
            + "%";
    }

    public static string Percent(double share) => (100 * share).ToString("0.0", CultureInfo.InvariantCulture) + "%";

    /// <summary>A piece of the user's input inside a message.</summary>
    public static string Quoted(ReadOnlySpan<char> text) =>
        text.Length <= QuotedLength
            ? $"'{text}'"
            : $"'{text[..(QuotedLength - (char.IsLowSurrogate(text[QuotedLength]) ? 1 : 0))]}...'";

    public static string QuotedList(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(ItemsListed).Select(item => Quoted(item))) + (items.Count > ItemsListed ? ", ..." : "");

    /// <summary>Such as <c>a, b and c</c>.</summary>
    public static string Series(IEnumerable<string> items) =>
        items.ToArray() is [.. var rest, string last] ? (rest.Length == 0 ? last : $"{string.Join(", ", rest)} and {last}") : "";

    /// <summary>Escapes control characters, so that a user's text stays on its line and cannot drive a terminal.</summary>
    public static string OnOneLine(string text)
    {
        StringBuilder? escaped = null;
        for (int i = 0; i < text.Length; i++)
        {
            if (!char.IsControl(text[i]))
            {
                escaped?.Append(text[i]);
                continue;
            }

            (escaped ??= new StringBuilder().Append(text, 0, i)).Append(
                text[i] switch
                {
                    '\n' => @"\n",
                    '\r' => @"\r",
                    '\t' => @"\t",
                    char other => @"\u" + ((int)other).ToString("X4", CultureInfo.InvariantCulture),
                }
            );
        }

        return escaped?.ToString() ?? text;
    }

    private static string RoundedTowards(double value, int direction, int digits)
    {
        static double Read(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        string nearest = value.ToString("E" + Integer(digits - 1), CultureInfo.InvariantCulture);
        double rounded = Read(nearest);
        if (rounded.CompareTo(value) == -direction)
        {
            // The digits d.dd move by one, as a whole number. Below 1.00 comes 0.999.
            string[] parts = nearest.Split('E');
            double whole = Read(parts[0].Replace(".", "", StringComparison.Ordinal)),
                exponent = Read(parts[1]) - (digits - 1);
            rounded = Read(
                direction < 0 && Read(parts[0]) == 1
                    ? $"{new string('9', digits)}E{Number(exponent - 1)}"
                    : $"{Number(whole + direction)}E{Number(exponent)}"
            );
        }

        return Number(double.IsFinite(rounded) ? rounded : value);
    }
}
