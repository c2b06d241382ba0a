using SaverGen.Formats.Onnx;
using SaverGen.Formats.OpenCv;
using SaverGen.Models;

namespace SaverGen.Formats;

/// <summary>Recognises a model file by its content, and reads it in whichever format it has.</summary>
internal static class ModelLoader
{
    public static SvmModel Read(string path, int? featureCount, string? rangePath, bool zeroBased)
    {
        using ContentStream content = ContentStream.Open(path);
        return Read(content, ModelFile.Options(featureCount, rangePath, zeroBased));
    }

    public static SvmModel Read(ContentStream content, ReadOptions options) =>
        LibraryFormats.Of(content) switch
        {
            LibraryFormat.Onnx => options.NameLabels(OnnxReader.Read(content, options), content.Name),
            LibraryFormat.OpenCvXml => options.NameLabels(OpenCvReader.Read(XmlStorage.Parse(content), options), content.Name),
            LibraryFormat.OpenCvYaml => options.NameLabels(OpenCvReader.Read(YamlStorage.Parse(content), options), content.Name),
            _ => ModelFile.Read(content, options),
        };
}
