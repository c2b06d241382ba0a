namespace SaverGen.Search;

/// <summary>What the searches share. Nothing in this folder is trusted: a proof checks all that it proposes.</summary>
internal static class Guessing
{
    /// <summary>Added to a divisor that may be zero.</summary>
    public const double AlmostZero = 1e-300;
}
