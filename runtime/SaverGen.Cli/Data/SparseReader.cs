using System.Runtime.CompilerServices;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Reads LIBSVM's sparse rows. <paramref name="shift"/> turns their indices into the model's.</summary>
internal sealed class SparseReader(TextSource text, int shift, ModelSource model, DataSettings settings, Terminal terminal)
    : SampleReader
{
    private readonly ModelDescription _description = model.Description;
    private readonly bool _fileHasLabels = StartsWithLabel(text.Head());

    // A pipeline's cells are read from their text, once the row has shown which are left out, and so are zero.
    private readonly string[]? _texts = model.Columns is null ? null : new string[model.Description.ColumnCount];
    private int _lowest = int.MaxValue,
        _highest = -1;

    public override bool HasLabels => _fileHasLabels && settings.Label != "none";

    public override string Layout =>
        $"features by sparse index from {FirstIndex}, {(HasLabels ? "the label from the start of each row" : "no label")}";

    public override long Line => text.Line;

    private int FirstIndex => _description.FirstIndex - shift;

    public override bool Read(Sample sample, out string? label)
    {
        label = null;
        if (!text.TryReadContent(out ReadOnlySpan<char> line))
        {
            return false;
        }

        var row = new SparseRow(line);
        if (row.Label.IsEmpty == _fileHasLabels)
        {
            throw text.Fault(
                _fileHasLabels
                    ? "the row has no label, though the first row has one"
                    : "the row has a label, though the first row has none"
            );
        }

        if (
            _description.HasNumericLabels
            && _fileHasLabels
            && !CellValue.TryRead(row.Label, decimalComma: false, out _)
            && !line.Contains(':')
        )
        {
            throw text.Fault($"expected a label and index:value entries, but found {Show.Quoted(line)}");
        }

        label = HasLabels ? row.Label.ToString() : null;
        Array.Clear(sample.Values);
        _texts?.AsSpan().Fill("0");
        ReadEntries(ref row, sample.Values);
        for (int column = 0; column < _texts?.Length; column++)
        {
            if (!model.Columns!.TryPut(sample, column, _texts[column], decimalComma: false))
            {
                throw text.Fault($"the value at index {column + FirstIndex} {model.Columns.Complaint(column, _texts[column])}");
            }
        }

        return true;
    }

    public override void Finish()
    {
        if (_highest < 0)
        {
            terminal.Warn($"{text.Name}: the rows hold only labels, so each is read as a sparse row of zeros");
        }

        if (model.UsesIndexZero && settings.FirstIndex is null && _lowest == 1 && _highest >= model.OriginalColumnCount)
        {
            terminal.Warn(
                $"{text.Name}: the model's indices run from 0 to {model.OriginalColumnCount - 1}, "
                    + $"and the data's from 1 to {_highest}. "
                    + "They are matched as written; if the two count from different starts, pass --first-index 1"
            );
        }
    }

    public override void Dispose() => text.Dispose();

    private static bool StartsWithLabel(string head)
    {
        foreach (ReadOnlySpan<char> line in head.AsSpan().EnumerateLines())
        {
            if (TextSource.WithoutComment(line) is { IsEmpty: false } content)
            {
                return !new SparseRow(content).Label.IsEmpty;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadEntries(ref SparseRow row, Span<double> values)
    {
        int previous = -1,
            first = FirstIndex;
        while (row.MoveNext())
        {
            bool isValue =
                Numbers.TryParse(row.Value, out double value) || CellValue.TryRead(row.Value, decimalComma: false, out value);
            if (row.Index <= previous || (!isValue && _texts is null))
            {
                throw BadEntry(row, previous);
            }

            previous = row.Index;
            _lowest = Math.Min(_lowest, previous);
            if ((uint)(previous - first) < (uint)values.Length)
            {
                values[previous - first] = value;
                _texts?[previous - first] = row.Value.ToString();
            }
            else
            {
                Outside(previous);
            }
        }

        _highest = Math.Max(_highest, previous);
    }

    private SvmFormatException BadEntry(SparseRow row, int previous) =>
        text.Fault(
            row.Index < 0 ? $"expected index:value, but found {Show.Quoted(row.Entry)}"
            : row.Index <= previous ? $"index {row.Index} follows index {previous}, but indices must rise along a row"
            : $"the value at index {row.Index} {Numbers.Complaint(row.Value)}"
        );

    private void Outside(int index)
    {
        int last = FirstIndex + _description.ColumnCount - 1;
        if (index < FirstIndex)
        {
            throw text.Fault(
                "the row uses index 0, but the model's features start at index 1. "
                    + (_description.IsColumnCountInferred ? model.ZeroBasedAdvice + ". " : "")
                    + "If the data counts from 0, pass --first-index 0"
            );
        }

        if (!model.Description.IgnoresExtraColumns)
        {
            throw text.Fault(
                $"the row uses index {index}, but the model's last index is {last}{model.WidthAdvice(index + 1 - FirstIndex)}"
                    + (FirstIndex == 0 && index == last + 1 ? ". If the data counts from 1, pass --first-index 1" : "")
            );
        }

        if (_highest <= last)
        {
            _highest = index;
            terminal.Note($"{text.Name}({text.Line}): the model gives no weight to indices above {last}, so they are left out");
        }
    }
}
