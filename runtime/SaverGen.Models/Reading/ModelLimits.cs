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

    public const int Notes = 1_000;

    /// <summary>Characters in one number, label or name.</summary>
    public const int WordLength = 1 << 16;

    /// <summary>The cause to report when <paramref name="count"/> of <paramref name="things"/> is too many.</summary>
    public static string Exceeded(string things, long count, int limit) =>
        FormattableString.Invariant($"The model has {count:N0} {things}; the limit is {limit:N0}.");
}
