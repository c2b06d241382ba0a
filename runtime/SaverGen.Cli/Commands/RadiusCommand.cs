using System.CommandLine;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Results;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Commands;

internal sealed class RadiusCommand : VerifierCommand
{
    private readonly SharedOptions _shared;
    private readonly Flag _max = new("--max", "D", "The largest radius to try. The default is the width of the clip range, or 1.");

    public RadiusCommand(SharedOptions shared)
        : base("radius", "Find, for each sample, a radius that is proved safe and a radius that holds a counterexample.")
    {
        _shared = shared;
        shared.AddTo(this, [_max, shared.Regions.FeatureRadii, shared.Regions.Clip, .. shared.Analysis, shared.Counterexamples]);
    }

    public override string[] Examples =>
        [
            $"{_shared.Model.InExamples}test.csv --clip 0:1 --limit 20",
            $"{_shared.Model.InExamples}test.csv --feature-radii 0.1,0.1,0.2,0.05 --max 10 --output radii.csv",
        ];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        ClipRange? clip = _shared.Regions.ReadClip(parse);
        string? featureRadii = _shared.Regions.FeatureRadii.Text(parse);
        double largest = _max.Number(parse, radius => radius > 0, "a radius above zero")
            ?? (featureRadii is null && clip?.High - clip?.Low is > 0 and <= double.MaxValue and double width ? width : 1);
        DataSettings settings = _shared.Data.Read(parse);
        VerifyOptions options = _shared.ReadAnalysis(parse);
        OutputSettings destination = _shared.ReadOutput(parse);
        int threads = _shared.ReadThreads(parse);

        ModelSource model = _shared.Model.Load(parse, terminal);
        using var data = new SampleSource(settings, model, terminal);
        Region region = new RegionRequest([largest], featureRadii, Frame: null, File: null, Image: null, clip).Plan(
            model,
            data,
            terminal
        )[0];
        using var output = new ResultOutput(destination, terminal, _shared.Paths(parse, settings, featureRadii));
        var job = new RadiusJob(model.Verifier, region, options, output, SharedOptions.IsSet(parse, _shared.Counterexamples));
        RunResult run = new BatchRunner<RadiusResult>(job, data, threads, terminal) { WritesFile = destination.Path is not null }.Run();
        int exitCode = output.Finish(new RadiusSummary(model.Verifier, job.Tally, region, options.Method, data.HasLabels, run), run);
        job.SourceRounding.Report(terminal);
        return exitCode;
    }
}
