using System.Globalization;
using System.Text;
using SaverGen.Models;

namespace SaverGen.Generator.Emission;

/// <summary>The one place where values become source text. Nothing here depends on the culture.</summary>
internal static class Literals
{
    public const string ZeroVector = "Vector256<double>.Zero";

    public static string Of(int value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Of(bool value) => value ? "true" : "false";

    /// <summary>A literal of type double that the compiler reads back to the same bits.</summary>
    public static string Of(double value)
    {
        if (double.IsNaN(value))
        {
            return "double.NaN";
        }

        if (double.IsInfinity(value))
        {
            return value > 0 ? "double.PositiveInfinity" : "double.NegativeInfinity";
        }

        string text = NumberText.Format(value);
        return text.IndexOfAny(['.', 'e', 'E']) < 0 ? text + ".0" : text;
    }

    public static string Vector(IEnumerable<double> lanes) => $"Create({string.Join(", ", lanes.Select(Of))})";

    /// <summary>An expression with a constant added, as a person would write it: no "+ -1.0", and no "+ 0.0".</summary>
    public static string Plus(string expression, double constant) =>
        constant == 0 ? expression : $"{expression} {(constant < 0 ? '-' : '+')} {Of(Math.Abs(constant))}";

    /// <summary>A user's text, made safe for one line of XML documentation.</summary>
    public static string Xml(string text) => Comment(text).Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    /// <summary>A user's text, made safe for a comment that runs to the end of its line.</summary>
    public static string Comment(string text)
    {
        StringBuilder safe = new();
        foreach (char c in text)
        {
            bool isHidden =
                char.GetUnicodeCategory(c)
                is UnicodeCategory.Control
                    or UnicodeCategory.Format
                    or UnicodeCategory.Surrogate
                    or UnicodeCategory.LineSeparator
                    or UnicodeCategory.ParagraphSeparator
                    or UnicodeCategory.OtherNotAssigned;
            safe.Append(isHidden ? "\\u" + ((int)c).ToString("X4", CultureInfo.InvariantCulture) : c.ToString());
        }

        return safe.ToString();
    }
}
