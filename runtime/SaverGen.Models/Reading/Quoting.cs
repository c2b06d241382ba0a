using System.Globalization;
using System.Text;

namespace SaverGen.Models;

/// <summary>Text in quotes: JSON strings for files, and short excerpts for messages.</summary>
internal static class Quoting
{
    private const int ExcerptLength = 40;

    /// <summary>The start of a file's text, safe to show on one line of a terminal.</summary>
    public static string Excerpt(ReadOnlySpan<char> text) =>
        "'" + Escape(text.Slice(0, Math.Min(text.Length, ExcerptLength)), "") + (text.Length > ExcerptLength ? "...'" : "'");

    public static string Excerpt(string text) => Excerpt(text.AsSpan());

    public static string Quote(string text) => "\"" + Escape(text.AsSpan(), "\"\\") + "\"";

    /// <summary>The value of a JSON string, or null if the text is not exactly one.</summary>
    public static string? Unquote(string text)
    {
        if (text.Length < 2 || text[0] != '"' || text[text.Length - 1] != '"')
        {
            return null;
        }

        var value = new StringBuilder();
        int end = text.Length - 1;
        for (int i = 1; i < end; i++)
        {
            if (text[i] is not ('\\' or '"'))
            {
                value.Append(text[i]);
            }
            else if (text[i] == '"' || ++i == end)
            {
                return null;
            }
            else if ("\"\\/bfnrt".IndexOf(text[i]) is int simple and >= 0)
            {
                value.Append("\"\\/\b\f\n\r\t"[simple]);
            }
            else if (text[i] == 'u' && i + 4 < end && text.Substring(i + 1, 4) is string hex && hex.All(Uri.IsHexDigit))
            {
                value.Append((char)Convert.ToUInt16(hex, 16));
                i += 4;
            }
            else
            {
                return null;
            }
        }

        return value.ToString();
    }

    private static string Escape(ReadOnlySpan<char> text, string reserved)
    {
        var escaped = new StringBuilder();
        foreach (char c in text)
        {
            if (reserved.AsSpan().IndexOf(c) >= 0)
            {
                escaped.Append('\\').Append(c);
            }
            else if (
                c == '\uFFFD'
                || char.IsControl(c)
                || char.IsSurrogate(c)
                || (c != ' ' && char.IsWhiteSpace(c))
                || char.GetUnicodeCategory(c) == UnicodeCategory.Format
            )
            {
                escaped.Append("\\u").Append(((int)c).ToString("x4", CultureInfo.InvariantCulture));
            }
            else
            {
                escaped.Append(c);
            }
        }

        return escaped.ToString();
    }
}
