using System.Buffers.Binary;
using System.IO.Compression;

namespace SaverGen.Models;

/// <summary>A file's content, unpacked if it is gzip or zip. Damage to the archive is reported as a format error.</summary>
internal sealed class ContentStream : Stream
{
    private readonly Stream file;
    private readonly byte[] start = new byte[64];
    private Stream content;
    private uint? gzipLength,
        zipChecksum;
    private uint checksum;
    private int startLength,
        startRead;
    private long unpacked;
    private byte lastByte;

    private ContentStream(string path, Stream file) => (Path, this.file, content) = (path, file, file);

    public string Path { get; }

    /// <summary>The first bytes, which reading still returns.</summary>
    public ReadOnlySpan<byte> Start => start.AsSpan(0, startLength);

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public static ContentStream Open(string path)
    {
        var stream = new ContentStream(path, OpenSeekable(path));
        try
        {
            stream.Unpack();
            stream.startLength = stream.ReadAtLeast(stream.start, stream.start.Length, throwOnEndOfStream: false);
            return stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, startLength - startRead);
        if (count > 0 || buffer.IsEmpty)
        {
            start.AsSpan(startRead, count).CopyTo(buffer);
            startRead += count;
            return count;
        }

        try
        {
            count = content.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }

        // GZipStream ends quietly when its input is cut off. The stored length shows that, but covers only the last
        // of several members, so it is asked only when the text stops inside a line; the readers catch missing lines.
        if (count == 0 && gzipLength is uint length && length != (uint)unpacked && lastByte != '\n')
        {
            throw Damaged();
        }

        // ZipArchive checks no checksum, and a changed digit would otherwise pass for a weight.
        if (zipChecksum is uint expected)
        {
            checksum = Crc32.Append(checksum, buffer[..count]);
            if (count == 0 && checksum != expected)
            {
                throw Damaged();
            }
        }

        unpacked += count;
        lastByte = count > 0 ? buffer[count - 1] : lastByte;
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            content.Dispose();
            file.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>A pipe is copied, because archives keep their index at the end.</summary>
    private static Stream OpenSeekable(string path)
    {
        FileStream file = File.OpenRead(path);
        if (file.CanSeek)
        {
            return file;
        }

        using (file)
        {
            var copy = new MemoryStream();
            file.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }

    private void Unpack()
    {
        Span<byte> word = stackalloc byte[4];
        file.ReadAtLeast(word, word.Length, throwOnEndOfStream: false);
        file.Position = 0;
        if (word is [0x1F, 0x8B, 8, _] && file.Length >= word.Length)
        {
            file.Seek(-word.Length, SeekOrigin.End);
            file.ReadExactly(word);
            file.Position = 0;
            gzipLength = BinaryPrimitives.ReadUInt32LittleEndian(word);
            content = new GZipStream(file, CompressionMode.Decompress);
        }
        else if (word is [(byte)'P', (byte)'K', 3, 4] or [(byte)'P', (byte)'K', 5, 6])
        {
            content = OpenOnlyEntry();
        }
    }

    private Stream OpenOnlyEntry()
    {
        try
        {
            // The archive holds nothing but the file, which this stream closes. macOS adds a folder of metadata.
            ZipArchiveEntry[] entries =
            [
                .. new ZipArchive(file, ZipArchiveMode.Read).Entries.Where(entry =>
                    entry.Name.Length > 0 && !entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal)
                ),
            ];
            zipChecksum = entries.FirstOrDefault()?.Crc32;
            return entries switch
            {
                [{ IsEncrypted: true }] => throw new SvmFormatException(
                    Path,
                    0,
                    "The zip archive is encrypted. Extract the model first.",
                    Fault.Binary
                ),
                [ZipArchiveEntry only] => only.Open(),
                _ => throw new SvmFormatException(
                    Path,
                    0,
                    FormattableString.Invariant($"The zip archive holds {entries.Length} files, not one. Extract the model first."),
                    Fault.Binary
                ),
            };
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }

    private SvmFormatException Damaged() =>
        new(Path, 0, "The archive is damaged or cut off, or uses a compression other than deflate.");
}
