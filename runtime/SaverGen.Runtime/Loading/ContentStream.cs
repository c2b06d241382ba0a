namespace SaverGen.Models;

/// <summary>The bytes of a model or of data. Their start can be looked at before it is read, and a fault names the file.</summary>
internal class ContentStream(Stream inner, string name, bool leaveOpen = false) : Stream
{
    private const int StartLength = 64;

    private ReadOnlyMemory<byte> _peeked;

    /// <summary>What messages call the file.</summary>
    public string Name => name;

    /// <summary>Enough of the next bytes to recognise a model's format by. They stay unread.</summary>
    public ReadOnlySpan<byte> Start => Peek(StartLength);

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Opens a file, and unpacks it if it is gzip or zip.</summary>
    public static ContentStream Open(string path) => Archives.Unpack(File.OpenRead(path), path);

    /// <summary>Reads a caller's stream from its position, and unpacks it if it is gzip or zip. The stream is never closed.</summary>
    public static ContentStream Borrow(Stream stream, string? name)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (!stream.CanRead)
        {
            throw new ArgumentException("The stream is closed, or is not for reading.", nameof(stream));
        }

        ContentStream borrowed = new(stream, name ?? (stream as FileStream)?.Name ?? "stream", leaveOpen: true);
        if (borrowed.Start is not ([0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', ..]))
        {
            return Archives.Unpack(borrowed, borrowed.Name);
        }

        // An archive is read from its end. It is smaller than its model, and a program that has streams may have no disk.
        MemoryStream archive = new();
        borrowed.CopyTo(archive);
        archive.Position = 0;
        return Archives.Unpack(archive, borrowed.Name);
    }

    /// <summary>The next bytes, which stay unread. Fewer than asked for means that the stream ends there.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        byte[] bytes = new byte[Math.Max(count, _peeked.Length)];
        int length = ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        _peeked = bytes.AsMemory(0, length);
        return _peeked.Span[..Math.Min(count, length)];
    }

    public override int Read(Span<byte> buffer)
    {
        if (!_peeked.IsEmpty || buffer.IsEmpty)
        {
            int count = Math.Min(buffer.Length, _peeked.Length);
            _peeked.Span[..count].CopyTo(buffer);
            _peeked = _peeked[count..];
            return count;
        }

        try
        {
            return ReadInner(buffer);
        }
        catch (InvalidDataException)
        {
            throw Archives.Damaged(name);
        }
        catch (IOException exception) when (exception.InnerException is not IOException)
        {
            // One content stream may read from another, which has then named the file already.
            throw new IOException($"{name}: cannot be read: {exception.Message}", exception);
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    /// <summary>Reads past what was peeked at, into a buffer that is not empty.</summary>
    protected virtual int ReadInner(Span<byte> buffer) => inner.Read(buffer);

    protected override void Dispose(bool disposing)
    {
        if (disposing && !leaveOpen)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
