using System.Runtime.CompilerServices;

namespace SaverGen.Verification;

/// <summary>
/// Samples that several threads work through. A thread takes one unit at a time, so a slow one holds up no other.
/// A unit is one step, such as one radius of a sweep, for a block of consecutive samples.
/// </summary>
/// <param name="blockSize">The most samples in a unit.</param>
/// <param name="steps">How many independent results a sample has.</param>
internal abstract class SharedWork(int blockSize, int steps)
{
    private int _samples,
        _unitsTaken;

    public int UnitCount { get; private set; }

    /// <summary>The threads that are inside <see cref="Run"/>. The pool keeps it, under its lock.</summary>
    public int Workers { get; set; }

    /// <summary>Does units until none is left to take, or the work is cancelled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(CancellationToken cancellation)
    {
        for (int unit; !cancellation.IsCancellationRequested && (unit = Interlocked.Increment(ref _unitsTaken) - 1) < UnitCount;)
        {
            (int block, int step) = Math.DivRem(unit, steps);
            int first = block * blockSize;
            RunBlock(first, Math.Min(blockSize, _samples - first), step, cancellation);
        }
    }

    /// <summary>Starts over with this many samples. No thread may be inside <see cref="Run"/>.</summary>
    protected void Begin(int samples) =>
        (_samples, _unitsTaken, UnitCount) = (samples, 0, (int)(((long)samples + blockSize - 1) / blockSize) * steps);

    /// <summary>Does one step for <paramref name="count"/> samples from <paramref name="first"/>, on any thread.</summary>
    protected abstract void RunBlock(int first, int count, int step, CancellationToken cancellation);
}
