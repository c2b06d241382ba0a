using System.IO.Compression;

namespace SaverGen.Cli.Data;

/// <summary>A file or standard input, unpacked if its first bytes say that it is compressed.</summary>
internal sealed class InputFile : IDisposable
{
    public const string StandardInput = "-";

    private readonly List<Stream> _streams = [];
    private readonly Stream _raw;

    private InputFile(Stream raw, string name, Terminal terminal)
    {
        _raw = Own(raw);
        Bytes = Own(raw.CanSeek ? new ByteSource(raw, name) : new PipeSource(raw, name, terminal));
    }

    public ByteSource Bytes { get; private set; }

    public string Name => Bytes.Name;

    /// <summary>Whether opening the same path again gives the same bytes, as it does not for a pipe.</summary>
    public bool CanReopen => _raw is FileStream { CanSeek: true };

    /// <summary>How much of the file has been read, from 0 to 1, when its size is known.</summary>
    public double? ShareRead => _raw.CanSeek && _raw.Length > 0 ? (double)_raw.Position / _raw.Length : null;

    public static InputFile Open(string path, Terminal terminal)
    {
        InputFile file =
            path == StandardInput ? new(terminal.OpenInput(), "standard input", terminal) : new(OpenFile(path), path, terminal);
        try
        {
            file.Unpack();
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Makes a truncated gzip an error, and not an early end. The framework reads this once, before it first unpacks anything.</summary>
    public static void NoticeTruncation() => AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);

    /// <summary>Refuses a path that names no file, in plainer words than the system's.</summary>
    public static void Require(string path)
    {
        if (!File.Exists(path))
        {
            throw new SvmFormatException(path, 0, Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file");
        }
    }

    public void Dispose()
    {
        for (int i = _streams.Count - 1; i >= 0; i--)
        {
            _streams[i].Dispose();
        }
    }

    private static FileStream OpenFile(string path)
    {
        Require(path);

        // A spreadsheet that has the file open holds it for writing.
        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 12, FileOptions.SequentialScan);
    }

    private void Unpack()
    {
        switch (Bytes.Peek(6))
        {
            case [0x1F, 0x8B, ..]:
                Bytes = Own(new ByteSource(new GZipStream(Bytes, CompressionMode.Decompress), Name));
                break;
            case [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..]:
                Bytes = Own(ZipSource.Open(_raw.CanSeek ? _raw : Spool(), Name));
                break;
            case [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41] or [0xFD, (byte)'7', (byte)'z', ..] or [0x28, 0xB5, 0x2F, 0xFD, ..]:
                throw new SvmFormatException(
                    Name,
                    0,
                    "only gzip and zip are unpacked; unpack this file first, or pipe it in and name it -"
                );
        }
    }

    // A zip's directory is at its end, and holding a piped archive in memory would grow with the rows.
    private FileStream Spool()
    {
        FileStream copy = Own(
            new FileStream(
                Path.GetTempFileName(),
                FileMode.Open,
                FileAccess.ReadWrite,
                FileShare.None,
                1 << 16,
                FileOptions.DeleteOnClose
            )
        );
        Bytes.CopyTo(copy);
        return copy;
    }

    private T Own<T>(T stream)
        where T : Stream
    {
        _streams.Add(stream);
        return stream;
    }
}
