using System.Runtime.CompilerServices;

namespace SaverGen.Verification;

/// <summary>Work that several threads share. A thread takes one unit at a time, in order, so a slow one holds up no other.</summary>
internal abstract class SharedWork
{
    private int _unitsTaken;

    public int UnitCount { get; private set; }

    /// <summary>The threads that are inside <see cref="Run"/>. The pool keeps it, under its lock.</summary>
    public int Workers { get; set; }

    /// <summary>Does units until none is left to take, or the work is cancelled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(CancellationToken cancellation)
    {
        for (int unit; !cancellation.IsCancellationRequested && (unit = Interlocked.Increment(ref _unitsTaken) - 1) < UnitCount;)
        {
            RunUnit(unit, cancellation);
        }
    }

    /// <summary>Returns once every unit is done, and throws the first failure. The caller is one of the threads.</summary>
    public void RunToEnd(int threads, CancellationToken cancellation)
    {
        // The framework's threads outlive the call, so the next call finds their scratch memory ready.
        using var pool = new WorkerPool(Math.Min(threads, UnitCount) - 1, TaskCreationOptions.None, cancellation);
        pool.Offer(this);
        pool.RunHere(this);
        pool.Wait(() => pool.HasFinished(this));
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Starts over with this many units. No thread may be inside <see cref="Run"/>.</summary>
    protected void Begin(int units) => (_unitsTaken, UnitCount) = (0, units);

    /// <summary>Runs on any thread. The token is also cancelled when another unit has failed.</summary>
    protected abstract void RunUnit(int unit, CancellationToken cancellation);
}
