using SaverGen.Models;

namespace SaverGen.Formats.OpenCv;

/// <summary>A file's text from its first visible character, since both parsers want their header first.</summary>
internal sealed class StorageText : IDisposable
{
    // A parser's message can quote a name of any length from the file.
    private const int LongestMessage = 200;

    private readonly string _fileName;

    public StorageText(ContentStream content)
    {
        (_fileName, Reader) = (content.Name, ModelEncoding.Decode(content));
        SkipBlanks();
    }

    public TextReader Reader { get; }

    /// <summary>How many of the file's lines the parser does not see.</summary>
    public int SkippedLines { get; private set; }

    public void SkipLine()
    {
        Reader.ReadLine();
        SkippedLines++;
        SkipBlanks();
    }

    /// <summary>A parser's complaint, made safe to show on one line.</summary>
    public SvmFormatException Damaged(string syntax, long line, string message)
    {
        string shown = string.Concat(message.Take(LongestMessage).Select(c => c is >= ' ' and <= '~' ? c : '?'));
        return new(_fileName, line, $"The {syntax} is damaged or cut off: {shown}{(message.Length > LongestMessage ? "..." : "")}");
    }

    public void Dispose() => Reader.Dispose();

    private void SkipBlanks()
    {
        while (Reader.Peek() is ' ' or '\t' or '\r' or '\n' or '\uFEFF')
        {
            int blank = Reader.Read();
            SkippedLines += blank == '\n' || (blank == '\r' && Reader.Peek() != '\n') ? 1 : 0;
        }
    }
}
