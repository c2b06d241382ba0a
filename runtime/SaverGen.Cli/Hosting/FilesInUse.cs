using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Hosting;

/// <summary>The files that one run reads and writes, so that no output takes the place of another of them.</summary>
/// <param name="standardStream">Gives the file behind standard input (0), output (1) or error (2), if any.</param>
internal sealed class FilesInUse(Func<int, FileIdentity?> standardStream)
{
    private readonly List<(FileIdentity File, string Name)> _inputs = [];
    private readonly List<(string Target, string Name)> _outputs = [];

    public void AddInputs(params ReadOnlySpan<string?> paths)
    {
        foreach (string? path in paths)
        {
            AddInput(path is null ? null : FileIdentity.Of(path), $"the input {path}");
        }
    }

    public void AddStandardInput() => AddInput(standardStream(0), "standard input");

    /// <summary>Records that the output which the user calls <paramref name="path"/> goes to <paramref name="target"/>.</summary>
    public void AddOutput(string target, string path) => _outputs.Add((target, $"the output {path}"));

    public void RemoveOutput(string target) => _outputs.RemoveAll(output => output.Target == target);

    /// <summary>What else the run uses the file at <paramref name="target"/> for, or null if it may be written.</summary>
    /// <param name="target">A full path, with no link at its end.</param>
    /// <param name="appends">Whether it is written through an open descriptor, which standard output or error may share.</param>
    public string? OtherUseOf(string target, bool appends = false)
    {
        var file = FileIdentity.Of(target);
        if (_inputs.Find(input => input.File == file).Name is string read)
        {
            return read;
        }

        return file is { Kind: not FileKind.Regular } || appends ? null
            : file is not null && file == standardStream(1) ? "standard output"
            : file is not null && file == standardStream(2) ? "standard error"
            : _outputs.Find(output => file is null ? IsSamePlace(output.Target, target) : FileIdentity.Of(output.Target) == file).Name;
    }

    // A file that does not exist yet is known by its folder and its name.
    private static bool IsSamePlace(string one, string other) =>
        Path.GetFileName(one) == Path.GetFileName(other)
        && FileIdentity.Of(Path.GetDirectoryName(one)!) is FileIdentity folder
        && folder == FileIdentity.Of(Path.GetDirectoryName(other)!);

    private void AddInput(FileIdentity? file, string name)
    {
        // A terminal can be both read and written.
        if (file is { Kind: FileKind.Regular or FileKind.Pipe })
        {
            _inputs.Add(
                file != standardStream(1)
                    ? (file, name)
                    : throw new UsageException($"cannot write to standard output: it is the same file as {name}")
            );
        }
    }
}
