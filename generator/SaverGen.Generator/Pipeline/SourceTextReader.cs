using Microsoft.CodeAnalysis.Text;

namespace SaverGen.Generator.Pipeline;

/// <summary>Reads the compiler's copy of a file in place, since a model can run to hundreds of megabytes.</summary>
internal sealed class SourceTextReader(SourceText text) : TextReader
{
    private int _position;

    public bool StartsWith(string start) => text.ToString(new TextSpan(0, Math.Min(start.Length, text.Length))) == start;

    public override int Peek() => _position < text.Length ? text[_position] : -1;

    public override int Read() => _position < text.Length ? text[_position++] : -1;

    public override int Read(char[] buffer, int index, int count)
    {
        count = Math.Min(count, text.Length - _position);
        text.CopyTo(_position, buffer, index, count);
        _position += count;
        return count;
    }
}
