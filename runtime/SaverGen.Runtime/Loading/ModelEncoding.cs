using System.Text;

namespace SaverGen.Models;

/// <summary>Decodes a file's content, whatever its Unicode encoding.</summary>
internal static class ModelEncoding
{
    /// <summary>The reader owns the content, which is closed even if it is not text.</summary>
    public static TextReader Decode(ContentStream content)
    {
        try
        {
            return new StreamReader(
                content,
                EncodingOf(content.Start, content.Name),
                detectEncodingFromByteOrderMarks: true,
                bufferSize: 1 << 14
            );
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }

    /// <summary>The encoding to use without a byte-order mark. Every format starts in ASCII, so zeros give UTF-16 away.</summary>
    private static Encoding EncodingOf(ReadOnlySpan<byte> start, string path) =>
        start switch
        {
            [0x80, >= 2 and <= 5, ..] or [0x78, 0x01 or 0x5E or 0x9C or 0xDA, ..] => throw new SvmFormatException(
                path,
                0,
                "The file is binary, and looks like a Python pickle. Export a scikit-learn model with savergen_export.py.",
                Fault.Binary
            ),
            [>= 9, 0, >= 9, 0, ..] => Encoding.Unicode,
            [0, >= 9, 0, >= 9, ..] => Encoding.BigEndianUnicode,
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => Encoding.UTF8,
            _ when start.IndexOfAnyInRange((byte)0, (byte)8) >= 0 => throw new SvmFormatException(
                path,
                0,
                WordReader.BinaryCause,
                Fault.Binary
            ),
            _ => Encoding.UTF8,
        };
}
