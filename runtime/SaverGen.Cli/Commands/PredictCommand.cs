using System.CommandLine;
using SaverGen.Cli.Data;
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
        DataSettings settings = _shared.Data.Read(parse);
        OutputSettings destination = _shared.ReadOutput(parse);
        int threads = _shared.ReadThreads(parse);
        ModelSource model = _shared.LoadModel(parse, terminal);
        using var data = new SampleSource(settings, model, terminal);
        using var output = new ResultOutput(destination, terminal);
        var job = new PredictJob(
            model.Verifier,
            output,
            allowsGaps: destination.Format != "text",
            SharedOptions.IsSet(parse, _scores)
        );
        RunResult run = new BatchRunner<Prediction>(job, data, threads, terminal) { WritesFile = destination.Path is not null }.Run();
        return output.Finish(new PredictSummary(model.Verifier, job.Correct, data.HasLabels, run), run);
    }
}
