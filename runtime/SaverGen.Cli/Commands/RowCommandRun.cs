using System.CommandLine;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Report;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Commands;

/// <summary>The model, the data and the outputs of one run of a command over rows.</summary>
internal sealed class RowCommandRun : IDisposable
{
    private readonly Terminal _terminal;
    private readonly int _threads;
    private ResultOutput? _output;

    /// <summary>Reads the shared flags, loads the model and opens the data.</summary>
    public RowCommandRun(SharedOptions shared, DataSettings settings, RegionRequest? request, ParseResult parse, Terminal terminal)
    {
        (_terminal, Destination, _threads) = (terminal, shared.ReadOutput(parse), shared.ReadThreads(parse));
        if (settings.Path == InputFile.StandardInput && request?.File == InputFile.StandardInput)
        {
            throw new UsageException("the data and the regions cannot both come from standard input");
        }

        Model = shared.Model.Load(parse, terminal);
        Data = new SampleSource(settings, Model, terminal);
    }

    public OutputSettings Destination { get; }

    public ModelSource Model { get; }

    public SampleSource Data { get; }

    /// <summary>The report's file, if <see cref="OpenOutput"/> was given one.</summary>
    public ReportOutput? Page { get; private set; }

    /// <summary>Call it once every input is open, so that no output can replace one.</summary>
    public ResultOutput OpenOutput(string? reportPath = null)
    {
        _output = new ResultOutput(Destination, _terminal);
        Page = reportPath is null ? null : new ReportOutput(reportPath, _terminal);
        return _output;
    }

    public RunResult Run<TResult>(IRowJob<TResult> job) =>
        new RowRunner<TResult>(job, Data, _terminal, writesFile: Destination.Path is not null || Page is not null).Run(_threads);

    public PageFrame FrameFor(RunResult run) => new(Model, Path.GetFileName(Data.Name), run);

    public void Dispose()
    {
        Page?.Dispose();
        _output?.Dispose();
        Data.Dispose();
    }
}
