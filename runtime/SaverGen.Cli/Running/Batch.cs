using System.Runtime.CompilerServices;
using SaverGen.Cli.Data;
using SaverGen.Verification;

namespace SaverGen.Cli.Running;

/// <summary>Consecutive samples and their results, which are read together, shared among threads, and emitted in order.</summary>
internal sealed class Batch<TResult>(IRowJob<TResult> job, SampleSource source, int capacity, int threads)
    : SampleWork<TResult>(job.Steps)
    where TResult : struct
{
    private readonly List<Sample> _samples = [];
    private readonly int _steps = job.Steps;
    private readonly TResult[] _results = new TResult[capacity * job.Steps];
    private readonly bool[] _done = new bool[capacity * job.Steps];
    private int _count,
        _emitted;

    public bool IsEmitted => _emitted == _count;

    /// <summary>Reads the next samples. Returns whether more may follow.</summary>
    public bool Fill()
    {
        Array.Clear(_results);
        Array.Clear(_done);
        for (_count = _emitted = 0; _count < capacity; _count++)
        {
            if (_count == _samples.Count)
            {
                _samples.Add(new Sample(source.ColumnCount));
            }

            if (!source.Read(_samples[_count]))
            {
                break;
            }
        }

        Begin(_count, job.ScheduleFor(_count, threads));
        return _count == capacity;
    }

    /// <summary>Has the code for the first rows compiled, so that the clock does not count that.</summary>
    public void WarmUp(int rows, CancellationToken cancellation)
    {
        for (int row = 0; row < Math.Min(rows, _count); row++)
        {
            try
            {
                job.WarmUp(_samples[row], cancellation);
            }
            catch (ArgumentException exception)
            {
                throw source.Fault(_samples[row], exception.Message);
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                // The run finds the token cancelled too, and reports what it has.
                return;
            }
        }

        if (Schedule.Use != BlockUse.OneByOne)
        {
            TryTogether(first: 0, _steps - 1, new TResult?[1], CancellationToken.None);
        }
    }

    /// <summary>
    /// Emits the finished rows, up to the first unfinished one unless <paramref name="skipUnfinished"/>. Returns how many.
    /// </summary>
    public int Emit(bool skipUnfinished, CancellationToken overdue)
    {
        int emitted = 0;
        for (; _emitted < _count && !overdue.IsCancellationRequested; _emitted++)
        {
            if (IsFinished(_emitted))
            {
                job.Emit(_samples[_emitted], _results.AsSpan(_emitted * _steps, _steps));
                emitted++;
            }
            else if (!skipUnfinished)
            {
                break;
            }
        }

        return emitted;
    }

    /// <summary>The steps that are finished but wait for an earlier row.</summary>
    public int CountWaiting() => _done.AsSpan(_emitted * _steps).Count(true);

    protected override void TryTogether(int first, int step, Span<TResult?> results, CancellationToken cancellation) =>
        job.TryTogether(place => _samples[first + place], step, results, cancellation);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override TResult Compute(int row, int step, CancellationToken cancellation)
    {
        try
        {
            return job.Compute(_samples[row], step, cancellation);
        }
        catch (ArgumentException exception)
        {
            throw source.Fault(_samples[row], exception.Message);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Finish(int row, int step, TResult result)
    {
        int item = (row * _steps) + step;
        _results[item] = result;
        Volatile.Write(ref _done[item], true);
    }

    private bool IsFinished(int row)
    {
        for (int item = row * _steps; item < (row + 1) * _steps; item++)
        {
            if (!Volatile.Read(ref _done[item]))
            {
                return false;
            }
        }

        return true;
    }
}
