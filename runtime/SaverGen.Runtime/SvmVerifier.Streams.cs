using SaverGen.Verification;

namespace SaverGen;

// Many samples at a time, on several threads: lists, and streams of any length.
public partial class SvmVerifier
{
    /// <summary>
    /// How many samples of a list or a stream share one pass over the model. It is 1 unless the model is a large kernel model.
    /// </summary>
    public int BlockSize => BlockPlan?.MostSamples ?? 1;

    /// <summary>Each sample's label, as <see cref="Predict"/> gives it, in the samples' order.</summary>
    /// <param name="samples">The samples.</param>
    /// <param name="threads">How many threads to use; all cores unless set.</param>
    /// <param name="cancellationToken">Stops the batch.</param>
    /// <exception cref="ArgumentException">A sample has the wrong length, or a value that its column does not take.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public string[] PredictAll(IReadOnlyList<double[]> samples, int? threads = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(samples);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads ?? 1, nameof(threads));
        PredictionJob<double[]> job = new(this, sample => sample) { IgnoresDraws = true };
        PredictedLabel[] labels = RunList(job, samples, threads ?? Environment.ProcessorCount, onFinished: null, cancellationToken);
        return Array.ConvertAll(labels, label => label.Label);
    }

    /// <summary>Verifies each sample, in parallel, and returns the verdicts in the samples' order.</summary>
    /// <param name="samples">The samples.</param>
    /// <param name="perturbation">The region around each.</param>
    /// <param name="options">The method, the budget and the number of threads.</param>
    /// <param name="progress">Told how many samples are finished, after each, from one thread at a time.</param>
    /// <param name="cancellationToken">Stops the batch.</param>
    /// <inheritdoc cref="Verify(ReadOnlySpan{double}, in Perturbation, VerifyOptions, CancellationToken)" path="/exception"/>
    public Verdict[] VerifyAll(
        IReadOnlyList<double[]> samples,
        Perturbation perturbation,
        VerifyOptions? options = null,
        IProgress<int>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(samples);
        options ??= VerifyOptions.Default;
        Lock reporting = new();
        int finished = 0;
        VerdictJob<double[]> job = new(this, sample => sample, _ => perturbation, options);
        return RunList(job, samples, options.Threads, progress is null ? null : Report, cancellationToken);

        void Report()
        {
            lock (reporting)
            {
                progress.Report(++finished);
            }
        }
    }

    /// <summary>Yields each row's label, in order, from several threads and in bounded memory.</summary>
    /// <param name="rows">Read ahead on the enumerating thread. A row must not change until its result has been yielded.</param>
    /// <param name="sampleOf">Gives a row's sample. It may be called several times, and on any thread.</param>
    /// <param name="stream">The threads, progress and timing.</param>
    /// <param name="cancellationToken">Stops the stream.</param>
    /// <exception cref="SampleException">A row is faulty. Earlier rows may not have been yielded.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public IEnumerable<RowResult<TRow, PredictedLabel>> PredictEach<TRow>(
        IEnumerable<TRow> rows,
        Func<TRow, double[]> sampleOf,
        StreamOptions? stream = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(sampleOf);
        return RunStream(new PredictionJob<TRow>(this, sampleOf), rows, stream, cancellationToken);
    }

    /// <summary>Yields each row's verdict, in order, from several threads and in bounded memory.</summary>
    /// <param name="rows">Read ahead on the enumerating thread. A row must not change until its result has been yielded.</param>
    /// <param name="sampleOf">Gives a row's sample. It may be called several times, and on any thread.</param>
    /// <param name="regionOf">Gives a row's region, likewise.</param>
    /// <param name="options">The method and the budget.</param>
    /// <param name="stream">The threads, progress and timing.</param>
    /// <param name="cancellationToken">Stops the stream.</param>
    /// <inheritdoc cref="PredictEach" path="/exception"/>
    public IEnumerable<RowResult<TRow, Verdict>> VerifyEach<TRow>(
        IEnumerable<TRow> rows,
        Func<TRow, double[]> sampleOf,
        Func<TRow, Perturbation> regionOf,
        VerifyOptions? options = null,
        StreamOptions? stream = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(sampleOf);
        ArgumentNullException.ThrowIfNull(regionOf);
        (options, stream) = (options ?? VerifyOptions.Default, stream ?? new());
        VerdictJob<TRow> job = new(this, sampleOf, regionOf, options with { CountsOnly = stream.OmitsCounterexamples });
        return RunStream(job, rows, stream with { Threads = stream.Threads ?? options.Threads }, cancellationToken);
    }

    /// <summary>Yields any other result for each row, such as its certified radius, in the same way.</summary>
    /// <param name="rows">Read ahead on the enumerating thread. A row must not change until its result has been yielded.</param>
    /// <param name="compute">Runs once for each row, on any thread. Its token is cancelled whenever the stream stops.</param>
    /// <param name="stream">The threads, progress and timing.</param>
    /// <param name="cancellationToken">Stops the stream.</param>
    /// <inheritdoc cref="PredictEach" path="/exception"/>
    public IEnumerable<RowResult<TRow, TResult>> ComputeEach<TRow, TResult>(
        IEnumerable<TRow> rows,
        Func<TRow, CancellationToken, TResult> compute,
        StreamOptions? stream = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(compute);
        return RunStream(new FunctionJob<TRow, TResult>(compute), rows, stream, cancellationToken);
    }

    private static TResult[] RunList<TResult>(
        RowJob<double[], TResult> job,
        IReadOnlyList<double[]> samples,
        int threads,
        Action? onFinished,
        CancellationToken cancellation
    )
    {
        Batch<double[], TResult> batch = new(job, (row, fault) => new ArgumentException(SampleException.Describe(row, fault), fault))
        {
            OnFinished = onFinished,
        };
        batch.Begin(samples, threads);
        batch.RunToEnd(threads, cancellation);
        return batch.Results;
    }

    private IEnumerable<RowResult<TRow, TResult>> RunStream<TRow, TResult>(
        RowJob<TRow, TResult> job,
        IEnumerable<TRow> rows,
        StreamOptions? stream,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(rows);
        return RowStream<TRow, TResult>.Run(job, rows, Model.Header, stream ?? new(), cancellation);
    }
}
