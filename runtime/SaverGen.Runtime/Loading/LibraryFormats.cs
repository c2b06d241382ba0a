using System.Text;

namespace SaverGen.Models;

/// <summary>The formats whose parser is a library, which only SaverGen.Formats has.</summary>
internal enum LibraryFormat
{
    None,
    Onnx,
    OpenCvXml,

    /// <summary>YAML, or the JSON that is a part of it.</summary>
    OpenCvYaml,
}

/// <summary>Recognises each <see cref="LibraryFormat"/>, so that a program without the package can be told to add it.</summary>
internal static class LibraryFormats
{
    // Leaves room for a licence in a comment before an XML file's root.
    private const int StartLength = 1 << 13;

    public static LibraryFormat Of(ContentStream content)
    {
        // A serialised ModelProto starts with field 1, a small IR version, and then one of its other fields.
        if (content.Start is [0x08, > 0 and < 0x40, 0x12 or 0x1A or 0x22 or 0x28 or 0x32 or 0x3A or 0x42, ..])
        {
            return LibraryFormat.Onnx;
        }

        string start = VisibleStart(content);
        return start switch
        {
            ['<', ..] when start.Contains("<opencv_storage", StringComparison.Ordinal) => LibraryFormat.OpenCvXml,
            ['%', 'Y', 'A', 'M', 'L', ..] => LibraryFormat.OpenCvYaml,
            ['{' or '-' or '#', ..] when Mentions("%YAML") || Mentions("opencv_ml_") || Mentions("svmType") =>
                LibraryFormat.OpenCvYaml,
            _ => LibraryFormat.None,
        };

        bool Mentions(string key) => start.Contains(key, StringComparison.Ordinal);
    }

    /// <summary>The first printable ASCII characters, which are the same in every Unicode encoding.</summary>
    public static string VisibleStart(ContentStream content)
    {
        StringBuilder visible = new();
        foreach (byte value in content.Peek(StartLength))
        {
            if (value is > (byte)' ' and <= (byte)'~')
            {
                visible.Append((char)value);
            }
        }

        return visible.ToString();
    }

    public static SvmFormatException NeedsPackage(LibraryFormat format, string fileName) =>
        new(
            fileName,
            0,
            $"This looks like an {(format == LibraryFormat.Onnx ? "ONNX" : "OpenCV")} model. Read it with SvmLoader.Load, from the "
                + "package SaverGen.Formats, or run 'savergen convert' on it and use the text model which that writes.",
            format == LibraryFormat.Onnx ? Fault.Binary : Fault.Unsupported
        );
}
