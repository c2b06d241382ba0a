namespace SaverGen.Verification;

/// <summary>Works through a list of samples in parallel, a block of consecutive ones at a time.</summary>
internal sealed class Blocks : SharedWork
{
    private readonly Body _body;

    private Blocks(int blockSize, Body body)
        : base(blockSize, steps: 1) => _body = body;

    /// <summary>Handles one block. The token is also cancelled when another block has failed.</summary>
    public delegate void Body(int first, int count, CancellationToken cancellation);

    /// <summary>Returns once every block is done, and throws the first failure. The caller is one of the threads.</summary>
    public static void ForEach(int samples, int blockSize, int threads, Body body, CancellationToken cancellation)
    {
        var work = new Blocks(blockSize, body);
        work.Begin(samples);

        // The framework's threads outlive the call, so the next call finds their scratch memory ready.
        using var pool = new WorkerPool(Math.Min(threads, work.UnitCount) - 1, TaskCreationOptions.None, cancellation);
        pool.Offer(work);
        pool.RunHere(work);
        pool.Wait(() => pool.HasFinished(work));
        cancellation.ThrowIfCancellationRequested();
    }

    protected override void RunBlock(int first, int count, int step, CancellationToken cancellation) =>
        _body(first, count, cancellation);
}
