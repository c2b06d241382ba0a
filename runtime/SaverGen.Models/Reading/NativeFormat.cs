namespace SaverGen.Models;

/// <summary>The words of SaverGen's own format, which docs/formats.md specifies. Version 1 never changes.</summary>
internal static class NativeFormat
{
    public const string Signature = "savergen-model";

    public const int Version = 1;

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
