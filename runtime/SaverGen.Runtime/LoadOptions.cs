using SaverGen.Models;

namespace SaverGen;

/// <summary>What a LIBSVM or LIBLINEAR file does not say about its model.</summary>
public sealed record LoadOptions
{
    /// <summary>The number of features, if it is more than the support vectors mention.</summary>
    public int? FeatureCount { get; init; }

    /// <summary>The path of an <c>svm-scale</c> range file. Samples and regions are then in raw units.</summary>
    public string? RangeFile { get; init; }

    /// <summary>Index 0 is a feature, although no support vector mentions it.</summary>
    public bool ZeroBased { get; init; }

    internal static ReadOptions ForReader(LoadOptions? options) =>
        ModelFile.Options(options?.FeatureCount, options?.RangeFile, options?.ZeroBased ?? false);
}
