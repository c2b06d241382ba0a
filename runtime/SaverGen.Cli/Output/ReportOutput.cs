using SaverGen.Cli.Hosting;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Output;

/// <summary>The destination of <c>--report</c>.</summary>
internal sealed class ReportOutput(string path, Terminal terminal) : IDisposable
{
    private readonly OutputFile _file = new(path, terminal);

    /// <summary>Draws the page and puts it in place, unless an interrupt leaves no time. Returns the exit code.</summary>
    public int Write(Action<Stream> draw, RunResult run)
    {
        using (terminal.Interrupt.MayBlock($"{path} was not written"))
        {
            draw(_file.Stream);
        }

        _file.Commit(run.IsPartial);
        return run.IsPartial ? ExitCode.Interrupted : ExitCode.Done;
    }

    public void Dispose() => _file.Dispose();
}
