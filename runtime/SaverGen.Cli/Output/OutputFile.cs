using Microsoft.Win32.SafeHandles;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Output;

/// <summary>
/// A file that is written as a hidden draft, and reaches its destination only once it is complete. No error or signal leaves
/// the draft behind, or the destination half written.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private const int CopyBlock = 1 << 16;

    private readonly Terminal _terminal;
    private readonly string _path,
        _target,
        _draftPath;
    private readonly FileStream _draft;
    private readonly Interrupt.Scope _cleanUp;

    // A pipe, a device or an open descriptor, which is written to and cannot be replaced.
    private readonly bool _isStream;

    /// <summary>Fails at once if the destination cannot be written, and not after a long run. Open the inputs first.</summary>
    public OutputFile(string path, Terminal terminal)
    {
        if (Path.GetFileName(path) is "" or "." or ".." || Directory.Exists(path))
        {
            throw new UsageException($"cannot write to {Show.Quoted(path)}: give the name of a file");
        }

        (_path, _terminal) = (path, terminal);
        try
        {
            _target = Links.Follow(path);
            _isStream = Links.DescriptorAt(_target) is not null || FileIdentity.Of(_target) is { Kind: not FileKind.Regular };
            if (_isStream && FileIdentity.Of(_target) is null)
            {
                throw new IOException("that descriptor is not open");
            }

            RequireNoOtherUse();
            _draftPath = Path.Join(
                _isStream ? Path.GetTempPath() : Path.GetDirectoryName(_target),
                $".savergen-{Path.GetRandomFileName()}.tmp"
            );
            OutputStream.SurviveSizeLimit();
            lock (terminal.Interrupt.Gate)
            {
                _cleanUp = terminal.Interrupt.OnAbort(DeleteDraft);
                _draft = new FileStream(_draftPath, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
            }
        }
        catch (Exception exception) when (OutputStream.IsFault(exception))
        {
            throw OutputStream.Fault(path, exception);
        }

        terminal.Files.AddOutput(_target, path);
        Stream = new OutputStream(() => _draft, _isStream ? $"{path} by way of {Path.GetTempPath()}" : path);
    }

    public Stream Stream { get; }

    /// <summary>Puts the file in place. A partial result gets a name of its own, and the user is told which.</summary>
    public void Commit(bool isPartial)
    {
        string name = isPartial && !_isStream ? NameForPartial() : _path;
        try
        {
            if (_isStream)
            {
                CopyToStream();
            }
            else if (isPartial)
            {
                MoveTo(name);
                _terminal.Files.AddOutput(Path.GetFullPath(name), name);
                _terminal.Note($"the partial result is in {name}; {_path} was not written");
            }
            else
            {
                Replace();
            }
        }
        catch (Exception exception) when (OutputStream.IsFault(exception))
        {
            throw OutputStream.Fault(name, exception);
        }
    }

    public void Dispose()
    {
        _draft.Dispose();
        DeleteDraft();
        _cleanUp.Dispose();
    }

    private static void IgnoringFaults(Action cleanUp)
    {
        try
        {
            cleanUp();
        }
        catch (Exception exception) when (OutputStream.IsFault(exception))
        {
            // Its folder or its disk has gone, which must not hide the fault that is being reported.
        }
    }

    private void DeleteDraft() => IgnoringFaults(() => File.Delete(_draftPath));

    private void RequireNoOtherUse()
    {
        if (_terminal.Files.OtherUseOf(_target, appends: _isStream) is string use)
        {
            throw new UsageException($"cannot write to {_path}: it is the same file as {use}, which would be lost");
        }
    }

    private string NameForPartial()
    {
        // It stays in the draft's folder, since a move to another disk would be a copy.
        bool isBesideName =
            FileIdentity.Of(Path.GetDirectoryName(Path.GetFullPath(_path))!) == FileIdentity.Of(Path.GetDirectoryName(_target)!);
        string whole = isBesideName ? _path : _target;
        return Enumerable
            .Range(1, int.MaxValue)
            .Select(n => Path.ChangeExtension(whole, (n == 1 ? ".partial" : $".partial-{n}") + Path.GetExtension(whole)))
            .First(name =>
                FileIdentity.Of(name) is null or { Kind: FileKind.Regular }
                && _terminal.Files.OtherUseOf(Path.GetFullPath(name)) is null
            );
    }

    private void Replace()
    {
        // Asked again, since only now can a disk that ignores letter case show that two new outputs are one.
        _terminal.Files.RemoveOutput(_target);
        RequireNoOtherUse();
        _terminal.Files.AddOutput(_target, _path);
        if (new FileInfo(_target) is { Exists: true, Length: 0 } && TryFillEmptyTarget())
        {
            return;
        }

        using (_terminal.Interrupt.MayBlock($"{_path} was not written"))
        {
            _draft.Flush(flushToDisk: true);
        }

        MoveTo(_target);
    }

    // Whoever made an empty file may be holding it open, as Python's NamedTemporaryFile does, or have mounted it in a container.
    private bool TryFillEmptyTarget()
    {
        try
        {
            using var target = new FileStream(_target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            AppendWholeOrNothing(target);
            return true;
        }
        catch (Exception exception) when (OutputStream.IsFault(exception))
        {
            // A disk with no room for a copy may still let the draft be moved.
            return false;
        }
    }

    private void CopyToStream()
    {
        if (Links.DescriptorAt(_target) is int descriptor && FileIdentity.Of(_target) is { Kind: FileKind.Regular })
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: false);
            using var file = new FileStream(handle, FileAccess.Write, bufferSize: 0);
            file.Seek(0, SeekOrigin.End);
            AppendWholeOrNothing(file);

            // Asking for the handle moves the descriptor's own position to the stream's, for whoever writes to it next.
            _ = file.SafeFileHandle;
            return;
        }

        using (_terminal.Interrupt.MayBlock($"{_path} is not being read, and did not get all of the result"))
        {
            using var stream = new FileStream(_target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            _draft.Position = 0;
            _draft.CopyTo(stream);
        }
    }

    private void AppendWholeOrNothing(FileStream target)
    {
        long length = target.Length;
        void Undo() => IgnoringFaults(() => target.SetLength(length));
        using Interrupt.Scope undo = _terminal.Interrupt.OnAbort(Undo),
            step = _terminal.Interrupt.MayBlock($"{_path} was not written");
        try
        {
            byte[] block = new byte[CopyBlock];
            _draft.Position = 0;
            for (int count; (count = _draft.Read(block)) > 0;)
            {
                lock (_terminal.Interrupt.Gate)
                {
                    target.Write(block, 0, count);
                }
            }
        }
        catch
        {
            Undo();
            throw;
        }
    }

    private void MoveTo(string path)
    {
        _draft.Dispose();
        lock (_terminal.Interrupt.Gate)
        {
            if (!OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.SetUnixFileMode(_draftPath, File.GetUnixFileMode(path));
            }

            File.Move(_draftPath, path, overwrite: true);
        }
    }
}
