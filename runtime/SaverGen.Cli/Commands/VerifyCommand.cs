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

internal sealed class VerifyCommand : VerifierCommand
{
    private readonly SharedOptions _shared;
    private readonly Flag _report = new(
        "--report",
        "FILE.html",
        "Also write one self-contained page with charts and counterexamples."
    );
    private readonly Flag _minRobust = new(
        "--min-robust",
        "SHARE",
        "Exit with 1 if fewer of the samples, from 0 to 1, are correct and robust."
    );

    public VerifyCommand(SharedOptions shared)
        : base("verify", "Prove that each sample keeps its label throughout a region around it, or find a counterexample.")
    {
        _shared = shared;
        shared.Regions.AddTo(this);
        shared.AddTo(this, [.. shared.Analysis, shared.Counterexamples, _report, _minRobust]);
    }

    public override string[] Examples =>
        [
            $"{_shared.Model.InExamples}test.csv --linf 0.05 --clip 0:1",
            $"{_shared.Model.InExamples}test.csv --linf 0.01,0.02,0.05 --summary --report report.html",
            $"{_shared.Model.InExamples}test.csv --feature-radii age=2,income=5% --clip 0:inf --min-robust 0.9",
            $"{_shared.Model.InExamples}test.csv --free sex,race --linf 0.1 --units scaled",
            $"{_shared.Model.InExamples}test.csv --frame 2 --image 28x28 --counterexamples --output results.json",
        ];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        RegionRequest request = _shared.Regions.Read(parse);
        DataSettings settings = _shared.Data.Read(parse);
        VerifyOptions options = _shared.ReadAnalysis(parse);
        double? minRobust = _minRobust.Number(parse, share => share is >= 0 and <= 1, "a share from 0 to 1, such as 0.9");
        using var command = new RowCommandRun(_shared, settings, request, parse, terminal);
        (ModelSource model, SampleSource data) = (command.Model, command.Data);
        StatedRegion[] regions = request.Plan(model, data, terminal);
        if (minRobust is not null && !data.HasLabels)
        {
            throw new UsageException($"--min-robust counts samples that are correct and robust, but {data.Name} has no labels");
        }

        ResultOutput output = command.OpenOutput(_report.Text(parse));
        ReportData? findings = command.Page is null ? null : new ReportData(model.Verifier, regions);
        bool counterexamples = SharedOptions.IsSet(parse, _shared.Counterexamples);
        var job = new VerifyJob(model.Verifier, regions, options, output, counterexamples, findings);
        RunResult run = command.Run(job);
        string description = StatedRegion.Describe(regions);
        var summary = new VerifySummary(model.Verifier, job.Tallies, description, options.Method, data.HasLabels, run);
        int exitCode = output.Finish(summary, run);
        if (command.Page is { } page)
        {
            var look = ImagePainter.For(model.Description, request, data.Image);
            exitCode = page.Write(new ReportPage(summary, findings!, command.FrameFor(run), request.Clip, look).Write, run);
        }

        return exitCode == ExitCode.Done && minRobust is double share ? CheckMinRobust(job.Tallies, share, terminal) : exitCode;
    }

    private static int CheckMinRobust(VerdictTally[] tallies, double minRobust, Terminal terminal)
    {
        // An empty shard gives NaN, and so misses nothing.
        if (Array.Find(tallies, tally => (double)tally.RobustCorrect / tally.Samples < minRobust) is not VerdictTally missed)
        {
            return ExitCode.Done;
        }

        terminal.Say(
            $"failed: {missed.RobustCorrect} of {Show.Count(missed.Samples, "sample")} "
                + $"({Show.Percent(missed.RobustCorrect, missed.Samples)}) are correct and robust"
                + $"{(missed.Region.RadiusText is string radius ? " at " + radius : "")}, below --min-robust {Show.Number(minRobust)}"
        );
        return ExitCode.CheckFailed;
    }
}
