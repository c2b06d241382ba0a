using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Report;

/// <summary>Writes markup from interpolated strings. Every hole is encoded, so a user's text cannot become markup.</summary>
internal sealed class Html(TextWriter writer)
{
    public void Write(Markup markup) => writer.WriteLine(markup.ToString());

    /// <summary>Shows a table of the first items, and folds away one of the rest. Past a limit, the rest are only counted.</summary>
    public void WriteFolded<T>(T[] items, int shown, string noun, Action<IEnumerable<T>> writeTable)
    {
        const int MostItems = 200;
        writeTable(items.Take(shown));
        if (items.Length > shown)
        {
            int rest = Math.Min(items.Length, MostItems) - shown;
            string others =
                items.Length > MostItems ? $"The next {rest}, of {items.Length} {noun}s" : Show.Count(rest, "more " + noun);
            Write($"<details><summary>{others}</summary>");
            writeTable(items.Skip(shown).Take(rest));
            Write($"</details>");
        }
    }

    /// <summary>Writes a resource of this assembly as it is.</summary>
    public void Include(string resource)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(resource)!);
        writer.Write(reader.ReadToEnd());
    }

    [InterpolatedStringHandler]
    public readonly struct Markup(int literalLength, int formattedCount)
    {
        private readonly StringBuilder _text = new(literalLength + (8 * formattedCount));

        public void AppendLiteral(string markup) => _text.Append(markup);

        public void AppendFormatted(string text) => _text.Append(WebUtility.HtmlEncode(Show.OnOneLine(text)));

        public void AppendFormatted(long count) => _text.Append(Show.Integer(count));

        /// <summary>A coordinate or a percentage.</summary>
        public void AppendFormatted(double number) => _text.Append(number.ToString("0.##", CultureInfo.InvariantCulture));

        public override string ToString() => _text.ToString();
    }
}
