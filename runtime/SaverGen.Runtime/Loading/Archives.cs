namespace SaverGen.Models;

/// <summary>Unpacks gzip and zip, by one rule for models, range files and data.</summary>
internal static class Archives
{
    // Reaches the end of the word "ustar" in a tar file's first header.
    private const int SignatureLength = 262;

    /// <summary>The content of a file or a pipe. It closes <paramref name="raw"/>, and so does a failure.</summary>
    public static ContentStream Unpack(Stream raw, string name)
    {
        var content = new ContentStream(raw, name);
        try
        {
            content = content.Peek(4) switch
            {
                [0x1F, 0x8B, ..] when GzipContent.FrameworkNoticesTruncation => new GzipContent(content, name, storedLength: null),
                [0x1F, 0x8B, ..] => GzipContent.WithLengthCheck(Seekable(raw, content), name),
                [(byte)'P', (byte)'K', 3, 4] or [(byte)'P', (byte)'K', 5, 6] => ZipContent.Open(Seekable(raw, content), name),
                _ => content,
            };
            return StillPacked(content.Peek(SignatureLength)) is string format
                ? throw Refuse(name, $"This is {format}, and only gzip and zip are unpacked. Unpack it first, or pipe it in.")
                : content;
        }
        catch
        {
            content.Dispose();
            throw;
        }
    }

    public static SvmFormatException Damaged(string name) =>
        new(name, 0, "The archive is damaged or cut short, or uses a compression other than deflate.");

#if SAVERGEN_CLI
    public static SvmFormatException Refuse(string name, string cause) => new(name, 0, cause);
#else
    public static SvmFormatException Refuse(string name, string cause) => new(name, 0, cause, Fault.Binary);
#endif

    private static string? StillPacked(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] => "an archive inside an archive",
            [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] => "a bzip2 file",
            [0xFD, (byte)'7', (byte)'z', ..] => "an xz file",
            [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => "a 7-Zip archive",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "a Zstandard file",
            [0x04, 0x22, 0x4D, 0x18, ..] => "an LZ4 file",
            [0x1F, 0x9D, ..] => "a Unix compress (.Z) file",
            [(byte)'R', (byte)'a', (byte)'r', (byte)'!', 0x1A, ..] => "a RAR archive",
            { Length: SignatureLength } when start.EndsWith("\0ustar"u8) => "a tar archive",
            _ => null,
        };

    // An archive keeps its index at its end. A pipe is copied to disk, since a copy in memory would grow with the rows.
    private static Stream Seekable(Stream raw, ContentStream unread)
    {
        if (raw.CanSeek)
        {
            return raw;
        }

        // Unix cannot delete a file when a signal closes it, but lets an open one lose its name.
        bool isUnix = !OperatingSystem.IsWindows();
        var copy = new FileStream(
            Path.GetTempFileName(),
            new FileStreamOptions { Access = FileAccess.ReadWrite, Options = isUnix ? FileOptions.None : FileOptions.DeleteOnClose }
        );
        try
        {
            if (isUnix)
            {
                File.Delete(copy.Name);
            }

            unread.CopyTo(copy);
            unread.Dispose();
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
