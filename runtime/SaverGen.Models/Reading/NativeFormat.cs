namespace SaverGen.Models;

/// <summary>The words of SaverGen's own format, which docs/formats.md specifies. A released version never changes.</summary>
internal static class NativeFormat
{
    public const string Signature = "savergen-model";

    /// <summary>The version that is written whenever it suffices. Its map is at most a scaler.</summary>
    public const int ScalerVersion = 1;

    /// <summary>The version whose columns are encoded, and may be projected.</summary>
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

    public static (string Word, bool Draw)[] TiedVotes { get; } = [("first", false), ("draw", true)];

    public static (string Word, KernelKind Value)[] Kernels { get; } =
    [("linear", KernelKind.Linear), ("polynomial", KernelKind.Polynomial), ("rbf", KernelKind.Rbf), ("sigmoid", KernelKind.Sigmoid)];

    public static (string Word, bool Weights)[] VectorTypes { get; } = [("support", false), ("weights", true)];
}
