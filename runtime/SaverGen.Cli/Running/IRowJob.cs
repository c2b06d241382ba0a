using SaverGen.Cli.Data;
using SaverGen.Verification;

namespace SaverGen.Cli.Running;

/// <summary>What a command does with each sample.</summary>
internal interface IRowJob<TResult>
    where TResult : struct
{
    /// <summary>The independent results that a sample has, such as one for each radius.</summary>
    int Steps { get; }

    /// <summary>The most samples that <see cref="TryTogether"/> takes.</summary>
    int LargestBlock => 1;

    /// <summary>Whether the output names each row, so that an interrupted run can keep rows beyond an unfinished one.</summary>
    bool AllowsGaps { get; }

    /// <summary>How to share out one batch of samples.</summary>
    Schedule ScheduleFor(int samples, int threads) => Schedule.Singly;

    /// <summary>
    /// Does a little of the work on one of the first samples before the clock starts, so that it does not time the compiler.
    /// </summary>
    void WarmUp(Sample sample, CancellationToken cancellation) { }

    /// <summary>Runs on any thread, and is all that the clock measures.</summary>
    TResult Compute(Sample sample, int step, CancellationToken cancellation);

    /// <summary>Likewise for a block, given the sample at each place in it. A result that it leaves null is computed alone.</summary>
    void TryTogether(Func<int, Sample> samples, int step, Span<TResult?> results, CancellationToken cancellation) { }

    /// <summary>Runs on the command's thread, in row order.</summary>
    void Emit(Sample sample, ReadOnlySpan<TResult> results);

    void Flush();
}

/// <summary>How a run went.</summary>
/// <param name="Samples">The samples that were finished.</param>
/// <param name="Busy">The wall time during which some thread was computing.</param>
/// <param name="Threads">The threads that were allowed to compute.</param>
/// <param name="IsPartial">Whether it was interrupted.</param>
/// <param name="Layout">A sentence that says how the data was read.</param>
internal sealed record RunResult(long Samples, TimeSpan Busy, int Threads, bool IsPartial, string Layout)
{
    public double MillisecondsPerSample => Samples == 0 ? 0 : Busy.TotalMilliseconds / Samples;

    /// <summary>What the run has warned of, in the model and in the data. JSON and reports repeat it.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>Results are passed on to other people, so they name the data's file without its folder.</summary>
    public RunResult WithWarnings(IEnumerable<string> warnings, string dataPath) =>
        this with
        {
            Warnings = [.. warnings.Select(text => text.Replace(dataPath, Path.GetFileName(dataPath), StringComparison.Ordinal))],
        };
}
