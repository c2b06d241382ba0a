namespace SaverGen.Models;

/// <summary>Reads a model in any text format, which it recognises by the first word.</summary>
internal static class ModelReader
{
    /// <exception cref="SvmFormatException">The text is not a model that can be verified, or the options do not fit it.</exception>
    public static SvmModel Read(TextReader text, string fileName, ReadOptions options, CancellationToken cancellation)
    {
        var words = new WordReader(text, fileName, cancellation);
        SvmModel model = words.Peek() switch
        {
            NativeFormat.Signature => Complete(new NativeReader(words).Read()),
            "ovo" or "ovr" => Complete(SaverReader.Read(words)),
            "svm_type" or "kernel_type" or "gamma" or "degree" or "coef0" => Indexed(zeroBased =>
                LibSvmReader.Read(words, zeroBased, hasScaling: options.OpenRange is not null)
            ),
            "solver_type" => Indexed(zeroBased =>
                zeroBased
                    ? throw words.ErrorAt(0, $"LIBLINEAR counts features from 1, so index 0 cannot be one.")
                    : LibLinearReader.Read(words)
            ),
            _ => throw ForeignText.Refuse(words),
        };
        return options.NameLabels(model, fileName);

        SvmModel Complete(SvmModel read)
        {
            // A model converted from LIBSVM or LIBLINEAR still has no dimension of its own.
            if (read.Header is { Dimension: not Dimension.Stated, Map.IsIdentity: true, ColumnNames: [] })
            {
                read = read with { Header = Widen(read.Header, null, options.FeatureCount, words) };
            }

            options.CheckAgainst(read.Header, fileName);
            return read;
        }

        // These formats know only the features that were not zero in training, and nothing of how they were scaled.
        SvmModel Indexed(Func<bool, SvmModel> readModel)
        {
            using TextReader? rangeText = options.OpenRange?.Invoke();
            IScalingFile? range = rangeText is null
                ? null
                : ReadScaling(new WordReader(rangeText, options.RangeFileName ?? "range file", cancellation));
            SvmModel read = readModel(options.ZeroBased || range is { MentionsIndexZero: true });
            read = read with { Header = Widen(read.Header, range, options.FeatureCount, words) };
            return range is null ? read : read with { Header = range.Scale(read) };
        }
    }

    private static IScalingFile ReadScaling(WordReader words) =>
        ScaleFile.IsNext(words) ? ScaleFile.Read(words) : RangeFile.Read(words);

    private static ModelHeader Widen(ModelHeader header, IScalingFile? range, int? stated, WordReader words)
    {
        int needed = Math.Max(header.FeatureCount, range?.FeatureCount(header.FirstIndex) ?? 0),
            count = stated ?? needed;
        if (count < needed)
        {
            string source = needed > header.FeatureCount ? range!.Noun : "model";
            throw words.ErrorAt(
                0,
                $"The {source} has features {header.FirstIndex} to {needed - 1 + header.FirstIndex}, which is more than the {count} stated."
            );
        }

        return count <= ModelLimits.Features
            ? header with
            {
                FeatureCount = count,
                Dimension = stated is null ? header.Dimension : Dimension.Stated,
            }
            : throw words.ErrorAt(0, $"{ModelLimits.Exceeded("features", count, ModelLimits.Features)}", Fault.TooLarge);
    }
}
