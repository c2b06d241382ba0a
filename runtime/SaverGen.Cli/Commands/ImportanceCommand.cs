using System.CommandLine;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Report;
using SaverGen.Cli.Results;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Commands;

internal sealed class ImportanceCommand : VerifierCommand
{
    private readonly SharedOptions _shared;
    private readonly Flag _sample = new(
        "--sample",
        "INDEX",
        "Explain only this sample, counted from 0, in place of the mean over all."
    );
    private readonly Flag _report = new("--report", "FILE.html", "Also write one self-contained page with a chart.");

    public ImportanceCommand(SharedOptions shared)
        : base("importance", "Rank the columns by how far each can move the margin within a region.")
    {
        _shared = shared;
        shared.Regions.AddTo(this);
        shared.AddTo(this, _sample, _report);
    }

    public override string[] Examples =>
        [
            $"{_shared.Model.InExamples}test.csv --linf 0.5 --units scaled",
            $"{_shared.Model.InExamples}test.csv --linf 5% --free sex,housing --sample 12 --report why.html",
        ];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        RegionRequest request = _shared.Regions.Read(parse);
        long? index = _sample.Count(parse, 0, int.MaxValue - 1);
        DataSettings settings = index is null ? _shared.Data.Read(parse) : OnlySample((int)index, _shared.Data.Read(parse));
        using var command = new RowCommandRun(_shared, settings, request, parse, terminal);
        (ModelSource model, SampleSource data) = (command.Model, command.Data);
        StatedRegion[] regions = request.Plan(model, data, terminal);
        ResultOutput output = command.OpenOutput(_report.Text(parse));
        var job = new ImportanceJob(model.Verifier, regions);
        RunResult run = command.Run(job);
        if (index is not null && run is { Samples: 0, IsPartial: false })
        {
            throw new UsageException($"--sample: {data.Name} has no sample {index}; the first is sample 0");
        }

        var summary = new ImportanceSummary(model.Verifier, job.Tallies, StatedRegion.Describe(regions), index, run);
        summary.WriteRows(output, rounded: command.Destination.Format == "text");
        int exitCode = output.Finish(summary, run);
        if (command.Page is { } page)
        {
            PageFrame frame = command.FrameFor(run);
            var look = ImagePainter.For(model.Description, request, data.Image);
            exitCode = page.Write((stream, _) => ImportancePage.Write(stream, frame, summary, request.Clip, look), run);
        }

        return exitCode;
    }

    // The last of the first N samples is the only one in the last of N shards.
    private static DataSettings OnlySample(int index, DataSettings settings) =>
        settings is { Limit: long.MaxValue, Shard.Count: 1 }
            ? settings with { Limit = index + 1, Shard = new(index + 1, index + 1) }
            : throw new UsageException("--sample picks one sample, so it cannot go with --limit or --shard");
}
