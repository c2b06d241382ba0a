using System.CommandLine;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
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
        OutputSettings destination = _shared.ReadOutput(parse);
        int threads = _shared.ReadThreads(parse);
        double? minRobust = _minRobust.Number(parse, share => share is >= 0 and <= 1, "a share from 0 to 1, such as 0.9");
        if (settings.Path == InputFile.StandardInput && request.File == InputFile.StandardInput)
        {
            throw new UsageException("the data and the regions cannot both come from standard input");
        }

        ModelSource model = _shared.LoadModel(parse, terminal);
        using var data = new SampleSource(settings, model, terminal);
        Region[] regions = request.Plan(model, data, terminal);
        if (minRobust is not null && !data.HasLabels)
        {
            throw new UsageException($"--min-robust counts samples that are correct and robust, but {data.Name} has no labels");
        }

        using var output = new ResultOutput(destination, terminal);
        using ReportOutput? page = _report.Text(parse) is string path ? new ReportOutput(path, terminal) : null;
        Findings? findings = page is null ? null : new Findings(model.Verifier, regions);
        var job = new VerifyJob(
            model.Verifier,
            regions,
            options,
            output,
            SharedOptions.IsSet(parse, _shared.Counterexamples),
            findings
        );
        bool writesFile = destination.Path is not null || page is not null;
        RunResult run = new BatchRunner<TimedVerdict>(job, data, threads, terminal) { WritesFile = writesFile }.Run();
        job.SourceRounding.Report(terminal);
        run = run.WithWarnings(terminal.Warnings, data.Name);

        var summary = new VerifySummary(
            model.Verifier,
            job.Tallies,
            regions.Length > 1 ? regions[0].SweepDescription : regions[0].Description,
            options.Method,
            data.HasLabels,
            run
        );
        int exitCode = output.Finish(summary, run);
        if (page is not null)
        {
            var frame = new PageFrame(model, Path.GetFileName(data.Name), run);
            var report = new ReportPage(summary, findings!, frame, request.Clip, ImageLook.For(model.Header, request, data.Image));
            exitCode = page.Write(report.Write, run);
        }

        return exitCode == ExitCode.Done && minRobust is double share ? Judge(job.Tallies, share, terminal) : exitCode;
    }

    private static int Judge(VerdictTally[] tallies, double minRobust, Terminal terminal)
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
