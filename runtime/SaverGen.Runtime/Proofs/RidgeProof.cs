using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>
/// One goal of a kernel model over a region. Each <c>Try</c> method turns a proposal into a proven lower bound on it.
/// </summary>
internal sealed class RidgeProof
{
    private readonly MutableRidgeSum _sum;
    private readonly Envelope _envelope;
    private readonly WorkBudget _budget;
    private Action? _whenProved;

    public RidgeProof(PreparedModel model, RowTable exact, WorkBudget budget)
    {
        _sum = new MutableRidgeSum(model, exact);
        _envelope = new Envelope(_sum, budget);
        _budget = budget;
    }

    /// <summary>The goal, for searches to read.</summary>
    public RidgeSum Sum => _sum;

    /// <param name="goal">The goal.</param>
    /// <param name="region">Where it must hold. No bound means anything once this has changed.</param>
    /// <param name="whenProved">Told of each positive bound.</param>
    public void Start(Goal goal, FeatureRegion region, Action? whenProved = null)
    {
        _whenProved = null;
        _envelope.DropParabolas();
        _sum.Set(goal, region);

        // Up to three passes over the terms' entries, and scalar work for each term and each feature.
        const int PerTerm = 30,
            PerFeature = 10;
        double perVector = (3 * _sum.Vectors.EntriesPerVector) + PerTerm + (region.ProjectionWork / WorkBudget.PerScalar);
        _budget.Charge(WorkBudget.PerScalar * ((_sum.Count * perVector) + (PerFeature * (double)region.FeatureCount)));
        _whenProved = whenProved;
    }

    /// <inheritdoc cref="MutableRidgeSum.SetPivot"/>
    public void SetPivot(ReadOnlySpan<double> pivot)
    {
        _envelope.DropParabolas();
        _sum.SetPivot(pivot);
    }

    /// <inheritdoc cref="MutableRidgeSum.SetBiasTerm"/>
    public void SetBiasTerm(bool asRidge)
    {
        _envelope.DropParabolas();
        _sum.SetBiasTerm(asRidge);
    }

    /// <inheritdoc cref="Envelope.FirstOrder"/>
    public double TryLines(ReadOnlySpan<double> slopes) => Record(_envelope.FirstOrder(slopes));

    /// <inheritdoc cref="Envelope.SetParabolas"/>
    public void SetParabolas(ReadOnlySpan<double> slopes, ReadOnlySpan<double> bends) => _envelope.SetParabolas(slopes, bends);

    /// <inheritdoc cref="Envelope.SecondOrder"/>
    public double? TryMultipliers(ReadOnlySpan<double> multipliers) =>
        _envelope.SecondOrder(multipliers) is { } bound ? Record(bound) : null;

    private double Record(double bound)
    {
        if (bound > 0)
        {
            _whenProved?.Invoke();
        }

        return bound;
    }
}
