using SaverGen.Analysis;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Voting;

namespace SaverGen.Refinement;

/// <summary>The question that one thread is refining: a label, a region, a budget, and the counterexample once there is one.</summary>
internal sealed class Case(ModelHeader header, Judge judge, Ends inner)
{
    private readonly double[] _candidate = new double[header.FeatureCount];

    public ModelHeader Header => header;

    public Pairing Pairing { get; } = new(header);

    public WorkBudget Budget { get; } = new();

    public int Label { get; private set; }

    /// <summary>The part of the region that is being examined, in raw units and rounded outward.</summary>
    public Ends Outer { get; } = new(header.FeatureCount);

    /// <summary>The box around <see cref="Outer"/>.</summary>
    public Box Box { get; } = new(header.FeatureCount);

    public double[]? Counterexample { get; private set; }

    public bool IsOver => Counterexample is not null || Budget.IsSpent;

    public void Start(
        int label,
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        long budget,
        CancellationToken cancellation
    )
    {
        (Label, Counterexample) = (label, null);
        Budget.Reset(budget, cancellation);
        Outer.SetOuter(sample, perturbation);
        Box.Enclose(Outer, header.Map);
    }

    /// <summary>Puts the point <c>centre + radius * noise</c> of the box before the judge.</summary>
    public bool TryNoise(ReadOnlySpan<double> noise)
    {
        for (int j = 0; j < noise.Length; j++)
        {
            double e = header.Map.SourceOf(j).Direction < 0 ? -noise[j] : noise[j];
            _candidate[j] = (0.5 * (1 - e) * Outer.Low[j]) + (0.5 * (1 + e) * Outer.High[j]);
        }

        return TryRaw(_candidate);
    }

    /// <summary>Puts a point in the support vectors' units before the judge.</summary>
    public bool TryScaled(double[] point) =>
        header.Map.IsIdentity ? TryRaw(point) : TryNoise([.. point.Select((x, j) => (x - Box.Centre[j]) / Box.Radius[j])]);

    /// <summary>Puts the region's nearest point to this one before the judge.</summary>
    public bool TryRaw(ReadOnlySpan<double> point)
    {
        for (int j = 0; j < point.Length; j++)
        {
            _candidate[j] = Math.Clamp(point[j], inner.Low[j], inner.High[j]);
        }

        if (Counterexample is null && judge.Refutes(_candidate, Label, inner))
        {
            Counterexample = [.. _candidate];
        }

        return Counterexample is not null;
    }
}
