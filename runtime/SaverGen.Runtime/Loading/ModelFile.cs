namespace SaverGen.Models;

/// <summary>Text models on disk.</summary>
internal static class ModelFile
{
    /// <exception cref="SvmFormatException">The file is not a text model that can be verified.</exception>
    /// <exception cref="IOException">The model or the range file cannot be opened.</exception>
    public static SvmModel Read(string path, int? featureCount, string? rangePath, bool zeroBased)
    {
        using TextReader text = ModelText.Open(path);
        var options = new ReadOptions
        {
            FeatureCount = featureCount,
            OpenRange = rangePath is null ? null : () => ModelText.Open(rangePath),
            RangeFileName = rangePath,
            ZeroBased = zeroBased,
        };
        return ModelReader.Read(text, path, options, CancellationToken.None);
    }

    /// <summary>Writes a model in SaverGen's own format, which loses nothing. Lines end in a line feed on every system.</summary>
    public static void Write(SvmModel model, TextWriter text) => new NativeWriter(text).Write(model);
}
