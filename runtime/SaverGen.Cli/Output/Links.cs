using System.Runtime.InteropServices;
using System.Text;

namespace SaverGen.Cli.Output;

/// <summary>Follows symbolic links to the place where a file is, or would be created.</summary>
internal static partial class Links
{
    // Linux follows no more than this.
    private const int MostLinks = 40;

    // PATH_MAX on Linux, and more than it elsewhere.
    private const int LongestPath = 4096;

    // ENOENT.
    private const int NoSuchFile = 2;

    /// <summary>A full path with no link at its end, unless that link stands for one of the process's descriptors.</summary>
    public static string Follow(string path)
    {
        path = Path.GetFullPath(path);
        for (int followed = 0; followed <= MostLinks; followed++)
        {
            // A ".." in a link's target leads out of the folder that the link is really in. .NET would only shorten the text.
            path = Path.Join(RealFolder(Path.GetDirectoryName(path)!), Path.GetFileName(path));
            if (DescriptorAt(path) is not null || new FileInfo(path).LinkTarget is not string target)
            {
                return path;
            }

            path = Path.Combine(Path.GetDirectoryName(path)!, target);
        }

        throw new IOException("its links lead in a circle");
    }

    /// <summary>The descriptor that a result of <see cref="Follow"/> stands for, such as 2 for <c>/dev/stderr</c>.</summary>
    public static int? DescriptorAt(string path) =>
        Path.GetDirectoryName(path) is var folder
        && (folder == "/dev/fd" || folder == $"/proc/{Environment.ProcessId}/fd")
        && int.TryParse(Path.GetFileName(path), out int descriptor)
            ? descriptor
            : null;

    private static string RealFolder(string folder)
    {
        if (OperatingSystem.IsWindows())
        {
            return Path.GetFullPath(folder);
        }

        byte[] real = new byte[LongestPath];
        if (RealPath(folder, real) != 0)
        {
            return Encoding.UTF8.GetString(real, 0, Array.IndexOf(real, (byte)0));
        }

        int error = Marshal.GetLastPInvokeError();
        throw error == NoSuchFile ? new DirectoryNotFoundException() : new IOException(null, error);
    }

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8, SetLastError = true)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial nint RealPath(string path, [Out] byte[] resolved);
}
