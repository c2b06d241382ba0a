using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>
/// Notices raw samples for a model that was trained on standardised ones. Small raw numbers, such as an iris's lengths, lie too near
/// the support vectors to be called far from them, but their mean is not 0 or their deviation is not 1.
/// </summary>
internal sealed class StandardisedCheck
{
    // Sorted rows may all be of one class, so a mean must be this far from 0, plus so many standard errors, to count.
    private const double MeanOffBy = 0.5,
        StandardErrors = 3;

    // At most a quarter of any standardised column lies further than this from 0, and of a bell curve a twentieth.
    private const double Tail = 2;

    // The share of the rows past both the tail and the support vectors that confirms a wrong mean, and the share that is enough alone.
    private const double ShareWithMean = 0.1,
        ShareAlone = 0.6;

    // Rows are too close together if every feature's deviation is below this. Fewer rows than so many prove no share or deviation.
    private const double SmallDeviation = 0.3;
    private const int FewestRows = 20;

    private readonly ModelDescription _model;
    private readonly Feature[] _features;
    private int _rows;

    private StandardisedCheck(ModelDescription model, Feature[] features) => (_model, _features) = (model, features);

    /// <summary>Null unless the model takes its samples as they are, and its support vectors look standardised.</summary>
    public static StandardisedCheck? For(ModelDescription model, (double Low, double High)[] ranges)
    {
        double[] lows = Array.ConvertAll(ranges, range => range.Low),
            highs = Array.ConvertAll(ranges, range => range.High);
        if (model.Preprocesses || !Standardisation.Fits(lows, highs))
        {
            return null;
        }

        IEnumerable<int> fitting = Enumerable.Range(0, lows.Length).Where(j => Standardisation.Fits(lows[j], highs[j]));
        return new(model, [.. fitting.Select(j => new Feature(j, Math.Min(lows[j], -Tail), Math.Max(highs[j], Tail)))]);
    }

    public void Add(ReadOnlySpan<double> row)
    {
        _rows++;
        foreach (Feature feature in _features)
        {
            double value = row[feature.Index],
                step = value - feature.Mean;
            feature.Mean += step / _rows;
            feature.Squares += step * (value - feature.Mean);
            feature.Outside += value < feature.Low || value > feature.High ? 1 : 0;
        }
    }

    /// <summary>The evidence that the rows so far are not standardised, or null.</summary>
    public string? DescribeMisfit()
    {
        double farthestMean = MeanOffBy + (StandardErrors / Math.Sqrt(_rows));
        bool isEnough = _rows >= FewestRows;
        Feature? odd = _features
            .Where(feature =>
                (Math.Abs(feature.Mean) > farthestMean && feature.Outside >= (isEnough ? ShareWithMean * _rows : _rows))
                || (isEnough && feature.Outside >= ShareAlone * _rows)
            )
            .MaxBy(feature => feature.Outside);
        if (odd is null && isEnough && _features.Max(Deviation) is > 0 and < SmallDeviation)
        {
            odd = _features[0];
        }

        return odd is null
            ? null
            : $"{_model.QuotedNameOf(odd.Index)} has the mean {Show.Rounded(odd.Mean)} "
                + $"and the deviation {Show.Rounded(Deviation(odd))}, in place of 0 and 1";
    }

    private double Deviation(Feature feature) => Math.Sqrt(feature.Squares / _rows);

    private sealed record Feature(int Index, double Low, double High)
    {
        public double Mean { get; set; }

        /// <summary>The sum of the squared distances from the mean.</summary>
        public double Squares { get; set; }

        public int Outside { get; set; }
    }
}
