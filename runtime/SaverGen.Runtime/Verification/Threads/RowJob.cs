namespace SaverGen.Verification;

/// <summary>What to compute for each row of a list or a stream. Every member may run on any thread.</summary>
internal abstract class RowJob<TRow, TResult>
{
    /// <summary>How to share out a batch of so many rows, which starts with this one.</summary>
    public virtual Schedule ScheduleFor(TRow first, int rows, int threads) => Schedule.Singly;

    /// <summary>The most rows that <see cref="ComputeBlock"/> takes.</summary>
    public virtual int LargestBlock => 1;

    /// <summary>One row's result. An <see cref="ArgumentException"/> says that the row is faulty.</summary>
    public abstract TResult Compute(TRow row, CancellationToken cancellation);

    /// <summary>The results that a block of rows gives in one pass, with their places. The other rows are computed alone.</summary>
    public virtual List<(int Place, TResult Result)> ComputeBlock(Func<int, TRow> rowAt, int count, CancellationToken cancellation) =>
        [];
}
