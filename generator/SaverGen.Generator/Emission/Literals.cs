using System.Globalization;
using System.Text;
using SaverGen.Models;

namespace SaverGen.Generator.Emission;

/// <summary>The one place where values become source text. Nothing here depends on the culture.</summary>
internal static class Literals
{
    public static string Of(int value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Of(bool value) => value ? "true" : "false";

    /// <summary>A literal of type double that the compiler reads back to the same bits.</summary>
    public static string Of(double value)
    {
        if (double.IsInfinity(value))
        {
            return value > 0 ? "double.PositiveInfinity" : "double.NegativeInfinity";
        }

        string text = NumberText.Format(value);
        return text.IndexOfAny(['.', 'e', 'E']) < 0 ? text + ".0" : text;
    }

    public static string Vector(IEnumerable<double> lanes) => $"Create({string.Join(", ", lanes.Select(Of))})";

    /// <summary>A user's text, made safe for one line of a comment or of XML documentation.</summary>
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
            safe.Append(
                c switch
                {
                    '&' => "&amp;",
                    '<' => "&lt;",
                    '>' => "&gt;",
                    _ => isHidden ? "\\u" + ((int)c).ToString("X4", CultureInfo.InvariantCulture) : c.ToString(),
                }
            );
        }

        return safe.ToString();
    }
}
