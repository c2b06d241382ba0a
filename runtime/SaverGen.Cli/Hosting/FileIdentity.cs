using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SaverGen.Cli.Hosting;

internal enum FileKind
{
    Regular,
    Folder,
    Pipe,

    /// <summary>A terminal, a socket, <c>/dev/null</c> and the like.</summary>
    Device,
}

/// <summary>What the system knows a file by, which is the same through every link, spelling and descriptor.</summary>
internal sealed partial record FileIdentity(long Volume, long Number, FileKind Kind)
{
    // .NET has no API for this. Its own native library has one layout on every Unix, which C's struct stat has not.
    private const string UnixLibrary = "libSystem.Native",
        WindowsLibrary = "kernel32";

    /// <summary>The file that .NET would open by this path, or null if there is none.</summary>
    public static FileIdentity? Of(string path)
    {
        if (path.Length == 0)
        {
            return null;
        }

        path = Path.GetFullPath(path);
        if (!OperatingSystem.IsWindows())
        {
            return Stat(path, out UnixStatus status) == 0 ? status.Identity : null;
        }

        // No access, any sharing, OPEN_EXISTING, and FILE_FLAG_BACKUP_SEMANTICS, which lets a folder be opened.
        using SafeFileHandle file = CreateFile(path, 0, FileShare.ReadWrite | FileShare.Delete, 0, FileMode.Open, 0x02000000, 0);
        return file.IsInvalid ? null : OfWindowsHandle(file.DangerousGetHandle());
    }

    /// <summary>The file behind standard input (0), output (1) or error (2), or null if that is closed.</summary>
    public static FileIdentity? OfStandardStream(int number) =>
        OperatingSystem.IsWindows() ? OfWindowsHandle(GetStdHandle(-10 - number))
        : FStat(number, out UnixStatus status) == 0 ? status.Identity
        : null;

    private static FileIdentity OfWindowsHandle(nint handle) =>
        GetFileType(handle) == 1 && GetFileInformationByHandle(handle, out WindowsStatus status) != 0
            ? status.Identity
            : new(0, 0, FileKind.Device);

    [LibraryImport(UnixLibrary, EntryPoint = "SystemNative_Stat", StringMarshalling = StringMarshalling.Utf8)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Stat(string path, out UnixStatus status);

    [LibraryImport(UnixLibrary, EntryPoint = "SystemNative_FStat")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int FStat(nint descriptor, out UnixStatus status);

    [LibraryImport(WindowsLibrary, EntryPoint = "CreateFileW", StringMarshalling = StringMarshalling.Utf16)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial SafeFileHandle CreateFile(
        string path,
        int access,
        FileShare share,
        nint security,
        FileMode mode,
        int flags,
        nint template
    );

    [LibraryImport(WindowsLibrary)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial nint GetStdHandle(int which);

    /// <summary>1 for a file or a folder on a disk.</summary>
    [LibraryImport(WindowsLibrary)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial int GetFileType(nint handle);

    [LibraryImport(WindowsLibrary)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial int GetFileInformationByHandle(nint handle, out WindowsStatus status);

    /// <summary>The native library's <c>FileStatus</c>, with room for fields that later runtimes append.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private readonly struct UnixStatus
    {
        [FieldOffset(4)]
        private readonly int _mode;

        [FieldOffset(88)]
        private readonly long _device;

        [FieldOffset(104)]
        private readonly long _inode;

        public FileIdentity Identity =>
            new(
                _device,
                _inode,
                (_mode & 0xF000) switch
                {
                    0x8000 => FileKind.Regular,
                    0x4000 => FileKind.Folder,
                    0x1000 => FileKind.Pipe,
                    _ => FileKind.Device,
                }
            );
    }

    /// <summary><c>BY_HANDLE_FILE_INFORMATION</c>.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 52)]
    private readonly struct WindowsStatus
    {
        [FieldOffset(0)]
        private readonly int _attributes;

        [FieldOffset(28)]
        private readonly uint _volume;

        [FieldOffset(44)]
        private readonly uint _indexHigh;

        [FieldOffset(48)]
        private readonly uint _indexLow;

        public FileIdentity Identity =>
            new(
                _volume,
                ((long)_indexHigh << 32) | _indexLow,
                ((FileAttributes)_attributes).HasFlag(FileAttributes.Directory) ? FileKind.Folder : FileKind.Regular
            );
    }
}
