using SaverGen.Cli.Data;
using SaverGen.Cli.Regions;
using SaverGen.Cli.Running;
using SaverGen.Explanation;

namespace SaverGen.Cli.Results;

/// <summary>One sample's importances in one region.</summary>
internal readonly record struct Importances(double[] OfColumns);

/// <summary>Finds each sample's importances in each region, and averages them.</summary>
internal sealed class ImportanceJob(SvmVerifier verifier, Region[] regions) : IRowJob<Importances>, IDisposable
{
    private readonly ThreadLocal<Importance> _importance = new(verifier.CreateImportance);

    /// <summary>One for each region.</summary>
    public ImportanceTally[] Tallies { get; } =
        Array.ConvertAll(regions, region => new ImportanceTally(verifier.Model.Header, region));

    public int Steps => regions.Length;

    public bool AllowsGaps => true;

    public Importances Compute(Sample sample, int step, CancellationToken cancellation) =>
        _importance.Value!.Of(sample.Values, regions[step].Around(sample), cancellation) is var importance
        && !ImportanceTally.Overflows(importance)
            ? new(importance)
            : throw new ArgumentException("the margin overflows in this sample's region; give a smaller one");

    public void Emit(Sample sample, ReadOnlySpan<Importances> results)
    {
        for (int step = 0; step < results.Length; step++)
        {
            Tallies[step].Add(results[step].OfColumns);
        }
    }

    public void Flush() { }

    public void Dispose() => _importance.Dispose();
}
