using SaverGen.Models;

namespace SaverGen.Cli;

/// <summary>What a feature is called in output: its name, or else the index that sparse data gives it.</summary>
internal static class FeatureNames
{
    public static string Of(ModelHeader header, int feature) =>
        header.ColumnNames.Length > 0 ? header.ColumnNames[feature] : "feature " + Show.Integer(feature + header.FirstIndex);

    public static string Describe(ModelHeader header, int feature) =>
        header.ColumnNames.Length > 0 ? Show.Quoted(header.ColumnNames[feature]) : Of(header, feature);
}
