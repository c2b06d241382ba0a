using SaverGen.Models;
using SaverGen.Tool.Onnx;

namespace SaverGen.Tool.Loading;

/// <summary>Reads a model in any format that the tool takes.</summary>
internal static class ModelLoader
{
    public static SvmModel Read(string path, int? featureCount, string? rangePath, bool zeroBased)
    {
        using ContentStream content = ContentStream.Open(path);
        ReadOptions options = ModelFile.Options(featureCount, rangePath, zeroBased);
        return OnnxReader.Recognises(content.Start) ? OnnxReader.Read(content, options) : ModelFile.Read(content, options);
    }
}
