using SaverGen.Engines;
using SaverGen.Engines.Tables;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>
/// The claim that one label beats another throughout a box of a kernel model. Each <c>Try</c> method turns a proposal into
/// a proven lower bound on the margin, and records the duel if that is positive.
/// </summary>
internal sealed class DuelProof
{
    private readonly MutableRidgeSum _sum;
    private readonly Envelope _envelope;
    private readonly WorkBudget _budget;
    private MutableTally? _tally;
    private int _winner;
    private int _loser;

    public DuelProof(PreparedModel model, RowTable exact, WorkBudget budget)
    {
        _sum = new MutableRidgeSum(model, exact);
        _envelope = new Envelope(_sum, budget);
        _budget = budget;
    }

    /// <summary>The margin, for searches to read.</summary>
    public RidgeSum Sum => _sum;

    public void Start(int winner, int loser, Box box, MutableTally tally)
    {
        Start(tally.Pairing.MarginOf(winner, loser), box);
        (_winner, _loser, _tally) = (winner, loser, tally);
    }

    /// <summary>Starts on a margin whose bounds are returned, and recorded nowhere.</summary>
    public void Start(Margin margin, Box box)
    {
        Drop();
        _envelope.DropParabolas();
        _sum.Set(margin, box);

        // Up to three passes over the terms' entries, and scalar work for each term and each feature.
        const int PerTerm = 30,
            PerFeature = 10;
        double perVector = (3 * _sum.Vectors.EntriesPerVector) + PerTerm + (box.ProjectionWork / WorkBudget.PerScalar);
        _budget.Charge(WorkBudget.PerScalar * ((_sum.Count * perVector) + (PerFeature * (double)box.FeatureCount)));
    }

    /// <summary>Ends the claim, which is about one box and must not outlive it. No later bound is recorded.</summary>
    public void Drop() => _tally = null;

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
        if (bound > 0 && _tally is not null && _tally.IsOpen(_winner, _loser))
        {
            _tally.Record(_winner, _loser);
        }

        return bound;
    }
}
