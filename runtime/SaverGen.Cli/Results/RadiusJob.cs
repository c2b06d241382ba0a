using SaverGen.Cli.Data;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

internal readonly record struct RadiusResult(Prediction Prediction, CertifiedRadius Radius);

/// <summary>Brackets each sample's radius, and writes and counts the results.</summary>
internal sealed class RadiusJob(SvmVerifier verifier, Region largest, VerifyOptions options, ResultOutput output, bool counterexamples)
    : IRowJob<RadiusResult>
{
    private const int NumberWidth = 22;

    private readonly RowWriter? _rows = output.Start([
        Field.Index,
        Field.OfLabels("label", verifier.Model.Header.Labels),
        Field.OfLabels("predicted", verifier.Model.Header.Labels),
        new("safe", NumberWidth),
        new("refuted", NumberWidth),
        Field.Draw,
        .. counterexamples ? [Field.Counterexample(verifier.Model.Header)] : Array.Empty<Field>(),
    ]);

    public RadiusTally Tally { get; } = new();

    public SourceRoundingCheck SourceRounding { get; } = new(verifier);

    public int Steps => 1;

    public bool AllowsGaps => true;

    public RadiusResult Compute(Sample sample, int step, CancellationToken cancellation) =>
        new(
            Prediction.Of(verifier, sample.Values),
            verifier.CertifyRadius(sample.Values, largest.Around(sample), options, cancellation)
        );

    public void Emit(Sample sample, ReadOnlySpan<RadiusResult> results)
    {
        (Prediction prediction, CertifiedRadius radius) = results[0];
        Tally.Add(radius, sample.IsClassifiedCorrectly(prediction.Label, prediction.IsDraw));
        if (radius.Safe > 0)
        {
            SourceRounding.AddRobust(sample, prediction.Label);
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
            _rows.Cells(Cell.Of(radius.Counterexample, sample, verifier.Model.Header.Map));
        }

        _rows.EndRow();
    }

    public void Flush() => _rows?.Flush();
}
