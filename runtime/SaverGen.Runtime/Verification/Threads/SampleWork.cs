using System.Runtime.CompilerServices;

namespace SaverGen.Verification;

/// <summary>
/// Samples that several threads work through. A unit is one step, such as one radius of a sweep, for a block of consecutive
/// samples. When blocks are only screened, each step of each sample follows them as a unit of its own.
/// </summary>
/// <param name="steps">How many independent results a sample has.</param>
internal abstract class SampleWork<TResult>(int steps) : SharedWork
    where TResult : struct
{
    // Screening costs about a sixth of what it saves on a sample that it settles.
    private const int MostScreenedPerSettled = 6;

    // For each step, how many samples have been screened, and how many of them that settled.
    private readonly long[] _screened = new long[steps],
        _settled = new long[steps];

    // Under screening, 1 for each step of each sample that some thread has taken on.
    private int[] _claims = [];
    private int _samples,
        _blockUnits;

    protected Schedule Schedule { get; private set; }

    /// <summary>Starts over with this many samples. No thread may be inside <see cref="SharedWork.Run"/>.</summary>
    protected void Begin(int samples, Schedule schedule)
    {
        (_samples, Schedule, _blockUnits) = (samples, schedule, Schedule.Parts(samples, schedule.BlockSize) * steps);
        _claims = schedule.Use == BlockUse.Screen ? new int[samples * steps] : [];
        Begin(_blockUnits + _claims.Length);
    }

    /// <summary>
    /// Gives the results that it can for the samples from <paramref name="first"/> together, and leaves the others null.
    /// </summary>
    protected abstract void TryTogether(int first, int step, Span<TResult?> results, CancellationToken cancellation);

    /// <summary>Gives one sample's result, or throws its fault.</summary>
    protected abstract TResult Compute(int row, int step, CancellationToken cancellation);

    /// <summary>Takes a result, once for each step of each sample, on any thread.</summary>
    protected abstract void Finish(int row, int step, TResult result);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected sealed override void RunUnit(int unit, CancellationToken cancellation)
    {
        bool isBlock = unit < _blockUnits;
        (int index, int step) = Math.DivRem(isBlock ? unit : unit - _blockUnits, steps);
        int first = isBlock ? index * Schedule.BlockSize : index,
            count = isBlock ? Math.Min(Schedule.BlockSize, _samples - first) : 1;
        if (isBlock && Schedule.Use == BlockUse.Screen)
        {
            Screen(first, count, step, cancellation);
        }
        else if (isBlock || Claim(first, step))
        {
            TResult?[]? known = Schedule.Use == BlockUse.Together ? Together(first, count, step, cancellation) : null;
            for (int row = first; row < first + count; row++)
            {
                TResult result = known?[row - first] ?? Compute(row, step, cancellation);

                // A search that was cut short gives a verdict that another run would not.
                if (cancellation.IsCancellationRequested)
                {
                    return;
                }

                Finish(row, step, result);
            }
        }
    }

    private TResult?[] Together(int first, int count, int step, CancellationToken cancellation)
    {
        TResult?[] results = new TResult?[count];
        TryTogether(first, step, results, cancellation);
        return results;
    }

    // A thread that runs out of blocks does not wait for this one. It starts on its samples alone, which gives the same results.
    private void Screen(int first, int count, int step, CancellationToken cancellation)
    {
        if (Volatile.Read(ref _screened[step]) > MostScreenedPerSettled * Volatile.Read(ref _settled[step]))
        {
            return;
        }

        TResult?[] results = Together(first, count, step, cancellation);
        for (int row = first; row < first + count; row++)
        {
            if (results[row - first] is { } result)
            {
                Interlocked.Increment(ref _settled[step]);
                if (Claim(row, step))
                {
                    Finish(row, step, result);
                }
            }
        }

        Interlocked.Add(ref _screened[step], count);
    }

    private bool Claim(int row, int step) => Interlocked.Exchange(ref _claims[(row * steps) + step], 1) == 0;
}
