using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Models;

namespace SaverGen.Cli.Data;

/// <summary>Recognises a data file by its content, and fits the model to the features that it has.</summary>
internal static class DataFormats
{
    public static SampleReader Open(InputFile file, DataSettings settings, ModelSource model, Terminal terminal)
    {
        if (IdxFile.Recognises(file.Bytes))
        {
            RefuseTableFlags(settings, file.Name, "an IDX file");
            return FitDense(new IdxReader(file.Bytes, settings, terminal), file.Name, model, terminal);
        }

        if (settings.LabelFile is not null)
        {
            throw new UsageException($"--label-file is for IDX images, and {file.Name} is not an IDX file");
        }

        TextSource text = OpenText(file, settings);
        string head = text.Head();
        RefuseOtherFormats(head, file.Name);
        if (settings.Separator is not null || !SparseRow.Recognises(head))
        {
            return FitDense(new TableReader(text, settings, model.Header, terminal), file.Name, model, terminal);
        }

        RefuseTableFlags(settings, file.Name, "sparse data");
        if (model.CanWiden && model.Header.Dimension == Dimension.Inferred && file.CanReopen)
        {
            FitSparse(settings, model, terminal);
        }

        return new SparseReader(text, model, settings, terminal);
    }

    private static TextSource OpenText(InputFile file, DataSettings settings)
    {
        var text = new TextSource(file.Bytes, settings.Encoding);
        text.SkipThrough(settings.SkipLines);
        return text;
    }

    private static void RefuseOtherFormats(string head, string name)
    {
        ReadOnlySpan<char> start = head.AsSpan().TrimStart();
        string? cause =
            start.StartsWith("svm_type ") || start.StartsWith("solver_type ") ? "this is a model, where data was expected"
            : start is ['{' or '[' or '<', ..] && start[1..].TrimStart() is ['"' or '{' or '[' or '?' or '!', ..]
                ? "this is JSON or markup; save the data as CSV"
            : start[..Math.Min(start.Length, 512)].ContainsAnyInRange('\u0001', '\u0008')
                ? "this is a binary file, and not IDX; save the data as CSV"
            : null;
        if (cause is not null)
        {
            throw new SvmFormatException(name, 0, cause);
        }
    }

    private static void RefuseTableFlags(DataSettings settings, string name, string format)
    {
        if (
            settings.Label is not (null or "none" or "first")
            || settings.Ignore.Length > 0
            || settings.HasHeader == true
            || settings.DecimalComma == true
        )
        {
            throw new UsageException($"--label, --ignore, --header and --decimal describe a table, but {name} is {format}");
        }
    }

    private static SampleReader FitDense(SampleReader reader, string name, ModelSource model, Terminal terminal)
    {
        int has = reader.ColumnCount!.Value,
            needs = model.Header.ColumnCount;
        string counts = $"the data has {Show.Count(has, "feature")} and the model {needs}";
        if (has > needs && model.CanWiden && model.Header.Dimension != Dimension.Stated)
        {
            terminal.Warn(
                $"{name}: {counts}; the last {has - needs} are taken to have been zero in training. "
                    + $"Confirm it with {model.StateFeatures(Show.Integer(has))}"
            );
            model.Widen(has, model.UsesIndexZero);
        }
        else if (has > needs && model.IgnoresExtraColumns)
        {
            terminal.Warn($"{name}: {counts}; the model gives the last {has - needs} no weight, so they are left out");
        }
        else if (has != needs)
        {
            reader.Dispose();
            string advice =
                has > needs && reader is TableReader && reader.StatedRows is null ? "; leave other columns out with --ignore" : "";
            throw new SvmFormatException(name, reader.Line, counts + advice + model.WidthAdvice(has));
        }

        return reader;
    }

    // The whole file is scanned whatever the limit or the shard, so that every part of a split run verifies the same regions.
    private static void FitSparse(DataSettings settings, ModelSource model, Terminal terminal)
    {
        using var file = InputFile.Open(settings.Path, terminal);
        using TextSource text = OpenText(file, settings);
        (int lowest, int highest) = SparseReader.IndexRange(text);
        int first = model.Header.FirstIndex,
            last = first + model.Header.ColumnCount - 1;
        bool below = lowest < first,
            above = highest > last && highest < ModelLimits.Features && (below || !model.IgnoresExtraColumns);
        if (below)
        {
            terminal.Warn(
                $"{file.Name}: the data uses index 0 and the model does not. It is taken as a feature that was zero in training, "
                    + "as LIBSVM takes it; if the two count from different starts, renumber the data"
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
            int start = below ? 0 : first;
            model.Widen((above ? highest : last) + 1 - start, zeroBased: start == 0);
        }
    }
}
