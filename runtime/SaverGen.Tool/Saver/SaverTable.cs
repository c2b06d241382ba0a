using System.Globalization;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Results;
using SaverGen.Cli.Running;

namespace SaverGen.Tool.Saver;

/// <summary>SAVer's tab-separated output, down to the spelling and the spaces that scripts may rely on.</summary>
internal sealed class SaverTable(
    Stream output,
    Stream? counterexamples,
    string modelPath,
    string dataPath,
    double epsilon,
    ModelDescription model
)
{
    private readonly StreamWriter _text = Terminal.WriterOn(output);
    private readonly StreamWriter? _found = counterexamples is null ? null : Terminal.WriterOn(counterexamples);
    private long _foundCount;
    private bool _begun;

    public void Write(Sample sample, SaverRow row)
    {
        Begin();
        string[] cells =
        [
            modelPath,
            dataPath,
            Show.Integer(sample.Index),
            Fixed(epsilon),
            sample.Label ?? "",
            string.Join(',', row.Winners.Select(label => model.Labels[label])),
            string.Join(',', row.Verdict.Possible),
        ];
        string status =
            row.Verdict.Outcome == Outcome.Robust ? "NONE"
            : row.Counterexample is null ? "NOT-FOUND"
            : "FOUND";
        _text.WriteLine(string.Join('\t', cells.Select(Show.OnOneLine)) + WhenSearching(status));
        foreach (((double score, Interval bounds), string name) in row.Scores.Zip(ScoreNames()))
        {
            string check = bounds.Lower <= score && score <= bounds.Upper ? "sound" : "unsound";
            _text.WriteLine($"{name}:\t{Fixed(score)}\t[{Fixed(bounds.Lower)}, {Fixed(bounds.Upper)}]\t{check}");
        }

        if (_found is not null && row.Counterexample is double[] point)
        {
            _foundCount++;
            IEnumerable<string> values = Cell.Of(point, sample, model).Select(cell => cell.ToCsv());
            _found.WriteLine($"{Show.Integer(sample.Index)},{string.Join(',', values)}");
        }
    }

    public void End(VerdictTally tally, RunResult run)
    {
        Begin();
        _text.WriteLine("[SUMMARY]\tSize\tEpsilon\tAvg. Time (ms)\tCorrect\tRobust\tCond. robust" + WhenSearching("Counterexamples"));
        _text.WriteLine(
            $"[SUMMARY]\t{tally.Samples}\t {epsilon.ToString("g6", CultureInfo.InvariantCulture)}\t {Fixed(run.MillisecondsPerSample)}"
                + $"\t {tally.Correct}\t {tally.Robust}\t {tally.RobustCorrect}"
                + WhenSearching($" {_foundCount}")
        );
        Flush();
    }

    public void Flush()
    {
        _text.Flush();
        _found?.Flush();
    }

    private static string Fixed(double value) => value.ToString("F6", CultureInfo.InvariantCulture);

    private string WhenSearching(string cell) => _found is null ? "" : "\t" + cell;

    private IEnumerable<string> ScoreNames() =>
        Enumerable
            .Range(0, model.Labels.Count)
            .SelectMany(first =>
                model.IsOneVsRest
                    ? [$"{first} - rest"]
                    : Enumerable.Range(first + 1, model.Labels.Count - first - 1).Select(second => $"{first} - {second}")
            );

    private void Begin()
    {
        if (!_begun)
        {
            _begun = true;
            _text.WriteLine("Classifier\tDtaset\tID\tEpsilon\tLabel\tConcrete\tAbstract" + WhenSearching("Counterexample"));
        }
    }
}
