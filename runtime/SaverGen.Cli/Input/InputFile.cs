using SaverGen.Cli.Hosting;
using SaverGen.Models;

namespace SaverGen.Cli.Input;

/// <summary>A file or standard input, unpacked if its first bytes say that it is compressed.</summary>
internal sealed class InputFile : IDisposable
{
    public const string StandardInput = "-";

    private readonly Stream _raw;

    private InputFile(Stream raw, string name, Terminal terminal)
    {
        _raw = raw;
        ContentStream content = Archives.Unpack(
            raw.CanSeek ? raw : new InterruptibleInput(raw, name, mayStall: true, terminal.Interrupt),
            name
        );
        Bytes = new InterruptibleInput(content, content.Name, mayStall: false, terminal.Interrupt);
    }

    public ContentStream Bytes { get; }

    public string Name => Bytes.Name;

    /// <summary>Whether opening the same path again gives the same bytes, as it does not for a pipe.</summary>
    public bool CanReopen => _raw is FileStream { CanSeek: true };

    /// <summary>How much of the file has been read, from 0 to 1, when its size is known.</summary>
    public double? ShareRead => _raw.CanSeek && _raw.Length > 0 ? (double)_raw.Position / _raw.Length : null;

    /// <summary>Opens an input, and keeps every output of the run from replacing it.</summary>
    public static InputFile Open(string path, Terminal terminal)
    {
        if (path == StandardInput)
        {
            terminal.Files.AddStandardInput();
            return new(terminal.OpenInput(), "standard input", terminal);
        }

        terminal.Files.AddInputs(path);
        return new(OpenFile(path), path, terminal);
    }

    /// <summary>Refuses a path that names no file, in plainer words than the system's.</summary>
    public static void Require(string path)
    {
        if (!File.Exists(path))
        {
            throw new SvmFormatException(path, 0, Directory.Exists(path) ? "this is a folder, not a file" : "there is no such file");
        }
    }

    public void Dispose() => Bytes.Dispose();

    private static FileStream OpenFile(string path)
    {
        Require(path);

        // A spreadsheet that has the file open holds it for writing.
        return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 12, FileOptions.SequentialScan);
    }
}
