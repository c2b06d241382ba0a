using System.CommandLine;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Output;
using SaverGen.Cli.Results;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Commands;

internal sealed class PredictCommand : VerifierCommand
{
    private readonly SharedOptions _shared;
    private readonly Option<bool> _scores = new("--scores")
    {
        Description = "Also print each pair's score, which is positive for its first label, or each label's under one-vs-rest.",
    };

    public PredictCommand(SharedOptions shared)
        : base("predict", "Print each sample's label, one a line.")
    {
        _shared = shared;
        shared.AddTo(this, _scores);
    }

    public override string[] Examples =>
        [
            $"{_shared.Model.InExamples}test.csv",
            $"{_shared.Model.InExamples}test.csv --summary",
            $"{_shared.Model.InExamples}test.csv --scores --format csv",
            $"{_shared.Model.InExamples}t10k-images-idx3-ubyte.gz --divide-by 255 --output labels.csv",
        ];

    public override int Run(ParseResult parse, Terminal terminal)
    {
        using var command = new RowCommandRun(_shared, _shared.Data.Read(parse), request: null, parse, terminal);
        ResultOutput output = command.OpenOutput();
        bool allowsGaps = command.Destination.Format != "text";
        var job = new PredictJob(command.Model.Verifier, output, allowsGaps, SharedOptions.IsSet(parse, _scores));
        RunResult run = command.Run(job);
        return output.Finish(new PredictSummary(command.Model.Verifier, job.Correct, command.Data.HasLabels, run), run);
    }
}
