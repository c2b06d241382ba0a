namespace SaverGen.Models;

/// <summary>A linear model's primal weights, and how far rounding may have moved them from the exact ones.</summary>
/// <param name="Weights">A dense row for each score.</param>
/// <param name="Biases">One for each score.</param>
/// <param name="WeightErrors">For each score, the most that any of its weights is off. Zero means exact.</param>
/// <param name="BiasErrors">For each score, the most that its bias is off.</param>
internal sealed record LinearWeights(double[] Weights, double[] Biases, double[] WeightErrors, double[] BiasErrors)
{
    public int FeatureCount => Weights.Length / Biases.Length;

    public ReadOnlySpan<double> Row(int score) => Weights.AsSpan(score * FeatureCount, FeatureCount);

    public static LinearWeights From(SvmModel model, CancellationToken cancellation)
    {
        int features = model.Header.FeatureCount,
            scores = model.Biases.Length;
        LinearWeights linear = new(new double[scores * features], new double[scores], new double[scores], new double[scores]);
        CompensatedSum[] sums = new CompensatedSum[features];
        for (int score = 0; score < scores; score++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(sums, 0, features);
            ReadOnlySpan<int> vectors = model.Coefficients.ColumnsOf(score);
            ReadOnlySpan<double> coefficients = model.Coefficients.ValuesOf(score);
            for (int term = 0; term < vectors.Length; term++)
            {
                ReadOnlySpan<int> columns = model.Vectors.ColumnsOf(vectors[term]);
                ReadOnlySpan<double> values = model.Vectors.ValuesOf(vectors[term]);
                for (int entry = 0; entry < columns.Length; entry++)
                {
                    sums[columns[entry]].AddProduct(coefficients[term], values[entry]);
                }
            }

            for (int j = 0; j < features; j++)
            {
                (linear.Weights[(score * features) + j], double error) = sums[j].Result(vectors.Length);
                linear.WeightErrors[score] = Math.Max(linear.WeightErrors[score], error);
            }

            CompensatedSum bias = default;
            bias.AddProduct(model.BiasScale, model.Biases[score]);
            (linear.Biases[score], linear.BiasErrors[score]) = bias.Result(1);
        }

        return linear;
    }
}
