namespace SaverGen.Models;

/// <summary>A kernel model's support vectors and what is known of them in advance.</summary>
/// <param name="Vectors">The support vectors.</param>
/// <param name="Coefficients">A row for each score, a column for each support vector.</param>
/// <param name="Biases">One for each score.</param>
/// <param name="SquaredNorms">Each support vector's squared length, rounded.</param>
/// <param name="FeaturePlaces">Where each feature goes in a vectorised row, so that zeros gather in whole chunks.</param>
/// <param name="ChunkCount">How many chunks of <see cref="FeatureOrder.ChunkWidth"/> places are not all zero, in all rows.</param>
internal sealed record DualWeights(
    SupportVectors Vectors,
    SparseMatrix Coefficients,
    double[] Biases,
    double[] SquaredNorms,
    int[] FeaturePlaces,
    int ChunkCount
)
{
    public double LargestSquaredNorm { get; } = SquaredNorms.Length == 0 ? 0 : SquaredNorms.Max();

    /// <summary>
    /// A narrow RBF model's <see cref="ScoreNorms"/>, if a build computed them. Otherwise the runtime does when it needs them.
    /// </summary>
    public double[]? Norms { get; init; }

    /// <summary>A <see cref="PrimalPolynomial"/>'s coefficients, likewise.</summary>
    public double[]? Primal { get; init; }

    /// <summary>The sum of the sizes of a score's weights, which its rounding terms are in proportion to.</summary>
    public double TotalWeight(int score)
    {
        double total = 0;
        foreach (double weight in Coefficients.ValuesOf(score))
        {
            total += Math.Abs(weight);
        }

        return total;
    }

    public static DualWeights From(SvmModel model, CancellationToken cancellation)
    {
        int[] places = FeatureOrder.Places(model.Vectors, model.Header.FeatureCount, cancellation);
        return new DualWeights(
            new(model.Vectors),
            model.Coefficients,
            model.Biases,
            model.Vectors.SquaredNorms(),
            places,
            FeatureOrder.CountChunks(model.Vectors, places)
        );
    }
}
