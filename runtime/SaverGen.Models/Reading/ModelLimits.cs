namespace SaverGen.Models;

/// <summary>The largest model that any reader accepts. docs/formats.md lists the same figures.</summary>
internal static class ModelLimits
{
    public const int Features = 1 << 24;

    public const int Classes = 1_000;

    public const int Degree = 1_000;

    public const int Vectors = 1 << 24;

    /// <summary>Non-zero entries in the support vectors, and likewise in the coefficients.</summary>
    public const int Entries = 1 << 27;

    /// <summary>Scores times features of a linear model, whose weights are held densely.</summary>
    public const int LinearWeights = 1 << 26;

    public const int Notes = 1_000;

    /// <summary>Characters in one number, label or name.</summary>
    public const int WordLength = 1 << 16;

    /// <summary>The cause to report when <paramref name="count"/> of <paramref name="things"/> is too many.</summary>
    public static string Exceeded(string things, long count, int limit) =>
        FormattableString.Invariant($"The model has {count:N0} {things}; the limit is {limit:N0}.");

    /// <summary>Checks the limits that depend on several parts of a header.</summary>
    public static void Check(ModelHeader header, string fileName)
    {
        long weights = (long)header.ScoreCount * header.FeatureCount;
        if (header.Kernel.Kind == KernelKind.Linear && weights > LinearWeights)
        {
            throw new SvmFormatException(
                fileName,
                0,
                Exceeded("linear weights (scores times features)", weights, LinearWeights),
                Fault.TooLarge
            );
        }
    }
}
