using System.Diagnostics;

namespace SaverGen;

/// <summary>How a stream of rows is run. Nothing here changes a label or an outcome.</summary>
public sealed record StreamOptions
{
    /// <summary>How many threads compute. Unless set it is <see cref="VerifyOptions.Threads"/>, or all cores.</summary>
    public int? Threads
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value ?? 1, nameof(Threads));
            field = value;
        }
    }

    /// <summary>
    /// Told how many rows have finished, including those that wait behind a slow one. It is called on the enumerating thread before
    /// each batch is read, and ten times a second while the stream waits for a result.
    /// </summary>
    public IProgress<long>? Progress { get; init; }

    /// <summary>After cancellation, yield every row that had finished, even past unfinished ones, before throwing.</summary>
    public bool KeepsFinishedRows { get; init; }

    /// <summary>A refuted verdict's counterexample may be left empty, since copying it can cost more than finding it.</summary>
    public bool OmitsCounterexamples { get; init; }

    /// <summary>Measure each row's <see cref="RowResult{TRow, TResult}.Seconds"/>. That can cost more than a quick proof.</summary>
    public bool TimesRows { get; init; }

    /// <summary>The stream runs this clock while some thread computes, so it leaves out the waits for reading and writing.</summary>
    public Stopwatch? Clock { get; init; }
}
