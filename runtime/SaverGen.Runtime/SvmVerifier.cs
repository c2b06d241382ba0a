using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Engines;
using SaverGen.Engines.Blocks;
using SaverGen.Models;
using SaverGen.Verification;
using SaverGen.Votes;

namespace SaverGen;

/// <summary>
/// A support vector machine that classifies samples, and proves that its answer cannot change in a region around them.
/// Instances are thread-safe. Samples and regions are in raw units: a model's scalers and encoders are applied here.
/// </summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "Each thread's verifier is managed memory, which the collector frees with the verifier."
)]
[SuppressMessage("ApiDesign", "RS0026", Justification = "The third argument's type tells the overloads of Verify apart.")]
public partial class SvmVerifier
{
    private readonly Engine _engine;
    private readonly Verdicts _verdicts;
    private readonly string[] _labels;
    private readonly ThreadLocal<ThreadVerifier> _threadVerifiers;

    internal SvmVerifier(Engine engine)
    {
        Verdicts verdicts = new(engine.Model.Header.Labels);
        _engine = engine;
        _verdicts = verdicts;
        _labels = engine.Model.Header.Labels;
        _threadVerifiers = new ThreadLocal<ThreadVerifier>(() => new ThreadVerifier(engine, verdicts));
        Labels = _labels.AsReadOnly();
        FeatureNames = engine.Model.Header.ColumnNames.AsReadOnly();
    }

    /// <summary>The length of a sample.</summary>
    public int FeatureCount => Model.Header.ColumnCount;

    /// <summary>The features' names, in order, or an empty list if the model has none.</summary>
    public IReadOnlyList<string> FeatureNames { get; }

    /// <summary>What each value of a sample holds, and a way to build a sample from names and categories.</summary>
    public ColumnList Columns => Description.Columns;

    /// <summary>The labels, in the model file's order.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>What the model's user should know about it. The commands print these notes, and a build reports them.</summary>
    public IReadOnlyList<ModelNote> Notes => Description.Notes;

    /// <summary>The model's hash, kernel, decision rule and preprocessing.</summary>
    public ModelDescription Description => field ??= new(Model.Header, () => Model);

    /// <summary>The code that computes the scores: <c>unrolled</c>, <c>tables</c> or <c>generic</c>.</summary>
    public string Engine => _engine.Name;

    internal PreparedModel Model => _engine.Model;

    internal BlockPlan? BlockPlan => _engine.BlockPlan;

    /// <summary>Only for an engine that has a plan for blocks.</summary>
    internal BlockVerifier Blocks => field ??= new BlockVerifier(_engine, _threadVerifiers);

    internal ThreadVerifier ThreadVerifier => _threadVerifiers.Value!;

    /// <summary>Reads a model at run time, for the generic engine. The format is recognised by content.</summary>
    /// <remarks>ONNX and OpenCV models need <c>SvmLoader.Load</c>, from the package SaverGen.Formats.</remarks>
    /// <exception cref="SvmFormatException">The file is malformed, or its model cannot be verified.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static SvmVerifier Load(string path, LoadOptions? options = null) => TrainedModel.Read(path, options).CreateVerifier();

    /// <summary>Reads a model from a stream's position to its end, and leaves the stream open. It need not be seekable.</summary>
    /// <typeparam name="TStream">Inferred. It keeps a call such as <c>Load(null)</c> from being ambiguous.</typeparam>
    /// <param name="stream">A text model, which may be in gzip or zip.</param>
    /// <param name="options">What the file leaves out.</param>
    /// <param name="name">What errors call the model. By default it is a file stream's path, or <c>stream</c>.</param>
    /// <exception cref="SvmFormatException">The content is malformed, or its model cannot be verified.</exception>
    /// <exception cref="IOException">The stream cannot be read.</exception>
    public static SvmVerifier Load<TStream>(TStream stream, LoadOptions? options = null, string? name = null)
        where TStream : Stream
    {
        ContentStream content = ContentStream.Borrow(stream, name);
        return From(ModelFile.Read(content, LoadOptions.ForReader(options)), content.Name);
    }

    /// <summary>The sample's label. In a draw it is the first of the tied labels.</summary>
    /// <exception cref="ArgumentException">The sample has the wrong length, or a value that its column does not take.</exception>
    public string Predict(ReadOnlySpan<double> sample) => _labels[PredictIndex(sample)];

    /// <summary>The position in <see cref="Labels"/> of the sample's label.</summary>
    /// <inheritdoc cref="Predict" path="/exception"/>
    public int PredictIndex(ReadOnlySpan<double> sample)
    {
        int label = _engine.TryPredict(sample);
        return label >= 0 ? label : ThreadVerifier.Classify(sample).Label;
    }

    /// <summary>The sample's label, its position, and whether the vote is a draw.</summary>
    /// <inheritdoc cref="Predict" path="/exception"/>
    public PredictedLabel PredictLabel(ReadOnlySpan<double> sample) =>
        Named(Model.Header.Rule.LeavesDraws ? ThreadVerifier.Classify(sample) : new Vote(PredictIndex(sample)));

    /// <summary>The position in <see cref="Labels"/> of the sample's label or, in a draw, of each tied label.</summary>
    /// <inheritdoc cref="Predict" path="/exception"/>
    public int[] Winners(ReadOnlySpan<double> sample) => ThreadVerifier.Winners(sample);

    /// <summary>
    /// The decision values. One-vs-one and binary models have one for each pair of positions in <see cref="Labels"/>,
    /// in the order (0,1), (0,2), ..., (1,2), ..., positive for the first. One-vs-rest models have one for each label.
    /// </summary>
    /// <inheritdoc cref="Predict" path="/exception"/>
    public double[] Scores(ReadOnlySpan<double> sample) => ThreadVerifier.Scores(sample);

    /// <summary>
    /// For each of <see cref="Scores"/>, an interval that holds its exact and its computed value throughout the region.
    /// <see cref="Method.Refined"/> settles signs only, so its bounds are those of <see cref="Method.Taylor"/>.
    /// </summary>
    /// <inheritdoc cref="Verify(ReadOnlySpan{double}, in Perturbation, Method)" path="/exception"/>
    public Interval[] ScoreBounds(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method = Method.Taylor) =>
        ThreadVerifier.ScoreBounds(sample, perturbation, method);

    /// <summary>Classifies the sample, and tries to prove that every point of the region around it gets the same label.</summary>
    /// <exception cref="ArgumentException">
    /// The sample or the perturbation has the wrong length, or a value is not finite or is outside the clip range.
    /// </exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Verdict Verify(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method = Method.Taylor)
    {
        int label = _engine.TryProve(sample, perturbation, method);
        return label >= 0
            ? _verdicts.Robust(label, method)
            : ThreadVerifier.Verify(sample, perturbation, method, VerifyOptions.Default, CancellationToken.None);
    }

    /// <inheritdoc cref="Verify(ReadOnlySpan{double}, in Perturbation, Method)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Verify(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        VerifyOptions options,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        cancellationToken.ThrowIfCancellationRequested();
        int label = _engine.TryProve(sample, perturbation, options.Method);
        return label >= 0
            ? _verdicts.Robust(label, options.Method)
            : ThreadVerifier.Verify(sample, perturbation, options.Method, options, cancellationToken);
    }

    /// <summary>Searches for the largest radius that is provably safe, and the smallest that holds a counterexample.</summary>
    /// <param name="sample">The sample.</param>
    /// <param name="largest">
    /// The largest L-infinity region to try, with its clip range. The results are in its terms: shares for a relative one,
    /// scaled units for a scaled one, and fractions of the radii if each column has its own.
    /// </param>
    /// <param name="options">How each radius is verified. Without it the method is <see cref="Method.Refined"/>.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <inheritdoc cref="Verify(ReadOnlySpan{double}, in Perturbation, VerifyOptions, CancellationToken)" path="/exception"/>
    public CertifiedRadius CertifyRadius(
        ReadOnlySpan<double> sample,
        in Perturbation largest,
        VerifyOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new VerifyOptions { Method = Method.Refined };
        return RadiusSearch.Run(sample, largest, Model.Header.Map, (row, region) => Verify(row, region, options, cancellationToken));
    }

    internal PredictedLabel Named(Vote vote) => new(_labels[vote.Label], vote.Label, vote.IsDraw);

    /// <summary>The plan for blocks whose regions are of this kind, if there is one.</summary>
    internal BlockPlan? BlockPlanFor(in Perturbation region) => BlockProof.Takes(region) ? BlockPlan : null;

    internal static SvmVerifier From(SvmModel model, string fileName = "model") => From(PreparedModel.From(model, fileName));

    internal static SvmVerifier From(PreparedModel model) => new(EngineFactory.Create(model, new LoadedShape(model.Header)));
}
