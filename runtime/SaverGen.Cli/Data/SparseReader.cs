using System.Runtime.CompilerServices;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>Reads LIBSVM's sparse rows. Indices are taken literally, and never shifted to fit the model.</summary>
internal sealed class SparseReader(TextSource text, ModelSource model, DataSettings settings, Terminal terminal) : SampleReader
{
    private readonly ModelHeader _header = model.Header;
    private readonly bool _fileHasLabels = StartsWithLabel(text.Head());
    private int _lowest = int.MaxValue,
        _highest = -1;

    public override bool HasLabels => _fileHasLabels && settings.Label != "none";

    public override long Line => text.Line;

    /// <summary>The lowest and highest index in the rest of a file. Its faults are left for the real reading to report.</summary>
    public static (int Lowest, int Highest) IndexRange(TextSource text)
    {
        int lowest = int.MaxValue,
            highest = -1;
        while (text.TryReadContent(out ReadOnlySpan<char> line))
        {
            // Indices rise along a row, so its ends are enough.
            var row = new SparseRow(line);
            var last = new SparseRow(line[(line.LastIndexOfAny(' ', '\t') + 1)..]);
            lowest = row.MoveNext() && row.Index >= 0 ? Math.Min(lowest, row.Index) : lowest;
            highest = last.MoveNext() ? Math.Max(highest, last.Index) : highest;
        }

        return (lowest, highest);
    }

    public override bool Read(Span<double> values, out string? label)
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

        if (_header.NumericLabels && _fileHasLabels && !Numbers.TryParse(row.Label, out _) && !line.Contains(':'))
        {
            throw text.Fault($"expected a label and index:value entries, but found {Show.Quoted(line)}");
        }

        label = HasLabels ? row.Label.ToString() : null;
        values.Clear();
        ReadEntries(ref row, values);
        return true;
    }

    public override void Finish()
    {
        if (model.UsesIndexZero && _lowest == 1 && _highest >= model.OriginalColumnCount)
        {
            terminal.Warn(
                $"{text.Name}: the model's indices run from 0 to {model.OriginalColumnCount - 1}, and the data's from 1 to {_highest}. "
                    + "They are matched as written; if the two count from different starts, renumber the data"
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
            first = _header.FirstIndex;
        while (row.MoveNext())
        {
            if (row.Index <= previous || !Numbers.TryParse(row.Value, out double value))
            {
                throw BadEntry(row, previous);
            }

            previous = row.Index;
            _lowest = Math.Min(_lowest, previous);
            if ((uint)(previous - first) < (uint)values.Length)
            {
                values[previous - first] = value;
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
        int last = _header.FirstIndex + _header.ColumnCount - 1;
        if (index < _header.FirstIndex)
        {
            throw text.Fault(
                "the row uses index 0, but the model's features start at index 1. "
                    + (_header.Dimension == Dimension.Inferred ? model.ZeroBasedAdvice : "Renumber the data from 1")
            );
        }

        if (!model.IgnoresExtraColumns)
        {
            throw text.Fault(
                $"the row uses index {index}, but the model's last index is {last}{model.WidthAdvice(index + 1 - _header.FirstIndex)}"
            );
        }

        if (_highest <= last)
        {
            _highest = index;
            terminal.Note($"{text.Name}({text.Line}): the model gives no weight to indices above {last}, so they are left out");
        }
    }
}
