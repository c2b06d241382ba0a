using SaverGen.Cli.Data;
using SaverGen.Cli.Output;
using SaverGen.Cli.Running;
using SaverGen.Models;
using SaverGen.Verification;

namespace SaverGen.Cli.Results;

/// <summary>A label's position, which in a draw is that of the first tied label.</summary>
internal readonly record struct Prediction(int Label, bool IsDraw)
{
    /// <summary>Null unless they were asked for.</summary>
    public double[]? Scores { get; init; }

    public static Prediction Of(SvmVerifier verifier, double[] values)
    {
        if (!verifier.Model.Header.Rule.LeavesDraws)
        {
            return new(verifier.PredictIndex(values), IsDraw: false);
        }

        int[] winners = verifier.Winners(values);
        return new(winners[0], winners.Length > 1);
    }
}

/// <summary>Classifies each sample, and writes and counts the labels.</summary>
internal sealed class PredictJob(SvmVerifier verifier, ResultOutput output, bool allowsGaps, bool withScores = false)
    : IRowJob<Prediction>
{
    private readonly RowWriter? _rows = output.Start([
        new("index", Field.NotInText),
        new("label", Field.NotInText),
        new("predicted", 0),
        Field.Draw,
        .. withScores ? [Field.Scores(verifier.Model.Header)] : Array.Empty<Field>(),
    ]);

    public long Correct { get; private set; }

    public int Steps => 1;

    public bool AllowsGaps => allowsGaps;

    public int LargestBlock => verifier.BlockPlan?.MostSamples ?? 1;

    public Schedule ScheduleFor(int samples, int threads) =>
        withScores ? Schedule.Singly : Schedule.Of(verifier.BlockPlan, method: null, samples, Steps, threads);

    public void WarmUp(Sample sample, CancellationToken cancellation) => Prediction.Of(verifier, sample.Values);

    public Prediction Compute(Sample sample, int step, CancellationToken cancellation) =>
        Prediction.Of(verifier, sample.Values) with { Scores = withScores ? verifier.Scores(sample.Values) : null };

    public void TryTogether(Func<int, Sample> samples, int step, Span<Prediction?> results, CancellationToken cancellation)
    {
        Vote?[] votes = new Vote?[results.Length];
        verifier.Blocks.Classify(place => samples(place).Values, votes, cancellation);
        for (int place = 0; place < votes.Length; place++)
        {
            results[place] = votes[place] is { } vote ? new Prediction(vote.Label, vote.IsDraw) : null;
        }
    }

    public void Emit(Sample sample, ReadOnlySpan<Prediction> results)
    {
        (int label, bool isDraw) = results[0];
        Correct += sample.IsClassifiedCorrectly(label, isDraw) ? 1 : 0;
        if (_rows is not null)
        {
            _rows.Number(sample.Index);
            _rows.Text(sample.Label);
            _rows.Text(verifier.Labels[label]);
            _rows.Flag(isDraw);
            if (results[0].Scores is double[] scores)
            {
                _rows.Cells(Array.ConvertAll(scores, score => new Cell(score)));
            }

            _rows.EndRow();
        }
    }

    public void Flush() => _rows?.Flush();
}
