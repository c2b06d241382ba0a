using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace SaverGen.Testing;

/// <summary>An additional file with its MSBuild metadata. Its text is null if it is binary.</summary>
internal sealed class ModelText(string path, string? text, params (string Key, string Value)[] metadata) : AdditionalText
{
    public override string Path => path;

    public (string Key, string Value)[] Metadata => metadata;

    public int Reads { get; private set; }

    public override SourceText? GetText(CancellationToken cancellationToken = default)
    {
        Reads++;
        return text is null ? null : SourceText.From(text);
    }
}
