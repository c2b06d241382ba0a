using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Output;

/// <summary>Where and how the user wants the results.</summary>
/// <param name="Format"><c>text</c>, <c>csv</c> or <c>json</c>.</param>
/// <param name="Path">A file, or null for standard output.</param>
/// <param name="SummaryOnly">Whether standard output gets the summary without the rows.</param>
internal sealed record OutputSettings(string Format, string? Path, bool SummaryOnly);

/// <summary>The destination of a command's rows and summary.</summary>
internal sealed class ResultOutput(OutputSettings settings, Terminal terminal) : IDisposable
{
    private readonly OutputFile? _file = settings.Path is null ? null : new OutputFile(settings.Path, terminal);
    private RowWriter? _rows;

    private bool WantsRows => !settings.SummaryOnly || _file is not null;

    /// <summary>Returns where to write the rows, or null when they are not wanted. JSON lists them under their name.</summary>
    public RowWriter? Start(Field[] fields, string rowsName = "samples")
    {
        Stream stream = _file?.Stream ?? terminal.Output;
        _rows = settings.Format switch
        {
            "json" => new JsonRowWriter(stream, fields, rowsName),
            "csv" => new CsvRowWriter(stream, fields),
            _ => WantsRows ? new TextRowWriter(stream, fields) : null,
        };
        return WantsRows ? _rows : null;
    }

    /// <summary>Returns the exit code.</summary>
    public int Finish(ISummary summary, RunResult run)
    {
        _rows?.End(summary);
        _rows?.Dispose();
        _file?.Commit(run.IsPartial);
        if (_rows is null || _file is not null)
        {
            Documents.WriteText(terminal.Output, summary);
        }

        return ExitCodeOf(run, terminal);
    }

    public static int ExitCodeOf(RunResult run, Terminal terminal)
    {
        if (run.IsPartial)
        {
            terminal.Warn($"interrupted: the result is partial, and covers the {Show.Count(run.Samples, "sample")} that had finished");
        }

        return run.IsPartial ? ExitCode.Interrupted : ExitCode.Done;
    }

    public void Dispose() => _file?.Dispose();
}
