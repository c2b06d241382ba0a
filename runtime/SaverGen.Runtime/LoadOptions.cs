using System.Text.Json.Serialization;
using SaverGen.Models;

namespace SaverGen;

/// <summary>What a file does not say about its model.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record LoadOptions
{
    /// <summary>The number of features, if it is more than the support vectors mention.</summary>
    public int? FeatureCount { get; init; }

    /// <summary>
    /// The path of a range file from <c>svm-scale</c>, or of a scale file from R's e1071. Samples and regions are then in raw units.
    /// </summary>
    public string? RangeFile { get; init; }

    /// <summary>Index 0 is a feature, although no support vector mentions it.</summary>
    public bool ZeroBased { get; init; }

    /// <summary>
    /// Names that replace the model's labels. They go to numeric labels from the lowest up, whatever the file's order, so an R
    /// factor's levels fit its codes. Or write each as <c>LABEL=NAME</c>.
    /// </summary>
    public IReadOnlyList<string>? LabelNames { get; init; }

    /// <summary>Splits <see cref="LabelNames"/> as a flag or MSBuild gives them: at commas, with quotes as in CSV.</summary>
    /// <returns>Null if a quote is not closed.</returns>
    public static IReadOnlyList<string>? SplitLabelNames(string list)
    {
        ArgumentNullException.ThrowIfNull(list);
        return LabelNaming.Split(list);
    }

    /// <summary>Whether the other options say the same.</summary>
    public bool Equals(LoadOptions? other) =>
        other is not null
        && (FeatureCount, RangeFile, ZeroBased) == (other.FeatureCount, other.RangeFile, other.ZeroBased)
        && LabelNames?.Count == other.LabelNames?.Count
        && (LabelNames ?? []).SequenceEqual(other.LabelNames ?? []);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(FeatureCount, RangeFile, ZeroBased, LabelNames?.Count);

    internal static ReadOptions ForReader(LoadOptions? options) =>
        ModelFile.Options(options?.FeatureCount, options?.RangeFile, options?.ZeroBased ?? false) with
        {
            LabelNames = options?.LabelNames,
        };
}
