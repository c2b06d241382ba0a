using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SaverGen.Cli.Running;

/// <summary>Work that several threads can join. <see cref="Run"/> returns when none is left to take.</summary>
internal interface IWork
{
    /// <summary>The threads that are inside <see cref="Run"/>. The pool keeps it, under its lock.</summary>
    int Workers { get; set; }

    int StepCount { get; }

    void Run(CancellationToken cancellation);
}

/// <summary>
/// Threads that share one piece of work at a time. A thread that is stuck on a hard sample stays behind while the
/// others move to the next piece. The clock runs while any of them is busy, and so not while all wait for input.
/// </summary>
internal sealed class WorkerPool(int size, CancellationToken interrupt) : IDisposable
{
    private readonly object _gate = new();
    private readonly List<Thread> _threads = [];
    private readonly Stopwatch _clock = new();
    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
    private IWork? _open;
    private ExceptionDispatchInfo? _failure;
    private int _busy;
    private long _offered;

    /// <summary>Valid after <see cref="Stop"/>.</summary>
    public TimeSpan Busy => _clock.Elapsed;

    /// <summary>Whether every step that was offered has been taken.</summary>
    public bool IsHungry => Volatile.Read(ref _open) is null;

    public void Offer(IWork work)
    {
        for (_offered += work.StepCount; _threads.Count < Math.Min(size, _offered);)
        {
            _threads.Add(new Thread(Work) { IsBackground = true });
            _threads[^1].Start();
        }

        lock (_gate)
        {
            _open = work;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Does the work on the calling thread, on the pool's clock. It is for a pool that is offered nothing.</summary>
    public void RunHere(IWork work)
    {
        _clock.Start();
        try
        {
            work.Run(_stop.Token);
        }
        catch (OperationCanceledException) when (_stop.IsCancellationRequested)
        {
            // The rows that were finished are still emitted.
        }
        finally
        {
            _clock.Stop();
        }
    }

    public bool HasFinished(IWork work)
    {
        lock (_gate)
        {
            return _open != work && work.Workers == 0;
        }
    }

    /// <summary>Waits until the condition holds, a thread leaves its work, or the time is up. Throws what a thread threw.</summary>
    public void Wait(Func<bool> condition, TimeSpan timeout)
    {
        lock (_gate)
        {
            if (_failure is null && !condition())
            {
                Monitor.Wait(_gate, timeout);
            }

            _failure?.Throw();
        }
    }

    public void Stop()
    {
        _stop.Cancel();
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }

        _threads.ForEach(thread => thread.Join());
    }

    public void Dispose()
    {
        Stop();
        _stop.Dispose();
    }

    private void Work()
    {
        while (Take() is IWork work)
        {
            Exception? failure = null;
            try
            {
                work.Run(_stop.Token);
            }
            catch (Exception exception)
            {
                failure = exception is OperationCanceledException && _stop.IsCancellationRequested ? null : exception;
            }

            Leave(work, failure);
        }
    }

    private IWork? Take()
    {
        lock (_gate)
        {
            while (_open is null && !_stop.IsCancellationRequested)
            {
                Monitor.Wait(_gate);
            }

            if (_open is null || _stop.IsCancellationRequested)
            {
                return null;
            }

            _busy++;
            _open.Workers++;
            _clock.Start();
            return _open;
        }
    }

    private void Leave(IWork work, Exception? failure)
    {
        lock (_gate)
        {
            if (--_busy == 0)
            {
                _clock.Stop();
            }

            _failure ??= failure is null ? null : ExceptionDispatchInfo.Capture(failure);
            _open = _open == work ? null : _open;
            work.Workers--;
            Monitor.PulseAll(_gate);
        }
    }
}
