namespace SaverGen.Proofs;

/// <summary>What the check of a second-order bound can take, so that a search proposes none that cannot be checked.</summary>
internal static class SecondOrderLimits
{
    /// <summary>Two matrices of this order take 38 MB, which is the most that a thread keeps.</summary>
    public const int MostFeatures = 1536;

    /// <summary>The multiply-adds that it takes to sum this many squares into a matrix, and to factorise it.</summary>
    public static double Cost(int order, int squares) => order * (double)order * ((squares / 2.0) + (order / 6.0));
}
