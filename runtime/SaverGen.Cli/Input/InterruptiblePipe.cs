using SaverGen.Cli.Hosting;
using SaverGen.Models;

namespace SaverGen.Cli.Input;

/// <summary>A pipe, whose writer may stay silent for ever, and must not keep Ctrl+C waiting.</summary>
internal sealed class InterruptiblePipe(Stream pipe, string name, Terminal terminal) : ContentStream(pipe, name)
{
    // A read that is abandoned may still fill its buffer, so that cannot be the caller's.
    private readonly byte[] _buffer = new byte[1 << 16];

    protected override int ReadInner(Span<byte> buffer)
    {
        if (!terminal.Stopping.CanBeCanceled)
        {
            return base.ReadInner(buffer);
        }

        int wanted = Math.Min(buffer.Length, _buffer.Length);
        int count = Task.Run(() => base.ReadInner(_buffer.AsSpan(0, wanted))).WaitAsync(terminal.Stopping).GetAwaiter().GetResult();
        _buffer.AsSpan(0, count).CopyTo(buffer);
        return count;
    }
}
