using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>How many features one reading of a file puts outside the range that the model was trained on.</summary>
/// <param name="Outside">The features that many rows have outside it.</param>
/// <param name="IsFar">Whether most rows have some one feature far outside it.</param>
/// <param name="Cells">The values outside it, in all the rows together.</param>
internal sealed record Misfit(int Outside, bool IsFar, int Cells)
{
    // Chance does not give one reading this many times the stray values of another, and this many more.
    private const int TimesAsMany = 4,
        CellsMore = 10;

    public bool IsMuchWorseThan(Misfit other) => IsFar || Cells >= (TimesAsMany * other.Cells) + CellsMore;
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

    private readonly ModelHeader _header;
    private readonly double[] _lows,
        _highs;
    private readonly double _widest;

    private RangeFit(ModelHeader header, double[] lows, double[] highs)
    {
        (_header, _lows, _highs) = (header, lows, highs);
        for (int i = 0; i < lows.Length; i++)
        {
            _widest = Math.Max(_widest, highs[i] - lows[i]);
        }
    }

    /// <summary>Null if the model says nothing of where its data lay.</summary>
    public static RangeFit? For(ModelSource source)
    {
        PreparedModel model = source.Verifier.Model;
        int features = model.Header.FeatureCount;
        return model.FeatureLows.Length > 0 ? new(model.Header, model.FeatureLows, model.FeatureHighs)
            : model.Header.Map.IsIdentity ? null
            : new(model.Header, [.. Enumerable.Repeat(-ScaledReach, features)], [.. Enumerable.Repeat(ScaledReach, features)]);
    }

    public bool IsGood(Misfit misfit) => !misfit.IsFar && misfit.Outside <= ShareTolerated * _lows.Length;

    /// <param name="rows">
    /// Each has a value for every column of the model, and is used before the next is asked for. NaN is ignored.
    /// </param>
    public Misfit Of(IEnumerable<double[]> rows)
    {
        int[] outside = new int[_lows.Length],
            far = new int[_lows.Length];
        double[] room = new double[_lows.Length];
        int count = 0;
        foreach (double[] row in rows.Take(RowsCompared))
        {
            count++;
            ReadOnlySpan<double> features = _header.Map.Apply(row, room);
            for (int i = 0; i < features.Length; i++)
            {
                double beyond = Math.Max(_lows[i] - features[i], features[i] - _highs[i]),
                    width = _highs[i] - _lows[i];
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
