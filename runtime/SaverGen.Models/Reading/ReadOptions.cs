namespace SaverGen.Models;

/// <summary>What a user can state about a model that its file leaves out.</summary>
internal sealed record ReadOptions
{
    /// <summary>The length of a sample, which LIBSVM does not store.</summary>
    public int? FeatureCount { get; init; }

    /// <summary>Opens the range file from <c>svm-scale</c>, or scale file from e1071. The reader disposes of it.</summary>
    public Func<TextReader>? OpenRange { get; init; }

    /// <summary>The range file's name, for messages.</summary>
    public string? RangeFileName { get; init; }

    /// <summary>LIBSVM's index 0 is a feature, although no support vector mentions it.</summary>
    public bool ZeroBased { get; init; }

    /// <summary>What to call the labels, as <see cref="LabelNaming"/> reads it.</summary>
    public IReadOnlyList<string>? LabelNames { get; init; }

    public SvmModel NameLabels(SvmModel model, string fileName) =>
        LabelNames is null ? model : model with { Header = LabelNaming.Apply(model.Header, LabelNames, fileName) };

    /// <summary>Refuses options that add to, or contradict, a model whose file says everything.</summary>
    public void CheckAgainst(ModelHeader header, string fileName)
    {
        if (OpenRange is not null)
        {
            throw new SvmFormatException(fileName, 0, "A range file applies only to a model in LIBSVM's or LIBLINEAR's own format.");
        }

        if (ZeroBased && header.FirstIndex != 0)
        {
            throw new SvmFormatException(fileName, 0, "Zero-based indices can be stated only for a model in LIBSVM's own format.");
        }

        if (FeatureCount is int stated && stated != header.ColumnCount)
        {
            throw new SvmFormatException(
                fileName,
                0,
                FormattableString.Invariant($"The model has {header.ColumnCount} features, not the {stated} stated.")
            );
        }
    }
}
