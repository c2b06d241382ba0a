using SaverGen.Models;

namespace SaverGen.Cli;

/// <summary>What a feature is called in output: its name, or else the index that sparse data gives it.</summary>
internal static class FeatureNames
{
    public static string Of(ModelHeader header, int feature) =>
        header.FeatureNames.Length > 0 ? header.FeatureNames[feature] : "feature " + Show.Integer(feature + header.FirstIndex);

    public static string Describe(ModelHeader header, int feature) =>
        header.FeatureNames.Length > 0 ? Show.Quoted(header.FeatureNames[feature]) : Of(header, feature);
}
