using SaverGen.Cli.Data;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Results;

/// <summary>Finds each sample's importances in each region, and averages them.</summary>
internal sealed class ImportanceJob(SvmVerifier verifier, StatedRegion[] regions) : IRowJob<double[]>
{
    /// <summary>One for each region.</summary>
    public ImportanceTally[] Tallies { get; } = Array.ConvertAll(regions, region => new ImportanceTally(verifier.Description, region));

    public int Steps => regions.Length;

    public IEnumerable<RowResult<SampleStep, double[]>> Start(
        IEnumerable<SampleStep> rows,
        StreamOptions stream,
        CancellationToken stopping
    ) => verifier.ComputeEach(rows, Compute, stream, stopping);

    public void Emit(Sample sample, RowResult<SampleStep, double[]>[] results)
    {
        for (int step = 0; step < results.Length; step++)
        {
            Tallies[step].Add(results[step].Result);
        }
    }

    private double[] Compute(SampleStep row, CancellationToken cancellation)
    {
        double[] importance = verifier.ImportanceOf(row.Sample.Values, regions[row.Step].Around(row.Sample), cancellation);
        return Array.Exists(importance, double.IsInfinity)
            ? throw new ArgumentException("the margin overflows in this sample's region; give a smaller one")
            : importance;
    }
}
