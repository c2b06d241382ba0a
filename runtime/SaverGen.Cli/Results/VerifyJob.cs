using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Messages;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

/// <summary>Verifies each sample in each region, and writes and counts the verdicts.</summary>
internal sealed class VerifyJob : IRowJob<Verdict>
{
    private readonly SvmVerifier _verifier;
    private readonly StatedRegion[] _regions;
    private readonly VerifyOptions _options;
    private readonly RowWriter? _rows;
    private readonly bool _counterexamples;
    private readonly ReportData? _findings;
    private readonly SourceRoundingCheck _sourceRounding;

    public VerifyJob(
        SvmVerifier verifier,
        StatedRegion[] regions,
        VerifyOptions options,
        ResultOutput output,
        bool counterexamples,
        ReportData? findings
    )
    {
        (_verifier, _regions, _options, _counterexamples, _findings) = (verifier, regions, options, counterexamples, findings);
        _sourceRounding = new(verifier);
        Tallies = Array.ConvertAll(regions, region => new VerdictTally(region));
        IReadOnlyList<string> labels = verifier.Labels;
        List<Field> fields = [Field.Index];
        if (IsSweep)
        {
            fields.Add(new("radius", 6));
        }

        fields.AddRange([
            Field.OfLabels("label", labels),
            Field.OfLabels("predicted", labels),
            new("verdict", 7),
            new("stage", 12),
            new("possible", 0),
            Field.Draw,
        ]);
        if (counterexamples)
        {
            fields.Add(Field.Counterexample(verifier.Description));
        }

        _rows = output.Start([.. fields]);
    }

    /// <summary>One for each region.</summary>
    public VerdictTally[] Tallies { get; }

    public int Steps => _regions.Length;

    private bool IsSweep => _regions.Length > 1;

    /// <summary>Refining, or going through free columns, can take seconds, which is too long to do twice.</summary>
    public static VerifyOptions ForWarmingUp(VerifyOptions options) => options with { Budget = 0 };

    public void WarmUp(Sample sample, CancellationToken cancellation) =>
        _verifier.Verify(sample.Values, _regions[^1].Around(sample), ForWarmingUp(_options), cancellation);

    public IEnumerable<RowResult<SampleStep, Verdict>> Start(
        IEnumerable<SampleStep> rows,
        StreamOptions stream,
        CancellationToken stopping
    ) =>
        _verifier.VerifyEach(
            rows,
            row => row.Sample.Values,
            row => _regions[row.Step].Around(row.Sample),
            _options,
            stream with { TimesRows = IsSweep, OmitsCounterexamples = !_counterexamples && _findings is null },
            stopping
        );

    public void Emit(Sample sample, RowResult<SampleStep, Verdict>[] results)
    {
        for (int step = 0; step < results.Length; step++)
        {
            Verdict verdict = results[step].Result;
            Tallies[step].Add(sample, verdict, results[step].Seconds);
            _findings?.Add(sample, step, verdict);
            if (_rows is not null)
            {
                Write(_rows, sample, _regions[step], verdict);
            }
        }

        // The regions are in rising order, so a sample that is robust in any is so in the first.
        if (results[0].Result is { Outcome: Outcome.Robust, LabelIndex: int label })
        {
            _sourceRounding.AddRobust(sample, label);
        }
    }

    public void Flush() => _rows?.Flush();

    public void WarnAtEnd(Terminal terminal) => _sourceRounding.Report(terminal);

    private void Write(RowWriter rows, Sample sample, StatedRegion region, in Verdict verdict)
    {
        rows.Number(sample.Index);
        if (IsSweep)
        {
            rows.Number(region.Radius);
        }

        rows.Text(sample.Label);
        rows.Text(verdict.Label);
        rows.Text(Names.Of(verdict.Outcome));
        rows.Text(Names.Of(verdict.Stage));
        rows.List(verdict.Possible);
        rows.Flag(verdict.IsDraw);
        if (_counterexamples)
        {
            rows.Cells(Cell.Of(verdict.Counterexample, sample, _verifier.Description));
        }

        rows.EndRow();
    }
}
