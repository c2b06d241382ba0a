using SaverGen.Cli.Data;
using SaverGen.Cli.Output;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

/// <summary>A sample's label, and its scores if they were asked for.</summary>
internal readonly record struct Prediction(PredictedLabel Predicted, double[]? Scores);

/// <summary>Classifies each sample, and writes and counts the labels.</summary>
internal sealed class PredictJob(SvmVerifier verifier, ResultOutput output, bool allowsGaps, bool withScores = false)
    : IRowJob<Prediction>
{
    private readonly RowWriter? _rows = output.Start([
        new("index", Field.NotInText),
        new("label", Field.NotInText),
        new("predicted", 0),
        Field.Draw,
        .. withScores ? [Field.Scores(verifier.Description)] : Array.Empty<Field>(),
    ]);

    public long Correct { get; private set; }

    public bool AllowsGaps => allowsGaps;

    public void WarmUp(Sample sample, CancellationToken cancellation) => verifier.PredictIndex(sample.Values);

    public IEnumerable<RowResult<SampleStep, Prediction>> Start(
        IEnumerable<SampleStep> rows,
        StreamOptions stream,
        CancellationToken stopping
    ) =>
        withScores
            ? verifier.ComputeEach(rows, (row, _) => WithScores(row.Sample.Values), stream, stopping)
            : verifier
                .PredictEach(rows, row => row.Sample.Values, stream, stopping)
                .Select(each => new RowResult<SampleStep, Prediction>(each.Index, each.Row, new(each.Result, null), each.Seconds));

    public void Emit(Sample sample, RowResult<SampleStep, Prediction>[] results)
    {
        ((string name, int label, bool isDraw), double[]? scores) = results[0].Result;
        Correct += sample.IsClassifiedCorrectly(label, isDraw) ? 1 : 0;
        if (_rows is not null)
        {
            _rows.Number(sample.Index);
            _rows.Text(sample.Label);
            _rows.Text(name);
            _rows.Flag(isDraw);
            if (scores is not null)
            {
                _rows.Cells(Array.ConvertAll(scores, score => new Cell(score)));
            }

            _rows.EndRow();
        }
    }

    public void Flush() => _rows?.Flush();

    private Prediction WithScores(double[] sample) => new(verifier.PredictLabel(sample), verifier.Scores(sample));
}
