using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>One thread's combinations for the choices that it saw last, with their screen, which is dear to make.</summary>
internal sealed class ChoiceSpace(PreparedModel model)
{
    private readonly Samples _samples = new(model.Header);
    private Combinations? _combinations;

    public Combinations Combinations => _combinations!;

    /// <summary>The perturbation of any one combination.</summary>
    public Perturbation Pinned { get; private set; }

    /// <summary>The sample, with whichever combination was written last.</summary>
    public double[] Row { get; } = new double[model.Header.ColumnCount];

    /// <summary>Checks a sample against the model and the perturbation, and starts on its region.</summary>
    public void SetSample(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        Choice[] choices = ((ChoiceAllowance)perturbation.Allowance!).Choices;
        _samples.Require(sample, perturbation);
        if (_combinations?.AreFor(choices) != true)
        {
            _combinations = new Combinations(model.Header, choices);
        }

        _combinations.SetSample(sample);
        sample.CopyTo(Row);
        Pinned = perturbation.Pinned;
    }

    /// <summary>The screen, started on the sample's region. Null if there is none, or if it would not pay.</summary>
    public CombinationScreen? StartScreen() => null;

    /// <summary>About what the method's own bounds and one classification cost, in multiply-adds.</summary>
    public double WorkPerProof { get; } = WorkOfProof(model);

    private static double WorkOfProof(PreparedModel model)
    {
        // A proof maps and encloses its row several times, and its bounds cost about three classifications.
        const int StepsPerCell = 20,
            Classifications = 4;
        ModelHeader header = model.Header;
        double classifying = model.Dual is { Vectors: var vectors }
            ? vectors.EntryCount + ((double)Numerics.WorkBudget.PerCurve * vectors.Count)
            : (double)header.FeatureCount * header.Labels.Length;
        return (Classifications * classifying) + (StepsPerCell * Numerics.WorkBudget.PerScalar * ((double)header.ColumnCount + header.FeatureCount));
    }
}
