using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>Decides which index of sparse rows is the model's first column, and widens a model that the rows reach beyond.</summary>
internal sealed class SparseLayout(InputFile file, string head, DataSettings settings, ModelSource model, Terminal terminal)
{
    private ModelDescription Description => model.Description;

    // LIBSVM and LIBLINEAR were trained on these very indices. Other libraries see arrays, and scikit-learn's
    // dump_svmlight_file counts their columns from 0, though an export counts from 1 unless it is told otherwise.
    private bool IndicesAreOpen =>
        Description.HasExactWidth && Description is { FirstIndex: 1, Format: not ("LIBSVM" or "LIBLINEAR") };

    /// <summary>What to add to an index in the data to get the model's index.</summary>
    public int Decide()
    {
        int shift = Description.FirstIndex - (settings.FirstIndex ?? (IndicesAreOpen ? FindFirstIndex() : Description.FirstIndex));
        if (model.CanWiden && Description.IsColumnCountInferred && file.CanReopen)
        {
            Widen(shift);
        }

        return shift;
    }

    private int FindFirstIndex()
    {
        // dump_svmlight_file says which, when it is given a comment to write.
        if (head.Contains("# Column indices are one-based", StringComparison.Ordinal))
        {
            return 1;
        }

        int columns = Description.ColumnCount;
        var used = IndexRange.Of(head);
        used = used.Highest < columns && file.CanReopen ? ScanFile() : used;
        if (used.Highest >= columns || used.Highest < 0)
        {
            return 1;
        }

        if (used.Lowest == 0 || head.Contains("# Column indices are zero-based", StringComparison.Ordinal))
        {
            terminal.Note($"{file.Name}: the indices count from 0, so index 0 is the model's first feature");
            return 0;
        }

        int first = 1;
        if (RangeFit.For(model.Description) is { } range)
        {
            (RangeMisfit fromZero, RangeMisfit fromOne) = (range.Of(HeadRows(0)), range.Of(HeadRows(1)));
            if (range.IsGood(fromOne) && (fromZero.IsMuchWorseThan(fromOne) || fromZero.Outside > fromOne.Outside))
            {
                return 1;
            }

            first = range.IsGood(fromZero) && fromOne.IsMuchWorseThan(fromZero) ? 0 : 1;
        }

        terminal.Warn(
            $"{file.Name}: the rows use neither index 0 nor index {columns}, so they may count from 0, "
                + "as dump_svmlight_file does, or from 1. "
                + (first == 0 ? "Only from 0 do the values fit the model, so they are read so" : "They are read as counting from 1")
                + "; settle it with --first-index 0 or --first-index 1"
        );
        return first;
    }

    private IEnumerable<double[]> HeadRows(int firstIndex)
    {
        double[] values = new double[Description.ColumnCount];
        foreach (string line in head.Split(['\r', '\n']).Where(line => !TextSource.WithoutComment(line).IsEmpty))
        {
            Array.Clear(values);
            for (var row = new SparseRow(TextSource.WithoutComment(line)); row.MoveNext();)
            {
                if (row.Index >= firstIndex && row.Index - firstIndex < values.Length)
                {
                    values[row.Index - firstIndex] = CellValue.Guess(row.Value) / settings.Divisor;
                }
            }

            yield return values;
        }
    }

    // The whole file is scanned whatever the limit or the shard, so that every part of a split run verifies the same regions.
    private IndexRange ScanFile()
    {
        using var again = InputFile.Open(settings.Path, terminal);
        using var text = TextSource.Open(again, settings.Encoding, settings.SkipLines);
        IndexRange range = IndexRange.Empty;
        while (text.TryReadContent(out ReadOnlySpan<char> line))
        {
            range = range.With(line);
        }

        return range;
    }

    private void Widen(int shift)
    {
        (int lowest, int highest) = ScanFile();
        int first = Description.FirstIndex - shift,
            last = first + Description.ColumnCount - 1;
        bool below = lowest < first && settings.FirstIndex is null,
            above = highest > last && highest < ModelLimits.Features && (below || !model.Description.IgnoresExtraColumns);
        if (below)
        {
            terminal.Warn(
                $"{file.Name}: the data uses index 0 and the model does not. It is taken as a feature that was zero in training, "
                    + "as LIBSVM takes it; if the two count from different starts, pass --first-index 0"
            );
        }

        if (above)
        {
            terminal.Note(
                $"{file.Name}: the data uses index {highest} and the model stops at {last}; "
                    + "the further features are taken to have been zero in training"
            );
        }

        if (below || above)
        {
            model.Widen((above ? highest : last) + 1 - (below ? 0 : first), zeroBased: below || Description.FirstIndex == 0);
        }
    }

    /// <summary>The lowest and highest index in some rows. Their faults are left for the real reading to report.</summary>
    private readonly record struct IndexRange(int Lowest, int Highest)
    {
        public static IndexRange Empty => new(int.MaxValue, -1);

        public static IndexRange Of(string lines)
        {
            IndexRange range = Empty;
            foreach (ReadOnlySpan<char> line in lines.AsSpan().EnumerateLines())
            {
                range = range.With(TextSource.WithoutComment(line));
            }

            return range;
        }

        public IndexRange With(ReadOnlySpan<char> line)
        {
            // Indices rise along a row, so its ends are enough.
            var row = new SparseRow(line);
            var last = new SparseRow(line[(line.LastIndexOfAny(' ', '\t') + 1)..]);
            return new(
                row.MoveNext() && row.Index >= 0 ? Math.Min(Lowest, row.Index) : Lowest,
                last.MoveNext() ? Math.Max(Highest, last.Index) : Highest
            );
        }
    }
}
