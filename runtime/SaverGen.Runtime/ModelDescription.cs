using SaverGen.Models;

namespace SaverGen;

/// <summary>
/// What a model is, as <c>savergen inspect</c> prints it. A model has the same description whether it is loaded or compiled.
/// A sample holds <i>columns</i>, which the model's <see cref="Preprocessing"/> turns into the <i>features</i> that the SVM sees.
/// </summary>
public sealed class ModelDescription
{
    private readonly ModelHeader _header;
    private readonly Func<PreparedModel> _prepared;

    internal ModelDescription(ModelHeader header, Func<PreparedModel> prepared)
    {
        (_header, _prepared) = (header, prepared);
        (Labels, ColumnNames, ColumnCount) = (header.Labels.AsReadOnly(), header.ColumnNames.AsReadOnly(), header.ColumnCount);
        Preprocessing =
            header.Map.IsIdentity ? Preprocessing.None
            : header.Map.IsColumnwise ? Preprocessing.Scaler
            : header.Map.HasProjection ? Preprocessing.Projection
            : Preprocessing.Pipeline;
    }

    /// <summary>
    /// A SHA-256, in hexadecimal, of all that decides the model's answers, however its file was laid out. The first call reads
    /// every weight.
    /// </summary>
    public string Hash => field ??= _prepared().Hash;

    /// <summary>The name of the format that it was first read from, for people.</summary>
    public string Format => _header.Format;

    /// <inheritdoc cref="SvmVerifier.Notes"/>
    public IReadOnlyList<ModelNote> Notes => field ??= ModelNote.Of(_header);

    /// <inheritdoc cref="SvmVerifier.Labels"/>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>Whether the labels are numbers, so that <c>+1</c>, <c>1</c> and <c>1.0</c> mean the same one.</summary>
    public bool HasNumericLabels => _header.NumericLabels;

    /// <summary>Whether each label has a score and the largest wins. If not, each pair of labels has a score and a vote.</summary>
    public bool IsOneVsRest => _header.Rule.Scheme == Scheme.OneVsRest;

    /// <summary>Whether a pair whose score is exactly zero votes for its first label.</summary>
    public bool ZeroGoesToFirst => _header.Rule.ZeroGoesToFirst;

    /// <summary>What a tie between labels gives.</summary>
    public TieRule Ties =>
        _header.Rule.ConfidenceBreaksDraws ? TieRule.MostConfident
        : _header.Rule.TiesAreDraws ? TieRule.Draw
        : TieRule.FirstLabel;

    /// <summary>The kernel function.</summary>
    public KernelType Kernel => (KernelType)_header.Kernel.Kind;

    /// <summary>The kernel's gamma, or null if it has none.</summary>
    public double? Gamma => Kernel == KernelType.Linear ? null : _header.Kernel.Gamma;

    /// <summary>The kernel's constant term, or null if it has none.</summary>
    public double? Coef0 => Kernel is KernelType.Polynomial or KernelType.Sigmoid ? _header.Kernel.Coef0 : null;

    /// <summary>A polynomial kernel's degree, or null.</summary>
    public int? Degree => Kernel == KernelType.Polynomial ? _header.Kernel.Degree : null;

    /// <summary>How many support vectors its file had. Null if the file held a linear model's weights.</summary>
    public int? SupportVectorCount =>
        _prepared() is { SupportVectorCount: 0, Linear: not null } ? null : _prepared().SupportVectorCount;

    /// <summary>The length of a sample.</summary>
    public int ColumnCount { get; }

    /// <summary>Whether <see cref="ColumnCount"/> is only the largest index in the support vectors, so data may have more.</summary>
    public bool IsColumnCountInferred => _header.Dimension == Dimension.Inferred;

    /// <summary>Whether a further column in the data would leave every score as it is, in the model's own library.</summary>
    /// <remarks>Such a column adds nothing to a dot product, but it does add to the distance in an RBF kernel.</remarks>
    public bool IgnoresExtraColumns =>
        _header.Dimension == Dimension.IgnoresExtra || (IsColumnCountInferred && Kernel != KernelType.Rbf);

    /// <summary>The index that sparse data gives to the first column: 0 or 1.</summary>
    public int FirstIndex => _header.FirstIndex;

    /// <summary>The columns' names, in order, or an empty list if the model has none.</summary>
    public IReadOnlyList<string> ColumnNames { get; }

    /// <inheritdoc cref="SvmVerifier.Columns"/>
    public ColumnList Columns => field ??= new ColumnList(_header);

    /// <summary>The steps that the model applies to a sample before the SVM.</summary>
    public Preprocessing Preprocessing { get; }

    /// <summary>How many features the SVM sees.</summary>
    public int SvmFeatureCount => _header.FeatureCount;

    /// <summary>
    /// Each feature's least and greatest value among the support vectors, or an empty list if there are none. A sample whose
    /// features lie far outside was probably not scaled as the training data was.
    /// </summary>
    public IReadOnlyList<(double Low, double High)> SvmFeatureRanges => field ??= RangesOf(_prepared()).AsReadOnly();

    /// <summary>The library that made the model, if its rounding is known. See <see cref="SvmVerifier.SourceMayDisagree"/>.</summary>
    public string? SourceLibrary => SourceArithmetic.Of(_header)?.Library;

    /// <summary>Whether <see cref="SourceLibrary"/> predicts in single precision.</summary>
    public bool SourceIsSinglePrecision => SourceArithmetic.Of(_header)?.IsSingle ?? false;

    /// <summary>The <see cref="SvmVerifier.Engine"/> that a build would choose for the model, and why, for people.</summary>
    public (string Engine, string Reason) ChooseStrategy()
    {
        (Strategy strategy, string reason) = StrategyPlanner.Choose(_prepared());
        return (strategy.ToString().ToLowerInvariant(), reason);
    }

    /// <summary>The features that the SVM sees for a sample. A cell that its column refuses makes some of them not finite.</summary>
    /// <exception cref="ArgumentException">The sample has the wrong length.</exception>
    public double[] SvmFeaturesOf(ReadOnlySpan<double> sample)
    {
        RequireRow(sample);
        double[] features = new double[SvmFeatureCount];
        _header.Map.Apply(sample, features).CopyTo(features);
        return features;
    }

    /// <summary>The position of the column that a feature comes from or, under a projection, that weighs most in it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such feature.</exception>
    public int ColumnOfSvmFeature(int feature)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(feature);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(feature, SvmFeatureCount);
        return _header.Map.SourceOf(feature).Column;
    }

    internal void RequireRow(ReadOnlySpan<double> sample)
    {
        if (sample.Length != ColumnCount)
        {
            throw new ArgumentException($"The sample has {sample.Length} cells, but the model takes {ColumnCount}.", nameof(sample));
        }
    }

    private static (double, double)[] RangesOf(PreparedModel model)
    {
        (double, double)[] ranges = new (double, double)[model.FeatureLows.Length];
        for (int feature = 0; feature < ranges.Length; feature++)
        {
            ranges[feature] = (model.FeatureLows[feature], model.FeatureHighs[feature]);
        }

        return ranges;
    }
}

/// <summary>A kernel function, of a support vector s and a sample's features x.</summary>
public enum KernelType
{
    /// <summary><c>s.x</c></summary>
    Linear = KernelKind.Linear,

    /// <summary><c>(gamma s.x + coef0)^degree</c></summary>
    Polynomial = KernelKind.Polynomial,

    /// <summary><c>exp(-gamma |s - x|^2)</c></summary>
    Rbf = KernelKind.Rbf,

    /// <summary><c>tanh(gamma s.x + coef0)</c></summary>
    Sigmoid = KernelKind.Sigmoid,
}

/// <summary>What a tie between labels gives.</summary>
public enum TieRule
{
    /// <summary>The first of the tied labels wins.</summary>
    FirstLabel = 0,

    /// <summary>No label wins.</summary>
    Draw = 1,

    /// <summary>The tied label with the greatest sum of margins wins.</summary>
    MostConfident = 2,
}

/// <summary>How a model's columns become the SVM's features.</summary>
public enum Preprocessing
{
    /// <summary>Each column is a feature as it stands.</summary>
    None = 0,

    /// <summary>Each column is a number, which is scaled to give one feature.</summary>
    Scaler = 1,

    /// <summary>Columns may also be encoded, filled in when missing, or left out.</summary>
    Pipeline = 2,

    /// <summary>A pipeline that ends in a projection, so that a feature may depend on many columns.</summary>
    Projection = 3,
}
