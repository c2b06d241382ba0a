using SaverGen.Cli.Hosting;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Output;

/// <summary>The destination of <c>--report</c>.</summary>
internal sealed class ReportOutput(string path, Terminal terminal) : IDisposable
{
    private readonly OutputFile _file = new(path, terminal);

    /// <summary>Draws the page and puts it in place. Returns the exit code.</summary>
    /// <param name="draw">Leaves out its slow parts once the token is cancelled.</param>
    /// <param name="run">The run that the page tells of.</param>
    public int Write(Action<Stream, CancellationToken> draw, RunResult run)
    {
        CancellationToken overdue = terminal.Interrupt.Overdue;
        using (terminal.Interrupt.MayBlock($"{path} was not written"))
        {
            draw(_file.Stream, overdue);
        }

        bool isPartial = run.IsPartial || overdue.IsCancellationRequested;
        _file.Commit(isPartial);
        return isPartial ? ExitCode.Interrupted : ExitCode.Done;
    }

    public void Dispose() => _file.Dispose();
}
