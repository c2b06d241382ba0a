using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;

namespace SaverGen.Cli.Running;

/// <summary>A row of a job's stream: a sample, and which of its results is wanted.</summary>
internal readonly record struct SampleStep(Sample Sample, int Step);

/// <summary>What a command does with each sample.</summary>
internal interface IRowJob<TResult>
{
    /// <summary>The independent results that a sample has, such as one for each radius.</summary>
    int Steps => 1;

    /// <summary>Whether the output names each row, so that an interrupted run can keep rows beyond an unfinished one.</summary>
    bool AllowsGaps => true;

    /// <summary>
    /// Does a little of the work on one of the first samples before the clock starts, so that it does not time the compiler.
    /// </summary>
    void WarmUp(Sample sample, CancellationToken cancellation) { }

    /// <summary>Starts one of the verifier's streams, whose work is all that the clock measures.</summary>
    IEnumerable<RowResult<SampleStep, TResult>> Start(IEnumerable<SampleStep> rows, StreamOptions stream, CancellationToken stopping);

    /// <summary>Runs on the command's thread, in row order, with a result for each step.</summary>
    void Emit(Sample sample, RowResult<SampleStep, TResult>[] results);

    void Flush() { }

    /// <summary>Warns of what only all the rows together show.</summary>
    void WarnAtEnd(Terminal terminal) { }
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
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
