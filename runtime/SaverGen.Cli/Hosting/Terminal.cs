using System.Text;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Hosting;

/// <summary>The standard streams, files and signals of one run. Only the thread that runs the command uses them.</summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream error)
{
    private readonly HashSet<string> _said = [];
    private readonly List<string> _warnings = [];
    private int _statusLength;

    public Stream Output => output;

    /// <summary>The warnings so far.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Whether a person is watching standard error.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>Whether the program that read <see cref="Output"/> has gone.</summary>
    public Func<bool> OutputIsAbandoned { get; init; } = () => false;

    public Interrupt Interrupt { get; init; } = new(CancellationToken.None, CancellationToken.None);

    public FilesInUse Files { get; init; } = new(_ => null);

    public static Terminal OfProcess()
    {
        Stream error = OpenStandardError();
        var interrupt = new Interrupt(warning => Write(error, $"warning: {Show.OnOneLine(warning)}\n"));
        return new(Console.OpenStandardInput, new OutputStream(Console.OpenStandardOutput, "standard output", interrupt), error)
        {
            Interrupt = interrupt,
            Files = new(FileIdentity.OfStandardStream),
            OutputIsAbandoned = StandardOutput.IsAbandoned,
            IsInteractive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        };
    }

    /// <summary>UTF-8 with line feeds, so that results are the same bytes on every system.</summary>
    public static StreamWriter WriterOn(Stream stream) =>
        new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 14, leaveOpen: true) { NewLine = "\n" };

    public Stream OpenInput() => openInput();

    public void Note(string message) => SayOnce("note: " + message);

    public void Warn(string message)
    {
        if (!_warnings.Contains(message))
        {
            _warnings.Add(message);
            Say("warning: " + message);
        }
    }

    public void Error(string message) => Say("error: " + message);

    public void Say(string line)
    {
        ClearStatus();
        Write(Show.OnOneLine(line) + "\n");
    }

    /// <summary>Replaces the line at the bottom of the screen.</summary>
    public void ShowStatus(string line)
    {
        Write("\r" + line.PadRight(_statusLength));
        _statusLength = Math.Max(_statusLength, line.Length);
    }

    public void ClearStatus()
    {
        if (_statusLength > 0)
        {
            Write("\r" + new string(' ', _statusLength) + "\r");
            _statusLength = 0;
        }
    }

    private static Stream OpenStandardError()
    {
        try
        {
            return Console.OpenStandardError();
        }
        catch (Exception exception) when (OutputStream.IsFault(exception))
        {
            return Stream.Null;
        }
    }

    private void SayOnce(string line)
    {
        if (_said.Add(line))
        {
            Say(line);
        }
    }

    private void Write(string text)
    {
        using (Interrupt.MayBlock())
        {
            Write(error, text);
        }
    }

    private static void Write(Stream error, string text)
    {
        try
        {
            error.Write(Encoding.UTF8.GetBytes(text));
            error.Flush();
        }
        catch (Exception exception) when (OutputStream.IsFault(exception))
        {
            // There is nowhere left to say so, and the results and the exit code are still good.
        }
    }
}
