using SaverGen.Models;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace SaverGen.Formats.OpenCv;

/// <summary>Parses OpenCV's YAML, and its JSON, which is YAML too. It takes only events, so no tag creates an object.</summary>
internal sealed class YamlStorage(StorageText text)
{
    private const string BinaryTag = "tag:yaml.org,2002:binary";
    private const string JsonBase64Prefix = "$base64$";

    private readonly Parser _parser = new(text.Reader);

    private long Line => (_parser.Current?.Start.Line ?? 1) + text.SkippedLines;

    public static StorageNode Parse(ContentStream content)
    {
        using StorageText text = new(content);

        // OpenCV's header, %YAML:1.0, is not YAML. People put comments above it.
        while (text.Reader.Peek() is '%' or '#')
        {
            text.SkipLine();
        }

        return new YamlStorage(text).ReadDocuments(new StorageNode(content.Name, "opencv_storage", 1));
    }

    // Each append to a file adds a document.
    private StorageNode ReadDocuments(StorageNode root)
    {
        Next();
        while (Next() is DocumentStart)
        {
            ReadValue(Next(), root);
            Next();
        }

        return root;
    }

    private ParsingEvent Next()
    {
        try
        {
            return _parser.MoveNext() ? _parser.Current! : throw text.Damaged("YAML", Line, "It ends early.");
        }
        catch (YamlException exception)
        {
            throw text.Damaged("YAML", exception.Start.Line + text.SkippedLines, exception.Message);
        }
        catch (Exception exception) when (exception is InvalidOperationException or ArgumentException)
        {
            // The parser has no error of its own for some unclosed brackets and empty tags.
            throw text.Damaged("YAML", Line, "A bracket or a tag is incomplete.");
        }
    }

    private void ReadValue(ParsingEvent start, StorageNode node)
    {
        switch (start)
        {
            case Scalar scalar:
                AddScalar(scalar, node);
                break;
            case SequenceStart:
                for (ParsingEvent item = Next(); item is not SequenceEnd; item = Next())
                {
                    ReadValue(
                        item,
                        item is Scalar value && Base64Of(value) is null ? node : node.AddChild(StorageNode.ItemName, Line)
                    );
                }

                break;
            case MappingStart:
                for (ParsingEvent key = Next(); key is not MappingEnd; key = Next())
                {
                    ReadEntry(key as Scalar ?? throw text.Damaged("YAML", Line, "A key is not a word."), node);
                }

                break;
            default:
                throw new SvmFormatException(node.FileName, Line, "The YAML has an alias, which OpenCV neither writes nor reads.");
        }
    }

    // Between braces OpenCV writes no blank after a colon, so to YAML "gamma:0.5" is a key without a value.
    private void ReadEntry(Scalar key, StorageNode parent)
    {
        string[] parts = key.Style == ScalarStyle.Plain ? key.Value.Split(':', 2) : [key.Value];
        StorageNode entry = parent.AddChild(parts[0].TrimEnd(), Line);
        if (parts is [_, string value])
        {
            entry.AddValue(value, Line);
        }

        ReadValue(Next(), entry);
    }

    private void AddScalar(Scalar scalar, StorageNode node)
    {
        if (Base64Of(scalar) is { } base64)
        {
            node.AddBase64(base64, Line);
        }
        else if (scalar.Value.Length > 0)
        {
            // To OpenCV a number in quotes is text, so it must not pass for a number here.
            node.AddValue(scalar.Style == ScalarStyle.Plain ? scalar.Value : $"\"{scalar.Value}\"", Line);
        }
    }

    private static string? Base64Of(Scalar scalar) =>
        scalar.Tag == BinaryTag ? scalar.Value
        : scalar.Value.StartsWith(JsonBase64Prefix, StringComparison.Ordinal) ? scalar.Value[JsonBase64Prefix.Length..]
        : null;
}
