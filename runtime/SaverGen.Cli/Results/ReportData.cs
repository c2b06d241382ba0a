using SaverGen.Cli.Data;
using SaverGen.Cli.Output;
using SaverGen.Cli.Regions;

namespace SaverGen.Cli.Results;

/// <summary>A refuted sample, with its own region, the point that refutes it, and its cells in the user's terms.</summary>
internal sealed record Example(
    long Index,
    string? Label,
    int Predicted,
    StatedRegion Region,
    Perturbation Perturbation,
    double[] Original,
    double[] Changed,
    Cell[] Cells
);

/// <summary>What the report needs beyond the summary. Its size does not depend on the number of rows.</summary>
internal sealed class ReportData(SvmVerifier verifier, StatedRegion[] regions)
{
    public const int MostExamples = 12;

    // A wider sample is better looked up in the data, so its example has no cells.
    private const int MostCells = 100;

    private readonly List<Example> _examples = [];
    private readonly int[] _examplesOf = new int[verifier.Labels.Count];
    private long _lastRefuted = -1;

    /// <summary>A tally for each region, for each label that occurs. The last place is for labels that the model lacks.</summary>
    public VerdictTally[]?[] ByClass { get; } = new VerdictTally[verifier.Labels.Count + 1][];

    /// <summary>The regions' free columns and groups.</summary>
    public NamedChoice[] Choices { get; } = NamedChoice.Of(verifier.Description, regions[0].Choices);

    /// <summary>For each free choice, and each option that some sample has as its own, a tally for each region.</summary>
    public (NamedChoice Choice, VerdictTally[]?[] Tallies)[] ByCategory =>
        field ??= [.. Choices.Where(choice => choice.IsFree).Select(choice => (choice, new VerdictTally[]?[choice.Options.Length]))];

    /// <summary>The samples whose importances the report averages.</summary>
    public EvenlySpacedSamples ForImportance { get; } = new(verifier.FeatureCount);

    public IReadOnlyList<Example> Examples => [.. _examples.OrderBy(example => example.Region.Radius)];

    /// <summary>Takes a sample's regions from the smallest up, so that its example is its smallest change.</summary>
    public void Add(Sample sample, int step, in Verdict verdict)
    {
        int group =
            sample.Label is null ? verdict.LabelIndex
            : sample.LabelIndex >= 0 ? sample.LabelIndex
            : ByClass.Length - 1;
        (ByClass[group] ??= NewTallies())[step].Add(sample, verdict);
        foreach ((NamedChoice choice, VerdictTally[]?[] tallies) in ByCategory)
        {
            (tallies[choice.OptionOf(sample.Values)] ??= NewTallies())[step].Add(sample, verdict);
        }

        if (step == 0)
        {
            ForImportance.Add(sample);
        }

        // A draw is its own counterexample, and shows nothing.
        if (verdict is { Counterexample: double[] point, IsDraw: false } && _lastRefuted != sample.Index)
        {
            _lastRefuted = sample.Index;
            if (MakeRoom(verdict.LabelIndex, regions[step].Radius))
            {
                _examplesOf[verdict.LabelIndex]++;
                _examples.Add(
                    new(
                        sample.Index,
                        sample.Label,
                        verdict.LabelIndex,
                        regions[step],
                        regions[step].Around(sample),
                        [.. sample.Values],
                        point,
                        point.Length <= MostCells ? Cell.Of(sample.Values, sample, verifier.Description) : []
                    )
                );
            }
        }
    }

    private VerdictTally[] NewTallies() => Array.ConvertAll(regions, region => new VerdictTally(region));

    // Data is often sorted by class, so the first examples alone could all show one. Within a class, small changes tell the most.
    private bool MakeRoom(int label, double? radius)
    {
        if (_examples.Count < MostExamples)
        {
            return true;
        }

        int most = _examplesOf.Max();
        bool isRare = _examplesOf[label] + 1 < most;
        Example? evicted = _examples
            .Where(example =>
                isRare ? _examplesOf[example.Predicted] == most : example.Predicted == label && example.Region.Radius > radius
            )
            .MaxBy(example => (example.Region.Radius, example.Index));
        if (evicted is null)
        {
            return false;
        }

        _examplesOf[evicted.Predicted]--;
        _examples.Remove(evicted);
        return true;
    }
}
