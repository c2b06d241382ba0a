using System.CommandLine;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;

namespace SaverGen.Cli.Commands;

/// <summary>The arguments that several commands take, built once because start-up time counts.</summary>
internal sealed class SharedOptions(IModelArguments model)
{
    private const int MostThreads = 4096;

    private readonly Flag _method = new(
        "--method",
        "interval|raf|hybrid|taylor|refined",
        "How hard to try. The default, refined, also finds counterexamples."
    );
    private readonly Flag _budget = new(
        "--budget",
        "N",
        "The most work that refined spends on one region, in millions of multiply-adds."
    );
    private readonly Flag _threads = ThreadsFlag();
    private readonly Flag _format = new(
        "--format",
        "text|csv|json",
        "The default is text, or what the name of the output file ends in."
    );
    private readonly Flag _output = new(
        "--output",
        "FILE",
        "Write the results to this file, which is replaced only once they are complete."
    );

    public IModelArguments Model => model;

    public DataOptions Data { get; } = new();

    public RegionOptions Regions { get; } = new();

    public Option<bool> Counterexamples { get; } = new("--counterexamples") { Description = "Include each counterexample's values." };

    public Option<bool> Summary { get; } = new("--summary") { Description = "Print only the summary." };

    public Option[] Analysis => [_method, _budget];

    /// <summary>Adds what every command over rows takes, around its <paramref name="own"/> options.</summary>
    public void AddTo(Command command, params Option[] own)
    {
        model.AddTo(command);
        command.AddAll([.. own, Summary, _format, _output, _threads]);
        Data.AddTo(command);
    }

    public static bool IsSet(ParseResult parse, Option<bool> option) =>
        parse.GetResult(option) is { Implicit: false } && parse.GetValue(option);

    public static Flag ThreadsFlag() => new("--threads", "N", "How many threads to use. The default is all cores.");

    public static int ReadThreads(ParseResult parse, Flag threads) =>
        (int)(threads.Count(parse, 1, MostThreads) ?? Environment.ProcessorCount);

    public int ReadThreads(ParseResult parse) => ReadThreads(parse, _threads);

    public VerifyOptions ReadAnalysis(ParseResult parse)
    {
        var options = new VerifyOptions { Method = Names.ToMethod(_method.Choice(parse) ?? "refined") };
        return _budget.Count(parse, 0, long.MaxValue) is long budget ? options with { Budget = budget } : options;
    }

    public OutputSettings ReadOutput(ParseResult parse)
    {
        string? path = _output.Text(parse) is not ("-" or "/dev/stdout") and var named ? named : null;
        string format = _format.Choice(parse)
            ?? Path.GetExtension(path)?.ToLowerInvariant() switch
            {
                ".json" => "json",
                ".csv" => "csv",
                _ => "text",
            };
        bool summaryOnly = IsSet(parse, Summary);
        return summaryOnly && format == "csv" && path is null
            ? throw new UsageException(
                "--summary: CSV holds only the rows; use --format text or json, or send the rows to a file with --output"
            )
            : new OutputSettings(format, path, summaryOnly);
    }
}
