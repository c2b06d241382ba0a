using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>Warns when the first samples lie far from the support vectors, which usually means forgotten scaling.</summary>
internal sealed class ScaleCheck
{
    private const int RowsChecked = 200;

    // A few outliers are normal; a wrong scale moves most rows.
    private const double FarInRanges = 3,
        ShareOfRows = 0.2;

    private readonly double[] _lows,
        _highs;
    private readonly double _meanRange;
    private readonly ModelHeader _header;
    private readonly StandardisedCheck? _standardised;
    private int _checked,
        _far;
    private string? _example;

    public ScaleCheck(SvmVerifier verifier)
    {
        (_header, _lows, _highs) = (verifier.Model.Header, [.. verifier.Model.FeatureLows], [.. verifier.Model.FeatureHighs]);
        int varying = 0;
        for (int i = 0; i < _lows.Length; i++)
        {
            _meanRange += _highs[i] - _lows[i];
            varying += _highs[i] > _lows[i] ? 1 : 0;
        }

        _meanRange /= Math.Max(varying, 1);
        _standardised = StandardisedCheck.For(verifier.Model);
    }

    public bool IsComplete => _checked >= RowsChecked || _meanRange == 0;

    public void Add(Sample sample)
    {
        _checked++;
        _standardised?.Add(sample.Values);
        ReadOnlySpan<double> features = _header.Map.Apply(sample.Values, new double[_header.FeatureCount]);
        for (int i = 0; i < _lows.Length; i++)
        {
            // A feature that hardly varies among the support vectors is judged by the others' ranges.
            double value = features[i];
            double slack = FarInRanges * Math.Max(_highs[i] - _lows[i], _meanRange);
            if ((value < _lows[i] - slack || value > _highs[i] + slack) && ComesFromNumber(i, sample))
            {
                _far++;
                _example ??=
                    $"in sample {sample.Index}, {ColumnName.Describe(_header, _header.Map.SourceOf(i).Column)} is "
                    + $"{Show.Rounded(value, 6)}{(_header.Map.IsIdentity ? "" : " once scaled")}, "
                    + $"where they span {Show.Rounded(_lows[i])} to {Show.Rounded(_highs[i])}";
                return;
            }
        }
    }

    public void Report(string name, Terminal terminal)
    {
        string samples = $"the first {Show.Count(_checked, "sample")}";
        string advice = _header.Map.IsIdentity
            ? "Is the data scaled as it was for training? --divide-by divides every value, and a model can carry its scaler, "
                + "its range file from svm-scale or its scale file from R's e1071 (--range, or SvmRange in a build)"
            : "This model scales its input itself, so the data must be in raw units";
        if (_far > 0 && _far >= ShareOfRows * _checked)
        {
            terminal.Warn($"{name}: {_far} of {samples} lie far outside the support vectors' range ({_example}). {advice}");
        }
        else if (_standardised?.Misfit() is string misfit)
        {
            terminal.Warn($"{name}: the support vectors look standardised, but {samples} do not ({misfit}). {advice}");
        }
    }

    // What the model itself makes of a rare category or a missing cell says nothing of the data's scale.
    private bool ComesFromNumber(int feature, Sample sample) =>
        _header.Map.SourceOf(feature).Column is int column && _header.Map.Moves(column, sample.Values[column]);
}
