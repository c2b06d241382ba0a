namespace SaverGen.Models;

/// <summary>
/// What a linear model keeps of its support vectors, to estimate the rounding of a library that still sums over them.
/// </summary>
internal static class DualTermSizes
{
    // Samples may be this many times as long as any support vector before a model that kept nothing needed it.
    private const double LongestSample = 1000;

    /// <summary>For each score, the root of <c>sum_i (a_i |s_i|)^2</c>. Empty if that library's error is negligible.</summary>
    public static double[] Of(SvmModel model)
    {
        if (model.VectorsAreWeights || SourceArithmetic.Of(model.Header) is not { } arithmetic)
        {
            return [];
        }

        double[] squaredNorms = model.Vectors.SquaredNorms(),
            sizes = new double[model.Biases.Length];
        for (int score = 0; score < sizes.Length; score++)
        {
            ReadOnlySpan<int> vectors = model.Coefficients.ColumnsOf(score);
            ReadOnlySpan<double> coefficients = model.Coefficients.ValuesOf(score);
            double sum = 0;
            for (int term = 0; term < vectors.Length; term++)
            {
                sum += coefficients[term] * coefficients[term] * squaredNorms[vectors[term]];
            }

            sizes[score] = Math.Sqrt(sum);
        }

        double longest = LongestSample * Math.Sqrt(WeightRows.LargestOf(squaredNorms));
        return arithmetic.ErrorShare(squaredNorms.Length) * sizes.Max() * longest <= SourceArithmetic.NegligibleError ? [] : sizes;
    }
}
