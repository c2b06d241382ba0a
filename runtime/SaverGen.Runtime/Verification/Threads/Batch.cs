using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SaverGen.Verification;

/// <summary>
/// Consecutive rows that several threads work through, and their results. A unit of work is a block of rows. When blocks are
/// used only for their easy rows, each row follows them as a unit of its own.
/// </summary>
/// <param name="job">What to compute.</param>
/// <param name="blame">Makes the error to throw from a faulty row's place in the batch and its own error.</param>
internal sealed class Batch<TRow, TResult>(RowJob<TRow, TResult> job, Func<int, ArgumentException, Exception> blame) : SharedWork
{
    // Trying a block first costs about a sixth of what it saves on a sample that it settles.
    private const int MostTriedPerSettled = 6;

    // The states of a row. Only when easy rows go first can two threads reach one row, so only then is it claimed first.
    private const int Free = 0,
        Claimed = 1,
        Finished = 2;

    private IReadOnlyList<TRow> _rows = [];
    private int[] _states = [];
    private long[] _ticks = [];
    private Schedule _schedule;
    private int _blocks;
    private long _tried,
        _settled;

    public bool TimesRows { get; init; }

    /// <summary>Called once for each row that finishes, on any thread.</summary>
    public Action? OnFinished { get; init; }

    public int Count { get; private set; }

    /// <summary>Each finished row's result. After a longer batch, the array stays as long as that was.</summary>
    public TResult[] Results { get; private set; } = [];

    /// <summary>Starts over with these rows. No thread may be inside <see cref="SharedWork.Run"/>.</summary>
    public void Begin(IReadOnlyList<TRow> rows, int threads)
    {
        (_rows, Count) = (rows, rows.Count);
        if (Count > Results.Length)
        {
            (Results, _states, _ticks) = (new TResult[Count], new int[Count], TimesRows ? new long[Count] : []);
        }
        else
        {
            Array.Clear(Results);
            Array.Clear(_states);
        }

        _schedule = Count == 0 ? Schedule.Singly : job.ScheduleFor(rows[0], Count, threads);
        if (threads == 1 && _schedule.Use == BlockUse.OneByOne)
        {
            // Taking a unit can cost as much as a small model's proof, and a lone thread has nobody to share with.
            _schedule = _schedule with { BlockSize = Math.Max(Count, 1) };
        }

        _blocks = Schedule.Parts(Count, _schedule.BlockSize);
        Begin(_blocks + (_schedule.Use == BlockUse.EasyFirst ? Count : 0));
    }

    /// <summary>Has the blocks' table built and their code compiled, if this batch will need them.</summary>
    public void PrepareBlocks()
    {
        if (_schedule.Use != BlockUse.OneByOne)
        {
            job.ComputeBlock(place => _rows[place], count: 1, CancellationToken.None);
        }
    }

    public bool IsFinished(int row) => Volatile.Read(ref _states[row]) == Finished;

    public int CountFinished(int from) => _states.AsSpan(from, Count - from).Count(Finished);

    public double SecondsOf(int row) => TimesRows ? (double)_ticks[row] / Stopwatch.Frequency : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void RunUnit(int unit, CancellationToken cancellation)
    {
        bool isBlock = unit < _blocks;
        int first = isBlock ? unit * _schedule.BlockSize : unit - _blocks,
            count = isBlock ? Math.Min(_schedule.BlockSize, Count - first) : 1;
        if (isBlock && _schedule.Use == BlockUse.EasyFirst)
        {
            SettleEasy(first, count, cancellation);
            return;
        }

        if (_schedule.Use == BlockUse.Together)
        {
            RunBlock(first, count, cancellation);
        }

        for (int row = first; row < first + count && !cancellation.IsCancellationRequested; row++)
        {
            if (Claim(row))
            {
                long start = Now;
                TResult result = Compute(row, cancellation);
                Finish(row, result, Now - start, cancellation);
            }
        }
    }

    private long Now => TimesRows ? Stopwatch.GetTimestamp() : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TResult Compute(int row, CancellationToken cancellation)
    {
        try
        {
            return job.Compute(_rows[row], cancellation);
        }
        catch (ArgumentException fault)
        {
            throw blame(row, fault);
        }
    }

    // A thread that runs out of blocks does not wait for this one. It starts on its rows alone, which gives the same results.
    private void SettleEasy(int first, int count, CancellationToken cancellation)
    {
        if (Volatile.Read(ref _tried) <= MostTriedPerSettled * Volatile.Read(ref _settled))
        {
            Interlocked.Add(ref _settled, RunBlock(first, count, cancellation));
            Interlocked.Add(ref _tried, count);
        }
    }

    /// <summary>Returns how many rows the block settled. They share its time.</summary>
    private int RunBlock(int first, int count, CancellationToken cancellation)
    {
        long start = Now;
        List<(int Place, TResult Result)> settled = job.ComputeBlock(place => _rows[first + place], count, cancellation);
        long ticks = Now - start;
        foreach ((int place, TResult result) in settled)
        {
            if (Claim(first + place))
            {
                Finish(first + place, result, ticks / settled.Count, cancellation);
            }
        }

        return settled.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Claim(int row) =>
        (_schedule.Use == BlockUse.EasyFirst ? Interlocked.CompareExchange(ref _states[row], Claimed, Free) : _states[row]) == Free;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(int row, TResult result, long ticks, CancellationToken cancellation)
    {
        // A search that was cut short gives a verdict that another run would not.
        if (cancellation.IsCancellationRequested)
        {
            return;
        }

        Results[row] = result;
        if (TimesRows)
        {
            _ticks[row] = ticks;
        }

        Volatile.Write(ref _states[row], Finished);
        OnFinished?.Invoke();
    }
}
