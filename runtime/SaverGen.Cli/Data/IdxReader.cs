using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>Reads IDX images, with their labels from a second IDX file.</summary>
internal sealed class IdxReader : SampleReader
{
    private readonly IdxFile _images;
    private readonly InputFile? _labelInput;
    private readonly IdxFile? _labels;
    private readonly ModelSource _model;
    private long _rows;

    public IdxReader(ContentStream bytes, DataSettings settings, ModelSource model, Terminal terminal)
    {
        (_images, _model) = (new IdxFile(bytes), model);
        if (_images.Shape.Length == 0)
        {
            throw _images.Fault("this IDX file holds labels; give the images as the data, and this file as --label-file");
        }

        if (settings.Label == "none" || (settings.LabelFile ?? FindLabels(settings.Path, terminal)) is not string path)
        {
            return;
        }

        _labelInput = InputFile.Open(path, terminal);
        try
        {
            _labels = new IdxFile(_labelInput.Bytes);
            if (_labels.ItemLength != 1 || _labels.Count != _images.Count)
            {
                throw _labels.Fault(
                    $"expected {Show.Count(_images.Count, "label")}, one for each image of {_images.Name}, "
                        + $"but found {Show.Count(_labels.Count, "item")} of {Show.Count(_labels.ItemLength, "value")}"
                );
            }
        }
        catch
        {
            _labelInput.Dispose();
            throw;
        }
    }

    public override int? ColumnCount => _images.ItemLength;

    public override long? StatedRows => _images.Count;

    public override ImageShape? Image => _images.Shape is [int height, int width] ? new(height, width) : null;

    public override bool HasLabels => _labels is not null;

    public override string Layout => "IDX values, " + (_labels is null ? "no label" : $"the label from {_labels.Name}");

    public override long Line => 0;

    public override bool Read(Sample sample, out string? label)
    {
        Span<double> number = [0];
        bool found = _images.Read(sample.Values);
        if (found && _model.Columns is PipelineColumns columns)
        {
            FindCategories(sample, columns);
        }

        _rows++;
        label = _labels?.Read(number) == true ? Show.Number(number[0]) : null;
        return found;
    }

    public override void Dispose() => _labelInput?.Dispose();

    // A stored number is a category's value, and not its position.
    private void FindCategories(Sample sample, PipelineColumns columns)
    {
        for (int column = 0; column < sample.Values.Length; column++)
        {
            if (columns[column].Kind == ColumnKind.Categorical
                && Show.Number(sample.Values[column]) is var text
                && !columns.TryPut(sample, column, text, decimalComma: false))
            {
                throw _images.Fault($"sample {_rows}: {_model.Description.QuotedNameOf(column)} {columns.Complaint(column, text)}");
            }
        }
    }

    private static string? FindLabels(string images, Terminal terminal)
    {
        string name = Path.GetFileName(images)
            .Replace("images", "labels", StringComparison.Ordinal)
            .Replace("idx3", "idx1", StringComparison.Ordinal);
        string path = Path.Join(Path.GetDirectoryName(images), name);
        bool found = name != Path.GetFileName(images) && File.Exists(path);
        terminal.Note(found ? $"reading labels from {path}" : "the images have no labels; name their IDX file with --label-file");
        return found ? path : null;
    }
}
