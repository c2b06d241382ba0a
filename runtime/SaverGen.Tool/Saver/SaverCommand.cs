using System.CommandLine;
using SaverGen.Cli.Commands;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Running;
using SaverGen.Tool.Loading;

namespace SaverGen.Tool.Saver;

internal sealed class SaverCommand : VerifierCommand
{
    private readonly ModelFileArguments _model;
    private readonly Argument<string> _data = new("DATA") { Description = "The samples." };
    private readonly Argument<string[]> _words = new("ANALYSIS")
    {
        Description =
            "[interval|raf|hybrid|taylor|refined] [l_inf EPS | frame EPS WIDTH HEIGHT FRAME_W FRAME_H | from_file PATH]. "
                + "The default is hybrid l_inf 0.01.",
    };

    private readonly Flag _counterexamples = new(
        "--counterexamples-file",
        "PATH",
        "Search for counterexamples, add a column about them, and write them to this file."
    );
    private readonly Option<bool> _debug = new("--debug-output") { Description = "Also print each pair's score and its bounds." };
    private readonly Flag _threads = SharedOptions.ThreadsFlag();

    public SaverCommand(ModelFileArguments model)
        : base("saver", "Take SAVer's arguments and print its table, so that scripts written for it keep working.")
    {
        _model = model;
        model.AddTo(this);
        Arguments.Add(_data);
        Arguments.Add(_words);

        // SAVer's help spells both with an underscore.
        _counterexamples.Aliases.Add("--counterexamples_file");
        _debug.Aliases.Add("--debug_output");
        this.AddAll(_counterexamples, _debug, _threads);
    }

    public override string[] Examples =>
        ["rbf.dat test.csv raf l_inf 0.05", "rbf.dat test.csv hybrid frame 1 28 28 2 2 --counterexamples-file found.csv"];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        var analysis = SaverAnalysis.Parse(parse.GetValue(_words) ?? []);
        int threads = SharedOptions.ReadThreads(parse, _threads);
        string dataPath = parse.GetRequiredValue(_data);
        ModelSource model = _model.Load(parse, terminal);
        using var data = new SampleSource(new DataSettings(dataPath) { StopAtStatedRows = true }, model, terminal);
        StatedRegion region = analysis.Plan(data);
        using OutputFile? found = _counterexamples.Text(parse) is string path ? new OutputFile(path, terminal) : null;
        var table = new SaverTable(terminal.Output, found?.Stream, _model.Path(parse), dataPath, analysis.Epsilon, model.Description);
        var job = new SaverJob(
            model.Verifier,
            region,
            analysis.Method,
            table,
            search: found is not null,
            SharedOptions.IsSet(parse, _debug)
        );
        RunResult run = new RowRunner<SaverRow>(job, data, terminal, writesFile: found is not null).Run(threads);
        table.End(job.Tally, run);
        found?.Commit(run.IsPartial);
        return ResultOutput.ExitCodeOf(run, terminal);
    }
}
