using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Output;

/// <summary>A file that is written beside its destination, and takes its place only once it is complete.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path,
        _target,
        _draft;
    private readonly FileStream _stream;
    private readonly bool _isDevice;

    /// <summary>Fails at once if the destination cannot be written, and not after a long run.</summary>
    /// <param name="path">The destination.</param>
    /// <param name="others">The command's other files, none of which may be overwritten.</param>
    public OutputFile(string path, params ReadOnlySpan<string?> others)
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new UsageException($"cannot write to {Show.Quoted(path)}: give the name of a file");
        }

        (_path, _target) = (path, Resolve(path));
        _isDevice = Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd";
        foreach (string? other in others)
        {
            if (!_isDevice && !string.IsNullOrEmpty(other) && Resolve(other) == _target)
            {
                throw new UsageException($"{path} is named twice, and writing to it would destroy the other use");
            }
        }

        _draft = Path.Join(
            _isDevice ? Path.GetTempPath() : Path.GetDirectoryName(_target),
            $".savergen-{Path.GetRandomFileName()}.tmp"
        );
        try
        {
            _stream = new FileStream(_draft, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (Exception exception)
            when (exception is DirectoryNotFoundException or FileNotFoundException or UnauthorizedAccessException)
        {
            throw new UsageException(
                $"cannot write to {path}: {(exception is IOException ? "its folder does not exist" : "permission is denied")}"
            );
        }
    }

    public Stream Stream => _stream;

    /// <summary>Puts the file in place. A partial result gets a name of its own, and the user is told which.</summary>
    public void Commit(bool isPartial, Terminal terminal)
    {
        if (isPartial && !_isDevice)
        {
            string partial = Path.ChangeExtension(_path, ".partial" + Path.GetExtension(_path));
            MoveTo(partial);
            terminal.Note($"the partial result is in {partial}; {_path} was not written");
        }
        else if (_isDevice || new FileInfo(_target) is { Exists: true, Length: 0 })
        {
            // A device or a named pipe, which looks like an empty file, must be written to and not replaced.
            using var target = new FileStream(_path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            _stream.Position = 0;
            _stream.CopyTo(target);
        }
        else
        {
            MoveTo(_target);
        }
    }

    public void Dispose()
    {
        _stream.Dispose();
        File.Delete(_draft);
    }

    private static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);

    private void MoveTo(string path)
    {
        _stream.Flush(flushToDisk: true);
        _stream.Dispose();
        if (!OperatingSystem.IsWindows() && File.Exists(path))
        {
            File.SetUnixFileMode(_draft, File.GetUnixFileMode(path));
        }

        File.Move(_draft, path, overwrite: true);
    }
}
