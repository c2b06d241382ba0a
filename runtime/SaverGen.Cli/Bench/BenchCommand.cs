using System.CommandLine;
using SaverGen.Cli.Commands;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;

namespace SaverGen.Cli.Bench;

internal sealed class BenchCommand : VerifierCommand
{
    private const long MostBytes = 1L << 30;
    private const int SampleOverheadBytes = 64,
        MostRounds = 1000,
        DefaultRows = 200,
        DefaultRounds = 5,
        DefaultSaverRows = 10;

    private readonly CompiledModelArguments _compiled;
    private readonly SharedOptions _shared;
    private readonly LoadFlags _model = new("The file that this verifier was built from, for the generic engine and SAVer.");
    private readonly Flag _rounds = new("--rounds", "N", $"How many times to measure each side. The default is {DefaultRounds}.");
    private readonly Flag _saver = new(
        "--saver",
        "FILE",
        "A SAVer executable to measure too. It needs a model in its format, --linf and --clip 0:1."
    );
    private readonly Flag _saverMethod = new("--saver-method", "interval|raf|hybrid", "SAVer's abstraction. The default is raf.");
    private readonly Flag _saverLimit = new(
        "--saver-limit",
        "N",
        $"How many of the samples SAVer gets in each round. The default is {DefaultSaverRows}."
    );
    private readonly Flag _format = new("--format", "text|json", "The default is text.");

    public BenchCommand(CompiledModelArguments compiled, SharedOptions shared)
        : base(
            "bench",
            "Time this verifier against the generic engine on one thread, and check that they agree. "
                + $"Takes {DefaultRows} samples unless --limit is given."
        )
    {
        (_compiled, _shared) = (compiled, shared);
        shared.Regions.AddTo(this);
        this.AddAll([.. shared.Analysis, _rounds, _saver, _saverMethod, _saverLimit, _format]);
        _model.AddTo(this);
        shared.Data.AddTo(this);
    }

    public override string[] Examples =>
        [
            "my.model test.csv --linf 0.05 --method hybrid",
            "rbf.dat test.csv --linf 0.05 --clip 0:1 --method hybrid --limit 2000 --saver bin/saver --saver-limit 20",
        ];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        RegionRequest request = _shared.Regions.Read(parse);
        DataSettings settings = _shared.Data.Read(parse);
        VerifyOptions options = _shared.ReadAnalysis(parse);
        int rounds = (int)(_rounds.Count(parse, 1, MostRounds) ?? DefaultRounds);
        bool json = _format.Choice(parse) == "json";
        if (request.Radii.Length > 1)
        {
            throw new UsageException("--linf: bench takes one radius");
        }

        ModelSource compiled = _compiled.Load(parse, terminal);
        SaverPeer? saver = ReadSaver(parse, request, compiled);
        SvmVerifier generic = LoadGeneric(parse, compiled, terminal);
        using var data = new SampleSource(
            settings.Limit == long.MaxValue ? settings with { Limit = DefaultRows } : settings,
            compiled,
            terminal
        );
        StatedRegion region = request.Plan(compiled, data, terminal)[0];
        BenchResult result = new Benchmark(compiled.Verifier, generic, ReadAll(data), region, options, terminal).Run(rounds, saver);
        Documents.Write(terminal.Output, result with { Notes = compiled.Verifier.Notes }, json);
        if (result.Agreement.FirstConflict is string conflict)
        {
            terminal.Say("failed: " + conflict);
            return ExitCode.CheckFailed;
        }

        return ExitCode.Done;
    }

    private static Sample[] ReadAll(SampleSource data)
    {
        List<Sample> samples = [];
        long most = Math.Max(1, MostBytes / (SampleOverheadBytes + (sizeof(double) * (data.HasBoxes ? 3L : 1L) * data.ColumnCount)));
        for (var sample = new Sample(data.ColumnCount); data.Read(sample); sample = new(data.ColumnCount))
        {
            samples.Add(
                samples.Count < most
                    ? sample
                    : throw new UsageException($"bench holds its samples in memory; pass --limit {most} or less")
            );
        }

        return samples.Count > 0 ? [.. samples] : throw new UsageException("--shard leaves no samples to measure");
    }

    // What the build stated about the model is in the compiled model, and need not be said again.
    private SvmVerifier LoadGeneric(ParseResult parse, ModelSource compiled, Terminal terminal)
    {
        LoadOptions stated = _model.Read(parse, terminal);
        var generic = SvmVerifier.Load(
            _model.Path(parse),
            stated with
            {
                FeatureCount = stated.FeatureCount
                    ?? (compiled.Description.HasExactWidth ? compiled.Description.ColumnCount : null),
                ZeroBased = stated.ZeroBased || compiled.UsesIndexZero,
            }
        );
        return generic.Description.Hash == compiled.Verifier.Description.Hash
            ? generic
            : throw new UsageException(
                $"{_model.Path(parse)} is not the model that this verifier was built from"
                    + (
                        compiled.Description.Preprocesses && !generic.Description.Preprocesses
                            ? "; if it was built with a range file, pass that as --range"
                        : !compiled.Verifier.Labels.SequenceEqual(generic.Labels)
                            ? "; if it was built with names for its labels, pass those as --label-names"
                        : ""
                    )
            );
    }

    private SaverPeer? ReadSaver(ParseResult parse, RegionRequest request, ModelSource compiled)
    {
        string? method = _saverMethod.Choice(parse);
        long? rows = _saverLimit.Count(parse, 1);
        if (_saver.Text(parse) is not string executable)
        {
            return method is null && rows is null
                ? null
                : throw new UsageException("--saver-method and --saver-limit need --saver FILE");
        }

        InputFile.Require(executable);
        return compiled.Description.Ties != TieRule.Draw
                ? throw new UsageException(
                    $"--saver: SAVer reads only its own models, and this one's format is {compiled.Description.Format}"
                )
            : request is not { Radii: [(double radius, Units.Raw)], FeatureRadii: null, Free: [], OneHot: [] }
            || request.Clip != ClipRange.Unit
                ? throw new UsageException("--saver: SAVer always clips to [0, 1], so the same question is --linf D --clip 0:1")
            : new SaverPeer(executable, _model.Path(parse), method ?? "raf", radius, (int)(rows ?? DefaultSaverRows));
    }
}
