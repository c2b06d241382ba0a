using System.Runtime.Intrinsics;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Choices;

/// <summary>One thread's combinations for the choices that it saw last, with their shared bounder, which is dear to make.</summary>
internal sealed class ChoiceSpace(PreparedModel model, WorkBudget budget)
{
    // Starting a shared bounder costs about as much as the proofs of fewer combinations than this.
    private const int FewestToShare = 5;

    private readonly Samples _samples = new(model.Header);
    private readonly Box _box = Box.For(model.Header);
    private MutableCombinations? _combinations;
    private CombinationBounder? _bounder;
    private bool _hasTriedBounder;

    public Combinations Combinations => _combinations!;

    /// <summary>The perturbation of any one combination.</summary>
    public Perturbation Pinned { get; private set; }

    /// <summary>The sample, with whichever combination was written last.</summary>
    public double[] Row { get; } = new double[model.Header.ColumnCount];

    /// <summary>About what the method's own bounds and one classification cost, in multiply-adds.</summary>
    public double WorkPerProof { get; } = WorkOfProof(model);

    /// <summary>Checks a sample against the model and the perturbation, and starts on its region.</summary>
    public void SetSample(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        Choice[] choices = ((ChoiceShape)perturbation.Shape!).Choices;
        _samples.Require(sample, perturbation);
        if (_combinations?.AreFor(choices) != true)
        {
            _combinations = new MutableCombinations(model.Header, choices);
            _hasTriedBounder = false;
        }

        _combinations.SetSample(sample);
        sample.CopyTo(Row);
        Pinned = perturbation.Pinned;
    }

    /// <summary>The shared bounder, started on the sample's region. Null if there is none, or if it would not pay.</summary>
    public CombinationBounder? StartBounder()
    {
        if (Combinations.CountFrom(0) < FewestToShare)
        {
            return null;
        }

        // Making one can be cancelled, and must then be tried again.
        (_bounder, _hasTriedBounder) = (_hasTriedBounder ? _bounder : CreateBounder(), true);
        if (_bounder is not { } shared)
        {
            return null;
        }

        for (int choice = 0; choice < Combinations.Choices; choice++)
        {
            Combinations.Write(choice, 0, Row);
        }

        shared.SetBase(_box.Enclose(Row, Pinned, model.Header.Map));
        return shared;
    }

    private static double WorkOfProof(PreparedModel model)
    {
        // A proof maps and encloses its row several times, and its bounds cost about three classifications.
        const int WorkPerCell = 20 * WorkBudget.PerScalar,
            Classifications = 4;
        ModelHeader header = model.Header;
        double classifying = model.Dual is { Vectors: var vectors }
            ? WorkBudget.PerClassification(vectors)
            : (double)header.FeatureCount * header.Labels.Length;
        return (Classifications * classifying) + (WorkPerCell * ((double)header.ColumnCount + header.FeatureCount));
    }

    private CombinationBounder? CreateBounder()
    {
        // Under a projection the choices share features, so an RBF kernel is no product over them.
        bool separates = model.Header is not { Kernel.Kind: KernelKind.Rbf, Map.HasProjection: true };
        return !separates || OptionFeatures.Of(model.Header, Combinations, budget) is not { } features ? null
            : model.Linear is not null ? new LinearCombinationBounder(model, Combinations, features)
            : !OptionTerms.Fit(model, features) ? null
            : Vector512.IsHardwareAccelerated ? new KernelCombinationBounder<WideLanes<double>>(model, Combinations, features, budget)
            : new KernelCombinationBounder<PortableLanes<double>>(model, Combinations, features, budget);
    }
}
