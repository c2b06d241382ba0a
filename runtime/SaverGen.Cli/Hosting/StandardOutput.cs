using System.Runtime.InteropServices;

namespace SaverGen.Cli.Hosting;

/// <summary>The process's standard output.</summary>
internal static partial class StandardOutput
{
    private const int Descriptor = 1;

    // POLLERR and POLLHUP, which have these values on Linux, macOS and the BSDs.
    private const short ErrorOrHangUp = 0x08 | 0x10;

    /// <summary>Whether it is a pipe whose reader has gone. .NET ignores writes to such a pipe, so the system is asked.</summary>
    public static bool IsAbandoned()
    {
        var request = new PollRequest { Descriptor = Descriptor };
        return !OperatingSystem.IsWindows()
            && Poll(ref request, count: 1, milliseconds: 0) > 0
            && (request.Happened & ErrorOrHangUp) != 0;
    }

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
