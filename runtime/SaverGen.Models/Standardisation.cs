namespace SaverGen.Models;

/// <summary>Guesses from the support vectors whether the training data had been scaled to mean 0 and deviation 1.</summary>
internal static class Standardisation
{
    // A standardised feature may have one long tail, but its other end is seldom this many deviations from the mean.
    private const double FarthestNearEnd = 4;

    /// <summary>Whether a feature with this range lies around zero, and passes the [-1, 1] of <c>svm-scale</c>.</summary>
    public static bool Fits(double low, double high) =>
        Math.Min(-low, high) is > 0 and < FarthestNearEnd && Math.Max(-low, high) > 1;

    /// <summary>Whether half the features fit, not counting those within [0, 1], such as indicators, which stay unscaled.</summary>
    public static bool Fits(double[] lows, double[] highs)
    {
        int fitting = 0,
            others = 0;
        for (int j = 0; j < lows.Length; j++)
        {
            fitting += Fits(lows[j], highs[j]) ? 1 : 0;
            others += Fits(lows[j], highs[j]) || (lows[j] >= 0 && highs[j] <= 1) ? 0 : 1;
        }

        return fitting > 0 && fitting >= others;
    }

    public static bool Fits(SparseMatrix vectors)
    {
        // Most large models have no negative value, which is quick to see.
        if (Array.TrueForAll(vectors.Values, value => value >= 0))
        {
            return false;
        }

        // Only the features that occur take room, since a sparse model may have millions of others.
        var ranges = new Dictionary<int, (double Low, double High)>();
        for (int entry = 0; entry < vectors.Values.Length; entry++)
        {
            double value = vectors.Values[entry];
            ranges.TryGetValue(vectors.Columns[entry], out (double Low, double High) range);
            ranges[vectors.Columns[entry]] = (Math.Min(range.Low, value), Math.Max(range.High, value));
        }

        return Fits([.. ranges.Values.Select(range => range.Low)], [.. ranges.Values.Select(range => range.High)]);
    }
}
