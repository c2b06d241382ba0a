namespace SaverGen.Models;

/// <summary>A linear model's primal weights, and how far rounding may have moved them from the exact ones.</summary>
/// <param name="Rows">A row for each score.</param>
/// <param name="Biases">One for each score.</param>
/// <param name="WeightErrors">For each score, the most that any of its weights is off. Zero means exact.</param>
/// <param name="BiasErrors">For each score, the most that its bias is off.</param>
internal sealed record LinearWeights(WeightRows Rows, double[] Biases, double[] WeightErrors, double[] BiasErrors)
{
    /// <summary>No more weights than this are held densely. It is also all that release 1 could load.</summary>
    public const int MostDense = 1 << 26;

    // So few weights take 8 MB, which is not worth saving.
    private const int AlwaysDense = 1 << 20;

    // Vector loops over a dense row are about this many times as fast, weight for weight.
    private const int DenseSpeed = 4;

    public int FeatureCount => Rows.FeatureCount;

    /// <inheritdoc cref="Models.DualTermSizes.Of"/>
    public double[] DualTermSizes { get; init; } = [];

    public static LinearWeights From(SvmModel model, CancellationToken cancellation)
    {
        int features = model.Header.FeatureCount,
            scores = model.Biases.Length;
        double[] biases = new double[scores],
            biasErrors = new double[scores],
            weightErrors = new double[scores];
        for (int score = 0; score < scores; score++)
        {
            CompensatedSum bias = default;
            bias.AddProduct(model.BiasScale, model.Biases[score]);
            (biases[score], biasErrors[score]) = bias.Result(1);
        }

        WeightSummer summer = new(model.Vectors, model.Coefficients, features);
        double[]? dense = SuitsDense(summer, scores, cancellation) ? new double[scores * features] : null;
        double[] largest = new double[scores];
        for (int score = 0; score < scores; score++)
        {
            cancellation.ThrowIfCancellationRequested();
            WeightRow row = summer.Sum(score, out weightErrors[score]);
            largest[score] = WeightRows.LargestOf(row.Weights);
            for (int entry = 0; dense is not null && entry < row.Features.Length; entry++)
            {
                dense[(score * features) + row.Features[entry]] = row.Weights[entry];
            }
        }

        WeightRows rows = dense is null ? new SparseWeightRows(summer, largest) : new DenseWeightRows(dense, features);
        return new LinearWeights(rows, biases, weightErrors, biasErrors) { DualTermSizes = Models.DualTermSizes.Of(model) };
    }

    /// <summary>A score's weights.</summary>
    public WeightRow Row(int score) => Rows.Row(score);

    private static bool SuitsDense(WeightSummer summer, int scores, CancellationToken cancellation)
    {
        long weights = (long)scores * summer.FeatureCount,
            used = 0;
        for (int score = 0; score < scores && weights is > AlwaysDense and <= MostDense && used * DenseSpeed < weights; score++)
        {
            cancellation.ThrowIfCancellationRequested();
            used += summer.CountFeatures(score);
        }

        return weights <= AlwaysDense || used * DenseSpeed >= weights;
    }
}
