using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Input;

/// <summary>Decoded text, read by lines or in blocks, whose start can be looked at first. Lines end in LF, CRLF or CR.</summary>
internal sealed class TextSource(ContentStream bytes, string? encoding) : TextReader
{
    public const int MaxLineLength = 1 << 24;

    // The head is a block of text, or more where that is needed for a few very long lines.
    private const int Block = 1 << 16;
    private const int HeadLines = 12;

    private readonly StreamReader _reader = new(
        bytes,
        TextEncodings.For(bytes, encoding),
        detectEncodingFromByteOrderMarks: true,
        Block,
        leaveOpen: true
    );
    private char[] _buffer = new char[Block];
    private int _start,
        _end;
    private bool _ended;

    public string Name => bytes.Name;

    /// <summary>The number of the last line that <see cref="TryReadLine"/> gave, from 1.</summary>
    public long Line { get; private set; }

    private ReadOnlySpan<char> Unread => _buffer.AsSpan(_start, _end - _start);

    /// <summary>Opens a file's text, below any lines to skip, and refuses by its name a format that is not read.</summary>
    public static TextSource Open(InputFile file, string? encoding = null, int skipLines = 0)
    {
        ForeignFormats.RefuseBinary(file.Bytes);
        var text = new TextSource(file.Bytes, encoding);
        text.SkipThrough(skipLines);
        ForeignFormats.RefuseText(text.Head(), file.Name);
        return text;
    }

    /// <summary>The next whole lines, enough to tell a format and a layout from. They stay unread.</summary>
    public string Head()
    {
        while (
            (
                Unread.Length < Block
                || (Math.Max(Unread.Count('\n'), Unread.Count('\r')) < HeadLines && Unread.Length < MaxLineLength / 2)
            ) && Fill()
        ) { }

        int whole = Unread.LastIndexOfAny('\r', '\n') + 1;
        return new string(_ended || whole == 0 ? Unread : Unread[..whole]);
    }

    /// <summary>Gives the next line, which stays unread. The span is valid until the next read.</summary>
    public bool TryPeekLine(out ReadOnlySpan<char> line)
    {
        int length;

        // A CR at the end of the buffer may be half of a CRLF.
        while (((length = Unread.IndexOfAny('\r', '\n')) < 0 || Unread[length..] is "\r") && Fill()) { }

        line = length < 0 ? Unread : Unread[..length];
        return !Unread.IsEmpty;
    }

    /// <summary>The span is valid until the next read.</summary>
    public bool TryReadLine(out ReadOnlySpan<char> line)
    {
        if (!TryPeekLine(out line))
        {
            return false;
        }

        _start += line.Length;
        _start += Unread.StartsWith("\r\n") ? 2 : Math.Min(1, Unread.Length);
        Line++;
        return true;
    }

    /// <summary>Gives the next line that has content, without its padding or a comment that starts with <c>#</c>.</summary>
    public bool TryReadContent(out ReadOnlySpan<char> content)
    {
        while (TryReadLine(out content))
        {
            content = WithoutComment(content);
            if (!content.IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    public static ReadOnlySpan<char> WithoutComment(ReadOnlySpan<char> line) => BeforeComment(line).Trim();

    /// <summary>The line up to its comment, with its padding.</summary>
    public static ReadOnlySpan<char> BeforeComment(ReadOnlySpan<char> line) =>
        line.IndexOf('#') is >= 0 and int mark && IsComment(line[mark..]) ? line[..mark] : line;

    /// <summary>
    /// Whether the text starts with <c>#</c>, and not as a spreadsheet's error value does, which stands for lost data.
    /// </summary>
    public static bool IsComment(ReadOnlySpan<char> text) =>
        text is ['#', .. var rest]
        && (rest.IndexOfAny('!', '?') is >= 0 and int end ? rest[..end] : rest)
            is not ("DIV/0" or "VALUE" or "REF" or "NUM" or "NULL" or "NAME")
        && !rest.StartsWith("N/A");

    public void SkipThrough(long line)
    {
        while (Line < line && TryReadLine(out _)) { }
    }

    public SvmFormatException Fault(string cause) => new(Name, Line, cause);

    public override string? ReadLine() => TryReadLine(out ReadOnlySpan<char> line) ? line.ToString() : null;

    public override int Peek() => _start < _end || Fill() ? _buffer[_start] : -1;

    public override int Read() => _start < _end || Fill() ? _buffer[_start++] : -1;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count = Peek() < 0 ? 0 : Math.Min(buffer.Length, _end - _start);
        Unread[..count].CopyTo(buffer);
        _start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _reader.Dispose();
        }

        base.Dispose(disposing);
    }

    private bool Fill()
    {
        if (_ended)
        {
            return false;
        }

        Unread.CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_end == _buffer.Length)
        {
            if (_end >= MaxLineLength)
            {
                throw new SvmFormatException(Name, Line + 1, $"the line passes the limit of {Show.Count(MaxLineLength, "character")}");
            }

            Array.Resize(ref _buffer, 2 * _end);
        }

        int count = _reader.ReadBlock(_buffer.AsSpan(_end));
        _end += count;
        _ended = count == 0;
        return !_ended;
    }
}
