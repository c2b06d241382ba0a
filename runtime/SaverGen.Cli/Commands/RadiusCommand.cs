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
    private readonly Flag _max = new(
        "--max",
        "D",
        "The largest radius to try. The default is the width of the clip range, or 1. With a percentage, "
            + "radii are shares of each value."
    );

    public RadiusCommand(SharedOptions shared)
        : base("radius", "Find, for each sample, a radius that is proved safe and a radius that holds a counterexample.")
    {
        _shared = shared;
        _max.Aliases.Add("--linf");
        shared.AddTo(this, [_max, .. shared.Regions.Shape, .. shared.Analysis, shared.Counterexamples]);
    }

    public override string[] Examples =>
        [
            $"{_shared.Model.InExamples}test.csv --clip 0:1 --limit 20",
            $"{_shared.Model.InExamples}test.csv --max 20% --free sex",
            $"{_shared.Model.InExamples}test.csv --feature-radii 0.1,0.1,0.2,0.05 --max 10 --output radii.csv",
        ];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        RegionRequest request = ReadLargest(parse);
        DataSettings settings = _shared.Data.Read(parse);
        VerifyOptions options = _shared.ReadAnalysis(parse);
        using var command = new RowCommandRun(_shared, settings, request, parse, terminal);
        StatedRegion region = request.Plan(command.Model, command.Data, terminal)[0];
        SvmVerifier verifier = command.Model.Verifier;
        ResultOutput output = command.OpenOutput();
        var job = new RadiusJob(verifier, region, options, output, SharedOptions.IsSet(parse, _shared.Counterexamples));
        RunResult run = command.Run(job);
        return output.Finish(new RadiusSummary(verifier, job.Tally, region, options.Method, command.Data.HasLabels, run), run);
    }

    private RegionRequest ReadLargest(ParseResult parse)
    {
        RegionRequest request = _shared.Regions.ReadShape(parse, _max);
        if (request.Radii.Length > 0)
        {
            return request.Radii is [{ Size: > 0 }] ? request : throw _max.Refuse(_max.Text(parse)!, "a radius above zero");
        }

        double? width = request is { FeatureRadii: null, Units: not Units.Scaled } ? request.Clip?.High - request.Clip?.Low : null;
        return request with { Radii = [new(width is > 0 and <= double.MaxValue ? width.Value : 1, request.Units ?? Units.Raw)] };
    }
}
