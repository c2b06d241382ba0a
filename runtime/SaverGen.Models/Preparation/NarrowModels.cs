namespace SaverGen.Models;

/// <summary>
/// Says which kernel models are narrow, and what is computed for them in advance. A narrow model has so few features that its
/// loops put a support vector in each lane, and that Taylor bounds pay. The choice changes speed and precision, never soundness.
/// </summary>
internal static class NarrowModels
{
    public const int MostFeatures = 128;

    /// <summary>A polynomial of higher degree is never expanded. The factorial of this one is still exact.</summary>
    public const int HighestDegree = 12;

    /// <summary>Primal scores keep the monomials of one degree less on the stack.</summary>
    public const int MostLowerMonomials = 1024;

    // Shifting a longer polynomial to each sample would cost more than the hybrid bounds.
    private const int MostPrimalMonomials = 20_000;

    // Each score has its own copy of its support vectors, and this keeps them to 100 MB in both precisions.
    private const long MostTableEntries = 1 << 23;

    // A prediction with features across the lanes costs about this many entries for each support vector.
    private const double WideCostPerVector = 160;

    // A knock-out among m labels holds about 1.5 m of their m^2 / 2 duels.
    private const double DuelsPerLabel = 3;

    // Expanding takes this many multiplications in about half a second.
    private const double MostExpansionWork = 5e8;

    public static bool Suits(PreparedModel model)
    {
        if (model.Dual is not { } dual)
        {
            return false;
        }

        ModelHeader header = model.Header;
        long entries = (long)dual.Coefficients.Values.Length * header.FeatureCount;
        double shareVisited = header.Rule.Scheme == Scheme.OneVsRest ? 1 : Math.Min(1, DuelsPerLabel / header.Labels.Length);
        return header.FeatureCount <= MostFeatures
            && entries <= MostTableEntries
            && entries * shareVisited <= WideCostPerVector * dual.Vectors.Count;
    }

    /// <summary>Whether the scores are shorter as polynomials in the features than as sums over support vectors.</summary>
    public static bool HasPrimalForm(PreparedModel model)
    {
        if (
            model.Header.Kernel is not { Kind: KernelKind.Polynomial, Degree: >= 1 and <= HighestDegree and int degree }
            || !Suits(model)
        )
        {
            return false;
        }

        int features = model.Header.FeatureCount,
            terms = model.Dual!.Coefficients.Values.Length;
        double monomials = Monomials.Count(features, degree);
        return monomials * model.Header.ScoreCount < (double)terms * (features + 1)
            && monomials <= MostPrimalMonomials
            && monomials * terms <= MostExpansionWork
            && Monomials.Count(features, degree - 1) <= MostLowerMonomials;
    }

    /// <summary>
    /// The model with its <see cref="DualWeights.Norms"/> or its <see cref="DualWeights.Primal"/>, if it can use them.
    /// </summary>
    public static PreparedModel Precompute(PreparedModel model, CancellationToken cancellation) =>
        HasPrimalForm(model) ? model with { Dual = model.Dual! with { Primal = PrimalPolynomial.Of(model, cancellation) } }
        : Suits(model) && model.Header.Kernel.Kind == KernelKind.Rbf
            ? model with { Dual = model.Dual! with { Norms = ScoreNorms.Of(model, cancellation) } }
        : model;
}
