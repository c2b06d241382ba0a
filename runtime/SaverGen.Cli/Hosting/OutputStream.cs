using System.Runtime.InteropServices;

namespace SaverGen.Cli.Hosting;

/// <summary>A stream of results, whose faults name the destination as the user knows it. It never closes the inner stream.</summary>
/// <param name="open">Gives the inner stream, at the first write.</param>
/// <param name="name">What messages call the destination.</param>
/// <param name="interrupt">Given if a write may wait for a reader.</param>
internal sealed class OutputStream(Func<Stream> open, string name, Interrupt? interrupt = null) : Stream
{
    // SIGXFSZ, which has this number on Linux, macOS and the BSDs.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static PosixSignalRegistration? _sizeLimitHandler;

    private Stream? _inner;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Makes a write past <c>ulimit -f</c> fail as on a full disk, where the system would end the process.</summary>
    public static void SurviveSizeLimit() =>
        _sizeLimitHandler ??= OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true);

    /// <summary>.NET reports a closed descriptor as denied access, and too large a file as an argument out of range.</summary>
    public static bool IsFault(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    /// <summary>The fault, without the path in the framework's message, which may be a draft's.</summary>
    public static IOException Fault(string name, Exception fault)
    {
        string cause = fault.GetBaseException() switch
        {
            DirectoryNotFoundException or FileNotFoundException => "its folder does not exist",
            PathTooLongException => "the name is too long",
            ArgumentOutOfRangeException => "the file passes the system's limit on size",
            _ when fault is UnauthorizedAccessException && fault.InnerException is null => "permission is denied",

            // The system's own error number: all of the result on Unix, and its low half on Windows.
            { HResult: var code } when code > 0 || OperatingSystem.IsWindows() => Marshal.GetPInvokeErrorMessage(code & 0xFFFF),
            var other => other.Message,
        };
        return new($"cannot write to {name}: {cause}", fault);
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            using (interrupt?.MayBlock())
            {
                (_inner ??= open()).Write(buffer);
            }
        }
        catch (Exception exception) when (IsFault(exception))
        {
            throw Fault(name, exception);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
