namespace SaverGen.Models;

/// <summary>
/// Multiplies out a polynomial model. The runtime allows for the rounding: see docs/derivations.md, "Expanded polynomials".
/// </summary>
internal static class PrimalPolynomial
{
    /// <summary>For each score in turn, its coefficients in the order of <see cref="Monomials"/>, without its bias.</summary>
    public static double[] Of(PreparedModel model, CancellationToken cancellation)
    {
        (DualWeights dual, Kernel kernel, int features) = (model.Dual!, model.Header.Kernel, model.Header.FeatureCount);
        Monomials monomials = new(features, kernel.Degree);
        int count = (int)Monomials.Count(features, kernel.Degree);
        double[] coefficients = new double[count * dual.Biases.Length],
            factors = new double[features + 1],
            products = new double[count];
        for (int score = 0; score < dual.Biases.Length; score++)
        {
            Span<double> sums = coefficients.AsSpan(score * count, count);
            ReadOnlySpan<int> rows = dual.Coefficients.ColumnsOf(score);
            for (int term = 0; term < rows.Length; term++)
            {
                cancellation.ThrowIfCancellationRequested();
                dual.Vectors.Matrix.CopyRow(rows[term], factors.AsSpan(1));
                for (int j = 1; j <= features; j++)
                {
                    factors[j] *= kernel.Gamma;
                }

                factors[0] = kernel.Coef0;
                Multiply(dual.Coefficients.ValuesOf(score)[term], factors, monomials, products);
                for (int monomial = 0; monomial < sums.Length; monomial++)
                {
                    sums[monomial] += products[monomial];
                }
            }

            for (int monomial = 0; monomial < sums.Length; monomial++)
            {
                sums[monomial] *= monomials.Multinomial(monomial);
            }
        }

        return coefficients;
    }

    /// <summary>
    /// Writes the weight times each monomial of the factors. Each degree is made from the last in place, from the end.
    /// </summary>
    private static void Multiply(double weight, double[] factors, Monomials monomials, double[] products)
    {
        products[0] = weight;
        for (int place = 0; place < monomials.Degree; place++)
        {
            for (int factor = factors.Length - 1; factor >= 0; factor--)
            {
                // The shorter lists that can end in this factor are those with none greater.
                int start = monomials.PositionOf(place, factor);
                for (int shorter = (int)Monomials.Count(factor, place) - 1; shorter >= 0; shorter--)
                {
                    products[start + shorter] = products[shorter] * factors[factor];
                }
            }
        }
    }
}
