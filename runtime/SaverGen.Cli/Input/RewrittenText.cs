namespace SaverGen.Cli.Input;

/// <summary>Text that is made a piece at a time, as it is read.</summary>
internal abstract class RewrittenText : TextReader
{
    private ReadOnlyMemory<char> _unread;

    public override int Peek() => Fill() ? _unread.Span[0] : -1;

    public override int Read()
    {
        Span<char> one = ['\0'];
        return Read(one) == 0 ? -1 : one[0];
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count = Fill() ? Math.Min(buffer.Length, _unread.Length) : 0;
        _unread.Span[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return count;
    }

    /// <summary>The next piece, which is empty only at the end. The last one has been read by then.</summary>
    protected abstract ReadOnlyMemory<char> NextPiece();

    private bool Fill() => !_unread.IsEmpty || !(_unread = NextPiece()).IsEmpty;
}
