using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>What a search may know of a <see cref="Proof"/>. It can read the region and the tally, and spend the budget.</summary>
internal abstract class RefinementProblem(PreparedModel model)
{
    public PreparedModel Model => model;

    public Pairing Pairing { get; } = new(model.Header);

    public WorkBudget Budget { get; } = new();

    /// <summary>The label that must win throughout the region.</summary>
    public abstract int Label { get; }

    public abstract Region Region { get; }

    /// <summary>The duels that are settled over the part of the region that is being examined.</summary>
    public abstract Tally Tally { get; }

    /// <summary>All the labels: the nearest rival first, and the label itself last.</summary>
    public abstract ReadOnlySpan<int> Rivals { get; }

    public abstract bool IsRefuted { get; }

    /// <summary>Whether searching should stop: a counterexample is confirmed, or the budget is spent.</summary>
    public bool IsOver => IsRefuted || Budget.IsSpent;
}
