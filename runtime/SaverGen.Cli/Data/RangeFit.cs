using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>How many features one reading of a file puts outside the range that the model was trained on.</summary>
/// <param name="Outside">The features that many rows have outside it.</param>
/// <param name="IsFar">Whether most rows have some one feature far outside it.</param>
/// <param name="Cells">The values outside it, in all the rows together.</param>
internal sealed record RangeMisfit(int Outside, bool IsFar, int Cells)
{
    // Chance does not give one reading this many times the stray values of another, and this many more.
    private const int TimesAsMany = 4,
        CellsMore = 10;

    public bool IsMuchWorseThan(RangeMisfit other) => IsFar || Cells >= (TimesAsMany * other.Cells) + CellsMore;
}

/// <summary>Compares rows with the support vectors' range, which tells a right reading of a file from a shifted one.</summary>
internal sealed class RangeFit
{
    /// <summary>Enough rows that an outlier does not decide.</summary>
    public const int RowsCompared = 200;

    // In widths of a feature's range. Test rows seldom pass the first, and only outliers pass the second.
    private const double OutsideBy = 0.5,
        FarBy = 3;
    private const double ShareOutside = 0.25,
        ShareFar = 0.5;

    // The share of the features that a right reading may have outside, since a few support vectors span little.
    private const double ShareTolerated = 0.1;

    // A model without support vectors may still have a scaler, and every usual scaler puts most values within this of zero.
    private const double ScaledReach = 1.5;

    private readonly ModelDescription _model;
    private readonly (double Low, double High)[] _ranges;
    private readonly double _widest;

    private RangeFit(ModelDescription model, (double Low, double High)[] ranges) =>
        (_model, _ranges, _widest) = (model, ranges, ranges.Max(range => range.High - range.Low));

    /// <summary>Null if the model says nothing of where its data lay.</summary>
    public static RangeFit? For(ModelDescription model) =>
        model.SvmFeatureRanges.Count > 0 ? new(model, [.. model.SvmFeatureRanges])
        : model.Preprocesses ? new(model, [.. Enumerable.Repeat((-ScaledReach, ScaledReach), model.SvmFeatureCount)])
        : null;

    public bool IsGood(RangeMisfit misfit) => !misfit.IsFar && misfit.Outside <= ShareTolerated * _ranges.Length;

    /// <param name="rows">
    /// Each has a value for every column of the model, and is used before the next is asked for. NaN is ignored.
    /// </param>
    public RangeMisfit Of(IEnumerable<double[]> rows)
    {
        int[] outside = new int[_ranges.Length],
            far = new int[_ranges.Length];
        int count = 0;
        foreach (double[] row in rows.Take(RowsCompared))
        {
            count++;
            double[] features = _model.SvmFeaturesOf(row);
            for (int i = 0; i < features.Length; i++)
            {
                (double low, double high) = _ranges[i];
                double beyond = Math.Max(low - features[i], features[i] - high),
                    width = high - low;
                outside[i] += beyond > OutsideBy * width ? 1 : 0;

                // A feature that never varied has no width of its own to be far in.
                far[i] += beyond > FarBy * (width > 0 ? width : _widest) ? 1 : 0;
            }
        }

        return new(
            outside.Count(rowCount => rowCount > ShareOutside * count),
            far.Any(rowCount => rowCount > ShareFar * count),
            outside.Sum()
        );
    }
}
