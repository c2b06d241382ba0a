using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>What a search may know of a <see cref="Proof"/>. It can read the region, and spend the budget.</summary>
internal abstract class RefinementProblem(PreparedModel model)
{
    public PreparedModel Model => model;

    public WorkBudget Budget { get; } = new();

    public abstract Region Region { get; }

    public bool IsRefuted { get; protected set; }

    /// <summary>Whether searching should stop: a counterexample is confirmed, or the budget is spent.</summary>
    public bool IsOver => IsRefuted || Budget.IsSpent;
}
