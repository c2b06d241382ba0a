using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>The samples that a command works on: a data file's rows, limited, sharded, and checked against the model.</summary>
internal sealed class SampleSource : IDisposable
{
    private readonly InputFile _file;
    private readonly SampleReader _reader;
    private readonly DataSettings _settings;
    private readonly ModelSource _model;
    private readonly Terminal _terminal;
    private readonly LabelMatcher _labels;
    private readonly ScaleCheck _scale;
    private readonly MissingCellTally? _gaps;
    private IndicatorGroup[] _groups = [];

    // The columns that are divided and clipped: not categories, and not their indicators.
    private int[] _numbers;
    private RegionReader? _regions;
    private ClipRange? _clip;
    private long _unknownLabels;
    private long _rows;
    private bool _ended;

    public SampleSource(DataSettings settings, ModelSource model, Terminal terminal)
    {
        (_settings, _model, _terminal) = (settings, model, terminal);

        // Under --label none that file is not opened, but it is still the user's data.
        terminal.Files.AddInputs(settings.LabelFile);
        _file = InputFile.Open(settings.Path, terminal);
        try
        {
            _reader = DataFormats.Open(_file, settings, model, terminal);
            _labels = new LabelMatcher(model.Description.Labels);
            _scale = new ScaleCheck(model.Verifier.Description);
            _gaps = model.Columns is null ? null : new MissingCellTally(model.Description, model.Columns);
            _numbers = new NumberColumns(model.Description).Numeric;
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    private ModelDescription Description => _model.Description;

    public string Name => _file.Name;

    public int ColumnCount => Description.ColumnCount;

    public bool IsForLinearModel => Description.Kernel == KernelType.Linear;

    public bool HasLabels => _reader.HasLabels;

    /// <summary>A sentence that says how the file is read.</summary>
    public string Layout => $"Read {Path.GetFileName(Name)} with {_reader.Layout}.";

    public bool HasBoxes => _regions is not null;

    public ImageShape? Image => _reader.Image;

    /// <summary>How many samples there will be: exact if the file says so, estimated from its size, or unknown for a pipe.</summary>
    public long? ExpectedCount
    {
        get
        {
            long? rows = _ended
                ? _rows
                : _reader.StatedRows ?? (_file.ShareRead is > 0 and double share ? (long)(_rows / share) : null);
            return rows is null && _settings.Limit == long.MaxValue
                ? null
                : _settings.Shard.SizeIn(Math.Min(rows ?? long.MaxValue, _settings.Limit));
        }
    }

    /// <summary>Prepares for a command that perturbs the samples. Call it before the first read.</summary>
    /// <param name="clip">The range that every number must lie in.</param>
    /// <param name="groups">The groups whose indicators every sample must set properly.</param>
    /// <param name="regionFile">A file with a box for each sample.</param>
    /// <param name="complete">Makes a sample's region from its box.</param>
    public void PrepareRegions(ClipRange? clip, IndicatorGroup[] groups, string? regionFile, Func<Perturbation, Perturbation> complete)
    {
        (_clip, _groups) = (clip, groups);
        _numbers = groups.Length == 0 ? _numbers : [.. _numbers.Except(groups.SelectMany(group => group.Columns))];
        _regions = regionFile is null ? null : new RegionReader(regionFile, _model, clip, complete, _terminal);
        if (_reader.ColumnCount is null && Description.IsColumnCountInferred && !Description.IgnoresExtraColumns)
        {
            _terminal.Note(
                "neither the model nor the data states the number of features, "
                    + $"so only the {ColumnCount} that they mention are perturbed. "
                    + $"State it with {_model.StateFeatures("N")}"
            );
        }
    }

    public bool Read(Sample sample)
    {
        while (!_ended && _rows < _settings.Limit && _reader.Read(sample, out string? label))
        {
            (sample.Index, sample.Line) = (_rows++, _reader.Line);
            sample.Box = _regions?.Read(sample) ?? default;
            if (_settings.Shard.Holds(sample.Index))
            {
                SetLabel(sample, label);
                CheckValues(sample);
                return true;
            }
        }

        End();
        return false;
    }

    public SvmFormatException Fault(Sample sample, string cause) =>
        new(Name, sample.Line, sample.Line > 0 ? cause : $"sample {sample.Index}: {cause}");

    public void Dispose()
    {
        _regions?.Dispose();
        _reader.Dispose();
        _file.Dispose();
    }

    private void End()
    {
        if (_ended)
        {
            return;
        }

        _ended = true;
        if (_rows == 0)
        {
            throw new SvmFormatException(Name, 0, "the file has no samples");
        }

        if (_rows < _settings.Limit)
        {
            _regions?.RequireEnd(_rows);
        }

        _reader.Finish();
        _scale.Report(Name, _terminal);
        _gaps?.Report(Name, _terminal);
        if (_unknownLabels > 1)
        {
            _terminal.Warn($"{Name}: {_unknownLabels} samples in all have a label that is not the model's");
        }
    }

    private void SetLabel(Sample sample, string? label)
    {
        sample.LabelIndex = label is null ? -1 : _labels.IndexOf(label);
        sample.Label = sample.LabelIndex < 0 ? label : _labels[sample.LabelIndex];
        if (label is null || sample.LabelIndex >= 0)
        {
            return;
        }

        if (label.Contains(TextEncodings.Undecodable))
        {
            throw Fault(sample, $"the label {Show.Quoted(label)} {TextEncodings.Advice}");
        }

        if (_unknownLabels++ == 0)
        {
            _terminal.Warn(
                Fault(
                    sample,
                    $"the label {Show.Quoted(label)} is not one of the model's ({Show.QuotedList(Description.Labels)}), "
                        + "so the sample counts as misclassified"
                        + (Description.HasNumericLabels ? ". If those are codes, name them with --label-names or SvmLabelNames" : "")
                ).Message
            );
        }
    }

    private void CheckValues(Sample sample)
    {
        _gaps?.Add(sample);
        foreach (IndicatorGroup group in _groups)
        {
            if (group.FaultIn(sample.Values, Description) is string fault)
            {
                throw Fault(sample, fault);
            }
        }

        if (_settings.Divisor != 1)
        {
            Divide(sample);
        }

        if (_clip is ClipRange clip && clip.FirstOutside(sample.Values, _numbers) is >= 0 and int column)
        {
            throw Fault(
                sample,
                $"{Description.QuotedNameOf(column)} is {Show.Number(sample.Values[column])}, outside the clip range {clip}"
                    + (Image is null || _settings.Divisor != 1 ? "" : "; --divide-by 255 scales bytes to [0, 1]")
            );
        }

        if (!_scale.IsComplete)
        {
            _scale.Add(sample);
            if (_scale.IsComplete)
            {
                _scale.Report(Name, _terminal);
            }
        }
    }

    private void Divide(Sample sample)
    {
        foreach (int column in _numbers)
        {
            ref double value = ref sample.Values[column];
            value = !double.IsInfinity(value / _settings.Divisor)
                ? value / _settings.Divisor
                : throw Fault(sample, $"{Show.Number(value)} overflows under --divide-by");
        }
    }
}
