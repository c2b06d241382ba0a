namespace SaverGen.Models;

/// <summary>
/// A model with everything computed that does not depend on a sample. The generic engine prepares it when it loads a
/// file; the generator prepares it at build time. Exactly one of <see cref="Linear"/> and <see cref="Dual"/> is set.
/// </summary>
/// <param name="Header">What the model takes and answers.</param>
/// <param name="SupportVectorCount">How many support vectors the file had; none if it gave primal weights.</param>
/// <param name="FeatureLows">Each feature's least value in a support vector, in scaled units; empty if there are none.</param>
/// <param name="FeatureHighs">Each feature's greatest value, likewise.</param>
internal sealed record PreparedModel(ModelHeader Header, int SupportVectorCount, double[] FeatureLows, double[] FeatureHighs)
{
    public LinearWeights? Linear { get; init; }

    public DualWeights? Dual { get; init; }

    /// <summary>Identifies the decision function, however its file was laid out. Computed on each call.</summary>
    public string Hash => ModelHash.Of(this);

    public static PreparedModel From(SvmModel model, string fileName = "model", CancellationToken cancellation = default)
    {
        int count = model.VectorsAreWeights ? 0 : model.Vectors.RowCount;
        (double[] lows, double[] highs) = count == 0 ? ([], []) : FeatureRanges(model.Vectors, model.Header.FeatureCount);
        PreparedModel prepared = new(model.Header, count, lows, highs);
        if (model.Header.Kernel.Kind != KernelKind.Linear)
        {
            return prepared with { Dual = DualWeights.From(model, cancellation) };
        }

        LinearWeights linear = LinearWeights.From(model, cancellation);
        return Array.Exists(linear.WeightErrors, double.IsInfinity) || Array.Exists(linear.BiasErrors, double.IsInfinity)
            ? throw new SvmFormatException(fileName, 0, "The model's primal weights are too large for a double.", Fault.TooLarge)
            : prepared with
            {
                Linear = linear,
            };
    }

    private static (double[] Lows, double[] Highs) FeatureRanges(SparseMatrix vectors, int features)
    {
        double[] lows = new double[features],
            highs = new double[features];
        int[] present = new int[features];
        for (int entry = 0; entry < vectors.Values.Length; entry++)
        {
            int j = vectors.Columns[entry];
            double value = vectors.Values[entry];
            bool first = present[j]++ == 0;
            lows[j] = first || value < lows[j] ? value : lows[j];
            highs[j] = first || value > highs[j] ? value : highs[j];
        }

        for (int j = 0; j < features; j++)
        {
            // A support vector that leaves the feature out has a zero there.
            if (present[j] < vectors.RowCount)
            {
                lows[j] = Math.Min(lows[j], 0);
                highs[j] = Math.Max(highs[j], 0);
            }
        }

        return (lows, highs);
    }
}
