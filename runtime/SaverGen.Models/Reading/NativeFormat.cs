namespace SaverGen.Models;

/// <summary>The words of SaverGen's own format, which docs/formats.md specifies. A released version never changes.</summary>
internal static class NativeFormat
{
    public const string Signature = "savergen-model";

    /// <summary>The version that is written whenever it suffices. Its map is at most a scaler.</summary>
    public const int ScalerVersion = 1;

    /// <summary>The version whose columns may be encoded and projected, and whose ties may go by confidence.</summary>
    public const int PipelineVersion = 2;

    public static (string Word, ColumnKind Value)[] ColumnKinds { get; } =
    [("numeric", ColumnKind.Numeric), ("categorical", ColumnKind.Categorical), ("unused", ColumnKind.Unused)];

    public static (string Word, CategoryType Value)[] CategoryTypes { get; } =
    [("text", CategoryType.Text), ("number", CategoryType.Number), ("boolean", CategoryType.Boolean)];

    public static (string Word, Dimension Value)[] Dimensions { get; } =
    [("stated", Dimension.Stated), ("inferred", Dimension.Inferred), ("ignores-extra", Dimension.IgnoresExtra)];

    public static (string Word, bool Numeric)[] LabelTypes { get; } = [("text", false), ("numeric", true)];

    public static (string Word, Scheme Value)[] Schemes { get; } =
    [("one-vs-one", Scheme.OneVsOne), ("one-vs-rest", Scheme.OneVsRest)];

    public static (string Word, bool ToFirst)[] ZeroScores { get; } = [("first", true), ("second", false)];

    public static (string Word, (bool Draw, bool Confidence) Value)[] TiedVotes(int version) =>
        version == ScalerVersion
            ? [("first", (false, false)), ("draw", (true, false))]
            : [.. TiedVotes(ScalerVersion), ("confidence", (true, true))];

    public static int VersionFor(ModelHeader header) =>
        header.Map.IsColumnwise && !header.Rule.ConfidenceBreaksDraws ? ScalerVersion : PipelineVersion;

    public static (string Word, KernelKind Value)[] Kernels { get; } =
    [("linear", KernelKind.Linear), ("polynomial", KernelKind.Polynomial), ("rbf", KernelKind.Rbf), ("sigmoid", KernelKind.Sigmoid)];

    public static (string Word, bool Weights)[] VectorTypes { get; } = [("support", false), ("weights", true)];
}
