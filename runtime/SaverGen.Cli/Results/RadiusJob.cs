using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

internal readonly record struct RadiusResult(PredictedLabel Prediction, CertifiedRadius Radius);

/// <summary>Brackets each sample's radius, and writes and counts the results.</summary>
internal sealed class RadiusJob(
    SvmVerifier verifier,
    StatedRegion largest,
    VerifyOptions options,
    ResultOutput output,
    bool counterexamples
) : IRowJob<RadiusResult>
{
    private const int NumberWidth = 22;

    private readonly SourceRoundingCheck _sourceRounding = new(verifier);
    private readonly RowWriter? _rows = output.Start([
        Field.Index,
        Field.OfLabels("label", verifier.Labels),
        Field.OfLabels("predicted", verifier.Labels),
        new("safe", NumberWidth),
        new("refuted", NumberWidth),
        Field.Draw,
        .. counterexamples ? [Field.Counterexample(verifier.Description)] : Array.Empty<Field>(),
    ]);

    public RadiusTally Tally { get; } = new();

    public IEnumerable<RowResult<SampleStep, RadiusResult>> Start(
        IEnumerable<SampleStep> rows,
        StreamOptions stream,
        CancellationToken stopping
    ) => verifier.ComputeEach(rows, Compute, stream, stopping);

    public void Emit(Sample sample, RowResult<SampleStep, RadiusResult>[] results)
    {
        (PredictedLabel prediction, CertifiedRadius radius) = results[0].Result;
        Tally.Add(radius, sample.IsClassifiedCorrectly(prediction.LabelIndex, prediction.IsDraw));
        if (radius.Safe > 0)
        {
            _sourceRounding.AddRobust(sample, prediction.LabelIndex);
        }

        if (_rows is null)
        {
            return;
        }

        _rows.Number(sample.Index);
        _rows.Text(sample.Label);
        _rows.Text(radius.Label);
        _rows.Number(radius.Safe);
        _rows.Number(radius.Refuted);
        _rows.Flag(prediction.IsDraw);
        if (counterexamples)
        {
            _rows.Cells(Cell.Of(radius.Counterexample, sample, verifier.Description));
        }

        _rows.EndRow();
    }

    public void Flush() => _rows?.Flush();

    public void WarnAtEnd(Terminal terminal) => _sourceRounding.Report(terminal);

    private RadiusResult Compute(SampleStep row, CancellationToken cancellation) =>
        new(
            verifier.PredictLabel(row.Sample.Values),
            verifier.CertifyRadius(row.Sample.Values, largest.Around(row.Sample), options, cancellation)
        );
}
