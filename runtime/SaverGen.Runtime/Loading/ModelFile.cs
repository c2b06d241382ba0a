namespace SaverGen.Models;

/// <summary>Text models in files and streams.</summary>
internal static class ModelFile
{
    /// <exception cref="SvmFormatException">The file is not a text model that can be verified.</exception>
    /// <exception cref="IOException">The model or the range file cannot be opened.</exception>
    public static SvmModel Read(string path, int? featureCount, string? rangePath, bool zeroBased) =>
        Read(ContentStream.Open(path), Options(featureCount, rangePath, zeroBased));

    /// <summary>Reads and closes a file that is already open, since a pipe cannot be opened twice.</summary>
    public static SvmModel Read(ContentStream content, ReadOptions options)
    {
        using (content)
        {
            if (LibraryFormats.Of(content) is not LibraryFormat.None and var format)
            {
                throw LibraryFormats.NeedsPackage(format, content.Name);
            }

            using TextReader text = ModelEncoding.Decode(content);
            return ModelReader.Read(text, content.Name, options, CancellationToken.None);
        }
    }

    public static ReadOptions Options(int? featureCount, string? rangePath, bool zeroBased) =>
        new()
        {
            FeatureCount = featureCount,
            OpenRange = rangePath is null ? null : () => ModelEncoding.Decode(ContentStream.Open(rangePath)),
            RangeFileName = rangePath,
            ZeroBased = zeroBased,
        };

    /// <summary>Writes a model in SaverGen's own format, which loses nothing. Lines end in a line feed on every system.</summary>
    public static void Write(SvmModel model, TextWriter text) => new NativeWriter(text).Write(model);
}
