using SaverGen.Cli.Hosting;
using SaverGen.Models;

namespace SaverGen.Cli.Input;

/// <summary>
/// Bytes whose reading ends at Ctrl+C. A pipe's writer may stay silent for ever, and a file may go on for long without a
/// sample, as under <c>--shard</c>.
/// </summary>
internal sealed class InterruptibleInput(Stream bytes, string name, bool mayStall, Interrupt interrupt) : ContentStream(bytes, name)
{
    // A read that is abandoned may still fill its buffer, so that cannot be the caller's.
    private readonly byte[] _buffer = mayStall ? new byte[1 << 16] : [];

    protected override int ReadInner(Span<byte> buffer)
    {
        CancellationToken stopping = interrupt.Stopping;
        stopping.ThrowIfCancellationRequested();
        if (!mayStall || !stopping.CanBeCanceled)
        {
            return base.ReadInner(buffer);
        }

        int wanted = Math.Min(buffer.Length, _buffer.Length);
        int count = Task.Run(() => base.ReadInner(_buffer.AsSpan(0, wanted))).WaitAsync(stopping).GetAwaiter().GetResult();
        _buffer.AsSpan(0, count).CopyTo(buffer);
        return count;
    }
}
