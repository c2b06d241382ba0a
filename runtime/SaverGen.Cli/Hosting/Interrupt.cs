using System.Runtime.InteropServices;

namespace SaverGen.Cli.Hosting;

/// <summary>
/// What Ctrl+C and SIGTERM do to a run. Until <see cref="KeepResults"/> they end the process at once, and so does a second one.
/// From then on they cancel <see cref="Stopping"/>, and the command has a moment to write what it has finished.
/// However a signal ends the process, the actions of <see cref="OnAbort"/> run first.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    // Together these stay under a second, with time left to write a summary and exit.
    private static readonly TimeSpan UntilOverdue = TimeSpan.FromMilliseconds(350),
        FromOverdueToAbort = TimeSpan.FromMilliseconds(300),
        BlockedFor = TimeSpan.FromMilliseconds(100);

    // Never disposed: a signal's handler may still be running when the registrations end.
    private readonly CancellationTokenSource _signalled = new(),
        _overdue = new();
    private readonly CancellationToken _token;
    private readonly List<Action> _cleanUps = [];
    private readonly Action<string>? _warn;
    private PosixSignalRegistration[]? _handlers;
    private volatile string? _loss;
    private volatile bool _keepsResults,
        _isDisposed;

    // Rises on entering and on leaving a step that may block, so it is odd inside one.
    private int _blockingCount;

    /// <summary>For a run that owns the process, and so its signals.</summary>
    public Interrupt(Action<string> warn) => (_warn, _token, Overdue) = (warn, _signalled.Token, _overdue.Token);

    /// <summary>For a run inside another program, where tokens stand in for the signals and the process is never ended.</summary>
    public Interrupt(CancellationToken stopping, CancellationToken overdue) => (_token, Overdue) = (stopping, overdue);

    /// <summary>Cancelled when no more work should start. It cannot be cancelled before <see cref="KeepResults"/>.</summary>
    public CancellationToken Stopping => _keepsResults ? _token : default;

    /// <summary>Cancelled a moment after <see cref="Stopping"/>, when whatever is not yet written must be left out.</summary>
    public CancellationToken Overdue { get; }

    /// <summary>Held during a change to files that an abort must see either whole or not at all.</summary>
    public Lock Gate { get; } = new();

    public void KeepResults()
    {
        _keepsResults = true;
        Listen();
    }

    /// <summary>Has <paramref name="cleanUp"/> run, on another thread, if a signal ends the process inside the scope.</summary>
    public Scope OnAbort(Action cleanUp)
    {
        Listen();
        lock (Gate)
        {
            _cleanUps.Add(cleanUp);
        }

        return new(() =>
        {
            lock (Gate)
            {
                _cleanUps.Remove(cleanUp);
            }
        });
    }

    /// <summary>Marks a step that cannot watch a token, and ends the process if it outlasts an interrupt. Do not nest.</summary>
    /// <param name="loss">What to tell the user in that case.</param>
    public Scope MayBlock(string? loss = null)
    {
        _loss = loss;
        Interlocked.Increment(ref _blockingCount);
        return new(() => Interlocked.Increment(ref _blockingCount));
    }

    public void Dispose()
    {
        _isDisposed = true;
        Array.ForEach(_handlers ?? [], handler => handler.Dispose());
    }

    // Only once there is something to keep or to clean up, since the system's own way to end a process is the surest.
    private void Listen()
    {
        if (_warn is not null)
        {
            _handlers ??= Array.ConvertAll(
                [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT],
                signal => PosixSignalRegistration.Create(signal, Handle)
            );
        }
    }

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = true;
        if (!_keepsResults || _signalled.IsCancellationRequested || context.Signal is PosixSignal.SIGHUP or PosixSignal.SIGQUIT)
        {
            Abort(loss: null);
        }

        new Thread(AbortIfBlocked) { IsBackground = true }.Start();
        _signalled.Cancel();
    }

    // A command that is merely slow is left to finish, because ending it would lose the rows that it is saving.
    private void AbortIfBlocked()
    {
        Thread.Sleep(UntilOverdue);
        _ = _overdue.CancelAsync();
        Thread.Sleep(FromOverdueToAbort - BlockedFor);
        while (!_isDisposed)
        {
            int before = Volatile.Read(ref _blockingCount);
            Thread.Sleep(BlockedFor);
            if (int.IsOddInteger(before) && before == Volatile.Read(ref _blockingCount))
            {
                Abort(_loss);
            }
        }
    }

    private void Abort(string? loss)
    {
        lock (Gate)
        {
            for (int i = _cleanUps.Count - 1; i >= 0; i--)
            {
                _cleanUps[i]();
            }

            if (loss is not null)
            {
                // Standard error may be blocked too.
                var warning = new Thread(() => _warn?.Invoke("interrupted: " + loss)) { IsBackground = true };
                warning.Start();
                warning.Join(BlockedFor);
            }

            Environment.Exit(ExitCode.Interrupted);
        }
    }

    internal readonly struct Scope(Action end) : IDisposable
    {
        public void Dispose() => end();
    }
}
