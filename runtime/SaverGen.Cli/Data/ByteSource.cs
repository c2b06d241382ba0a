namespace SaverGen.Cli.Data;

/// <summary>A stream that can be looked into before it is read, and whose faults name the file.</summary>
internal class ByteSource(Stream inner, string name) : Stream
{
    private ReadOnlyMemory<byte> _peeked;

    public string Name => name;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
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
        if (!_peeked.IsEmpty)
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
            throw Damaged(name);
        }
        catch (IOException exception)
        {
            throw new SvmFormatException(name, 0, "cannot be read: " + exception.Message);
        }
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public static SvmFormatException Damaged(string name) => new(name, 0, "the compressed data is damaged or cut short");

    protected virtual int ReadInner(Span<byte> buffer) => inner.Read(buffer);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
