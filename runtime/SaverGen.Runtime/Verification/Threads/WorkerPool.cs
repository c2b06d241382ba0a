using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SaverGen.Verification;

/// <summary>
/// Threads that share one piece of work at a time. A thread that is stuck on a hard sample stays behind while the
/// others move to the next piece. The first failure stops them all. One thread, the owner, calls every member.
/// </summary>
/// <param name="size">The most threads to start.</param>
/// <param name="threadKind">
/// <see cref="TaskCreationOptions.LongRunning"/> for threads of its own, and none to borrow the framework's.
/// </param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class WorkerPool(int size, TaskCreationOptions threadKind, CancellationToken cancellation) : IDisposable
{
    // A thread that watches its token stops in far less.
    private const int GraceMilliseconds = 100;

    private readonly object _gate = new();
    private readonly List<Task> _threads = [];
    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private SharedWork? _open;
    private ExceptionDispatchInfo? _failure;
    private int _busy;
    private long _unitsOffered;

    /// <summary>Runs while some thread is working.</summary>
    public Stopwatch? Clock { get; init; }

    /// <summary>Whether every unit that was offered has been taken, so that more can be offered.</summary>
    public bool NeedsWork => Volatile.Read(ref _open) is null;

    public void Offer(SharedWork work)
    {
        for (_unitsOffered += work.UnitCount; _threads.Count < Math.Min(size, _unitsOffered);)
        {
            _threads.Add(Task.Factory.StartNew(Serve, CancellationToken.None, threadKind, TaskScheduler.Default));
        }

        lock (_gate)
        {
            _open = work;
            Monitor.PulseAll(_gate);
        }
    }

    /// <summary>Joins the work on the owner's thread, until none is left to take.</summary>
    public void RunHere(SharedWork work)
    {
        lock (_gate)
        {
            Enter(work);
        }

        RunAndLeave(work);
    }

    public bool HasFinished(SharedWork work)
    {
        lock (_gate)
        {
            return _open != work && work.Workers == 0;
        }
    }

    /// <summary>Waits until the condition holds. Throws what a thread threw.</summary>
    public void Wait(Func<bool> condition)
    {
        while (!WaitOnce(condition, Timeout.InfiniteTimeSpan)) { }
    }

    /// <summary>Waits until the condition holds, a thread leaves its work, or the time is up. Throws what a thread threw.</summary>
    /// <returns>Whether the condition held without waiting.</returns>
    public bool WaitOnce(Func<bool> condition, TimeSpan timeout)
    {
        lock (_gate)
        {
            bool holds = condition();
            if (_failure is null && !holds)
            {
                Monitor.Wait(_gate, timeout);
            }

            _failure?.Throw();
            return holds;
        }
    }

    /// <summary>Cancels what is under way, and waits for the threads to end.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }

        if (threadKind != TaskCreationOptions.LongRunning)
        {
            // Without a token, waiting runs a task that a starved framework has not started yet.
            _threads.ForEach(thread => thread.Wait());
        }
        else if (!WaitForOwnThreads())
        {
            return;
        }

        _stop.Dispose();
    }

    /// <summary>False if, after cancellation, a thread is left behind in a step that does not watch the token.</summary>
    private bool WaitForOwnThreads()
    {
        try
        {
            return Task.WaitAll([.. _threads], Timeout.Infinite, cancellation);
        }
        catch (OperationCanceledException)
        {
            return Task.WaitAll([.. _threads], GraceMilliseconds, CancellationToken.None);
        }
    }

    private void Serve()
    {
        while (Take() is SharedWork work)
        {
            RunAndLeave(work);
        }
    }

    private SharedWork? Take()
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

            Enter(_open);
            return _open;
        }
    }

    private void Enter(SharedWork work)
    {
        _busy++;
        work.Workers++;
        Clock?.Start();
    }

    private void RunAndLeave(SharedWork work)
    {
        ExceptionDispatchInfo? failure = null;
        try
        {
            work.Run(_stop.Token);
        }
        catch (OperationCanceledException) when (_stop.IsCancellationRequested)
        {
            // The owner knows why the work was stopped.
        }
        catch (Exception exception)
        {
            failure = ExceptionDispatchInfo.Capture(exception);
            _stop.Cancel();
        }

        lock (_gate)
        {
            if (--_busy == 0)
            {
                Clock?.Stop();
            }

            _failure ??= failure;
            _open = _open == work ? null : _open;
            work.Workers--;
            Monitor.PulseAll(_gate);
        }
    }
}
