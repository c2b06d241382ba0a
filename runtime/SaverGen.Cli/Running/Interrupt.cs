using System.Runtime.InteropServices;
using SaverGen.Cli.Hosting;

namespace SaverGen.Cli.Running;

/// <summary>Turns the first Ctrl+C, or a scheduler's SIGTERM, into a cancellation. A second one ends the process.</summary>
internal sealed class Interrupt : IDisposable
{
    // Never disposed: a signal's handler may still be running when the registrations end.
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration? _keyboard,
        _scheduler;

    public Interrupt(Terminal terminal)
    {
        Token = terminal.Stopping = terminal.Interrupt ?? _source.Token;
        if (terminal.Interrupt is null)
        {
            _keyboard = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
            _scheduler = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
        }
    }

    public CancellationToken Token { get; }

    public void Dispose()
    {
        _keyboard?.Dispose();
        _scheduler?.Dispose();
    }

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = !_source.IsCancellationRequested;
        _source.Cancel();
    }
}
