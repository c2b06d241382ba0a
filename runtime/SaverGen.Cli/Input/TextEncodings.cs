using System.Text;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Input;

/// <summary>Chooses how bytes become text. A byte that is not valid becomes U+FFFD, which no number or label may hold.</summary>
internal static class TextEncodings
{
    public const char Undecodable = '\uFFFD';

    public const string Advice = "is not valid UTF-8; name the file's encoding, such as --encoding windows-1252";

    /// <summary>The encoding to use unless the file starts with a byte-order mark.</summary>
    public static Encoding For(ContentStream bytes, string? name) =>
        name is not null
            ? Named(name)
            : bytes.Peek(4) switch
            {
                [not 0, 0, not 0, 0] => Encoding.Unicode,
                [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
                _ => Encoding.UTF8,
            };

    private static Encoding Named(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var fallback = new DecoderReplacementFallback(Undecodable.ToString());
        try
        {
            // Python and iconv write a code page as cp1252, which .NET knows only by its number.
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out int page)
                ? Encoding.GetEncoding(page, EncoderFallback.ReplacementFallback, fallback)
                : Encoding.GetEncoding(name, EncoderFallback.ReplacementFallback, fallback);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new UsageException(
                $"--encoding: {Show.Quoted(name)} is not an encoding; examples are utf-8, windows-1252, shift_jis and gbk"
            );
        }
    }
}
