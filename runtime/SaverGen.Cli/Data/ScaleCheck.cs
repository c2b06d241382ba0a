using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Warns when the first samples lie far from the support vectors, which usually means forgotten scaling.</summary>
internal sealed class ScaleCheck
{
    private const int RowsChecked = 200;

    // A few outliers are normal; a wrong scale moves most rows.
    private const double FarInRanges = 3,
        ShareOfRows = 0.2;

    private readonly (double Low, double High)[] _ranges;
    private readonly double _meanRange;
    private readonly ModelDescription _model;
    private readonly StandardisedCheck? _standardised;
    private int _checked,
        _far;
    private string? _example;

    public ScaleCheck(ModelDescription model)
    {
        (_model, _ranges) = (model, [.. model.SvmFeatureRanges]);
        int varying = 0;
        foreach ((double low, double high) in _ranges)
        {
            _meanRange += high - low;
            varying += high > low ? 1 : 0;
        }

        _meanRange /= Math.Max(varying, 1);
        _standardised = StandardisedCheck.For(model, _ranges);
    }

    public bool IsComplete => _checked >= RowsChecked || _meanRange == 0;

    public void Add(Sample sample)
    {
        _checked++;
        _standardised?.Add(sample.Values);
        double[] features = _model.SvmFeaturesOf(sample.Values);
        for (int i = 0; i < _ranges.Length; i++)
        {
            // A feature that hardly varies among the support vectors is judged by the others' ranges.
            (double value, (double low, double high)) = (features[i], _ranges[i]);
            double slack = FarInRanges * Math.Max(high - low, _meanRange);
            if ((value < low - slack || value > high + slack) && ComesFromNumber(i, sample))
            {
                _far++;
                _example ??=
                    $"in sample {sample.Index}, {_model.QuotedNameOf(_model.ColumnOfSvmFeature(i))} is "
                    + $"{Show.Rounded(value, 6)}{(!_model.Preprocesses ? "" : " once scaled")}, "
                    + $"where they span {Show.Rounded(low)} to {Show.Rounded(high)}";
                return;
            }
        }
    }

    public void Report(string name, Terminal terminal)
    {
        string samples = $"the first {Show.Count(_checked, "sample")}";
        string advice = !_model.Preprocesses
            ? "Is the data scaled as it was for training? --divide-by divides every value, and a model can carry its scaler, "
                + "its range file from svm-scale or its scale file from R's e1071 (--range, or SvmRange in a build)"
            : "This model scales its input itself, so the data must be in raw units";
        if (_far > 0 && _far >= ShareOfRows * _checked)
        {
            terminal.Warn($"{name}: {_far} of {samples} lie far outside the support vectors' range ({_example}). {advice}");
        }
        else if (_standardised?.DescribeMisfit() is string misfit)
        {
            terminal.Warn($"{name}: the support vectors look standardised, but {samples} do not ({misfit}). {advice}");
        }
    }

    // What the model itself makes of a rare category or a missing cell says nothing of the data's scale.
    private bool ComesFromNumber(int feature, Sample sample) =>
        _model.ColumnOfSvmFeature(feature) is int column && _model.Moves(column, sample.Values[column]);
}
