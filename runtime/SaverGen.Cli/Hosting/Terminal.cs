using System.Text;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Hosting;

/// <summary>The standard streams of one run. Only the thread that runs the command uses them.</summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream error)
{
    private readonly HashSet<string> _said = [];
    private int _statusLength;

    public Stream Output => output;

    /// <summary>Whether a person is watching standard error.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>Whether the program that read <see cref="Output"/> has gone.</summary>
    public Func<bool> OutputIsAbandoned { get; init; } = () => false;

    /// <summary>Stands in for Ctrl+C when the run does not own the process.</summary>
    public CancellationToken? Interrupt { get; init; }

    /// <summary>Cancelled when the user interrupts the work on the rows. Before that work, Ctrl+C simply ends the process.</summary>
    public CancellationToken Stopping { get; set; }

    public static Terminal OfProcess() =>
        new(Console.OpenStandardInput, new StandardOutput(), OpenStandardError())
        {
            OutputIsAbandoned = StandardOutput.IsAbandoned,
            IsInteractive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        };

    /// <summary>UTF-8 with line feeds, so that results are the same bytes on every system.</summary>
    public static StreamWriter WriterOn(Stream stream) =>
        new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), 1 << 14, leaveOpen: true) { NewLine = "\n" };

    public Stream OpenInput() => openInput();

    public void Note(string message) => SayOnce("note: " + message);

    public void Warn(string message) => SayOnce("warning: " + message);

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

    // .NET reports a closed descriptor as denied access, and a file that passes its size limit as an argument out of range.
    private static bool IsUnwritable(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private static Stream OpenStandardError()
    {
        try
        {
            return Console.OpenStandardError();
        }
        catch (Exception exception) when (IsUnwritable(exception))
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
        try
        {
            error.Write(Encoding.UTF8.GetBytes(text));
            error.Flush();
        }
        catch (Exception exception) when (IsUnwritable(exception))
        {
            // There is nowhere left to say so, and the results and the exit code are still good.
        }
    }
}
