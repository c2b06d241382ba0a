using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Data;

/// <summary>Recognises a data file by its content, and fits the model to the features that it has.</summary>
internal static class DataFormats
{
    public static SampleReader Open(InputFile file, DataSettings settings, ModelSource model, Terminal terminal)
    {
        if (IdxFile.Recognises(file.Bytes))
        {
            RefuseTableFlags(settings, file.Name, "an IDX file");
            RefuseSparseFlags(settings, file.Name);
            return FitDense(new IdxReader(file.Bytes, settings, model, terminal), file.Name, model, terminal);
        }

        if (settings.LabelFile is not null)
        {
            throw new UsageException($"--label-file is for IDX images, and {file.Name} is not an IDX file");
        }

        var text = TextSource.Open(file, settings.Encoding, settings.SkipLines);
        string head = text.Head();
        bool isArff = ArffHeader.Recognises(head);
        if (!isArff && settings.Separator is null && SparseRow.Recognises(head, model.Description))
        {
            RefuseTableFlags(settings, file.Name, "sparse data");
            return new SparseReader(text, new SparseLayout(file, head, settings, model, terminal).Decide(), model, settings, terminal);
        }

        RefuseSparseFlags(settings, file.Name);
        TableHead table = isArff ? new(text, ArffHeader.Read(text), settings) : new(text, settings, model, terminal);
        return FitDense(new TableReader(table, settings, model, terminal), file.Name, model, terminal);
    }

    private static void RefuseSparseFlags(DataSettings settings, string name)
    {
        if (settings.FirstIndex is not null)
        {
            throw new UsageException($"--first-index describes sparse rows, but {name} has none");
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
            needs = model.Description.ColumnCount;
        string counts = $"the data has {Show.Count(has, "feature")} and the model {needs}";
        string ignoreAdvice =
            reader is TableReader && reader.StatedRows is null
                ? ". If a column is not a feature, such as an id, leave it out with --ignore"
                : "";
        if (has > needs && model.CanWiden && !model.Description.HasExactWidth)
        {
            terminal.Warn(
                $"{name}: {counts}; the last {has - needs} are taken to have been zero in training{ignoreAdvice}. "
                    + $"If all are features, say so with {model.StateFeatures(Show.Integer(has))}"
            );
            model.Widen(has, model.UsesIndexZero);
        }
        else if (has > needs && model.Description.IgnoresExtraColumns)
        {
            terminal.Warn($"{name}: {counts}; the model gives the last {has - needs} no weight, so they are left out{ignoreAdvice}");
        }
        else if (has != needs)
        {
            reader.Dispose();
            throw new SvmFormatException(name, reader.Line, counts + (has > needs ? ignoreAdvice : "") + model.WidthAdvice(has));
        }

        return reader;
    }
}
