using SaverGen.Cli.Data;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Results;
using SaverGen.Cli.Running;

namespace SaverGen.Tool.Saver;

/// <summary>One line of SAVer's table.</summary>
/// <param name="Verdict">What the chosen abstraction shows.</param>
/// <param name="Winners">The sample's label, or all the tied ones.</param>
/// <param name="Counterexample">What a further search found.</param>
/// <param name="Scores">For debugging, each score with its bounds.</param>
internal readonly record struct SaverRow(
    Verdict Verdict,
    int[] Winners,
    double[]? Counterexample,
    (double Score, Interval Bounds)[] Scores
);

/// <summary>Verifies each sample as SAVer would be asked to.</summary>
internal sealed class SaverJob(SvmVerifier verifier, StatedRegion region, Method method, SaverTable table, bool search, bool debug)
    : IRowJob<SaverRow>
{
    private readonly VerifyOptions _options = new() { Method = method },
        _search = new() { Method = Method.Refined };

    public VerdictTally Tally { get; } = new(region);

    public void WarmUp(Sample sample, CancellationToken cancellation) =>
        verifier.Verify(sample.Values, region.Around(sample), method == Method.Refined ? Method.Hybrid : method);

    public IEnumerable<RowResult<SampleStep, SaverRow>> Start(
        IEnumerable<SampleStep> rows,
        StreamOptions stream,
        CancellationToken stopping
    ) => verifier.ComputeEach(rows, Compute, stream, stopping);

    public void Emit(Sample sample, RowResult<SampleStep, SaverRow>[] results)
    {
        Tally.Add(sample, results[0].Result.Verdict);
        table.Write(sample, results[0].Result);
    }

    public void Flush() => table.Flush();

    private SaverRow Compute(SampleStep row, CancellationToken cancellation)
    {
        Sample sample = row.Sample;
        Perturbation around = region.Around(sample);
        Verdict verdict = verifier.Verify(sample.Values, around, _options, cancellation);
        bool searchFurther = search && verdict.Outcome == Outcome.Unknown && method != Method.Refined;
        return new(
            verdict,
            verdict.IsDraw ? verifier.Winners(sample.Values) : [verdict.LabelIndex],
            (searchFurther ? verifier.Verify(sample.Values, around, _search, cancellation) : verdict).Counterexample,
            debug ? [.. verifier.Scores(sample.Values).Zip(verifier.ScoreBounds(sample.Values, around, method))] : []
        );
    }
}
