using System.Runtime.InteropServices;

namespace SaverGen.Cli.Hosting;

/// <summary>The process's standard output, whose faults say that they are its own.</summary>
internal sealed partial class StandardOutput : Stream
{
    private const int Descriptor = 1;

    // POLLERR and POLLHUP, which have these values on Linux, macOS and the BSDs.
    private const short ErrorOrHangUp = 0x08 | 0x10;

    private Stream? _console;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Whether it is a pipe whose reader has gone. .NET ignores writes to such a pipe, so the system is asked.</summary>
    public static bool IsAbandoned()
    {
        var request = new PollRequest { Descriptor = Descriptor };
        return !OperatingSystem.IsWindows()
            && Poll(ref request, count: 1, milliseconds: 0) > 0
            && (request.Happened & ErrorOrHangUp) != 0;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            (_console ??= Console.OpenStandardOutput()).Write(buffer);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new IOException("cannot write to standard output: " + exception.GetBaseException().Message, exception);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [LibraryImport("libc", EntryPoint = "poll")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    /// <summary>C's <c>struct pollfd</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Awaited;
        public short Happened;
    }
}
