using SaverGen.Formats.Onnx;
using SaverGen.Models;

namespace SaverGen.Formats;

/// <summary>Recognises a model file by its content, and reads it in whichever format it has.</summary>
internal static class ModelLoader
{
    public static SvmModel Read(string path, int? featureCount, string? rangePath, bool zeroBased)
    {
        using ContentStream content = ContentStream.Open(path);
        ReadOptions options = ModelFile.Options(featureCount, rangePath, zeroBased);
        return OnnxReader.Recognises(content.Start) ? OnnxReader.Read(content, options) : ModelFile.Read(content, options);
    }
}
