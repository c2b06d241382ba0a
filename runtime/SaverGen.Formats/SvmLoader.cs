using System.Diagnostics.CodeAnalysis;
using SaverGen.Formats;
using SaverGen.Models;

namespace SaverGen;

/// <summary>Reads a model at run time: ONNX and OpenCV, and every format that <see cref="SvmVerifier"/> loads itself.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The first argument's type tells the overloads apart.")]
public static class SvmLoader
{
    /// <summary>Reads a model file, which may be in gzip or zip. The format is recognised by content.</summary>
    /// <exception cref="SvmFormatException">The file is malformed, or its model cannot be verified.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static SvmVerifier Load(string path, LoadOptions? options = null) => Read(path, options).CreateVerifier();

    /// <summary>Reads a model file without making a verifier, to describe or save it.</summary>
    /// <inheritdoc cref="Load(string, LoadOptions?)" path="/exception"/>
    public static TrainedModel Read(string path, LoadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Read(ContentStream.Open(path), options);
    }

    /// <summary>Reads a model from a stream's position to its end, and leaves the stream open. It need not be seekable.</summary>
    /// <param name="stream">What a model file holds, which may be in gzip or zip.</param>
    /// <param name="options">What a LIBSVM or LIBLINEAR file leaves out.</param>
    /// <param name="name">What errors call the model. By default it is a file stream's path, or <c>stream</c>.</param>
    /// <exception cref="SvmFormatException">The content is malformed, or its model cannot be verified.</exception>
    /// <exception cref="IOException">The stream cannot be read.</exception>
    public static SvmVerifier Load(Stream stream, LoadOptions? options = null, string? name = null) =>
        Read(ContentStream.Borrow(stream, name), options).CreateVerifier();

    private static TrainedModel Read(ContentStream content, LoadOptions? options)
    {
        using (content)
        {
            return new(ModelLoader.Read(content, LoadOptions.ForReader(options)), content.Name);
        }
    }
}
