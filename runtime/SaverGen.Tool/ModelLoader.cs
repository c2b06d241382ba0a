using SaverGen.Models;

namespace SaverGen.Tool;

/// <summary>Reads a model in any format that the tool takes.</summary>
internal static class ModelLoader
{
    public static SvmModel Read(string path, int? featureCount, string? rangePath, bool zeroBased) =>
        ModelFile.Read(path, featureCount, rangePath, zeroBased);
}
