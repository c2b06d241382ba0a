using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines.Blocks;
using SaverGen.Engines.Taylor;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines;

/// <summary>
/// The parts that compute one model's scores and bounds. It is shared; each thread makes its own scorer and bounders. A part that may
/// be null only changes the speed, or adds a kind of bound.
/// </summary>
/// <param name="Model">The model.</param>
/// <param name="Margins">Its duels' goals.</param>
/// <param name="CreateScorer">Makes a thread's scorer.</param>
/// <param name="CreateHybridSteps">Makes a thread's interval and affine bounders, in the order in which they are asked.</param>
internal sealed record Engine(PreparedModel Model, Margins Margins, Func<Scorer> CreateScorer, Func<BoundStep[]> CreateHybridSteps)
{
    public string Name { get; init; } = "generic";

    public StackPath? StackPath { get; init; }

    /// <summary>Only a narrow RBF or polynomial model has Taylor models.</summary>
    public Lazy<TaylorTables>? Taylor { get; init; }

    /// <summary>A kernel model's support vectors, a row each, which the refined method reads.</summary>
    public Lazy<RowTables>? Rows { get; init; }

    public Lazy<BlockPlan?>? Blocks { get; init; }

    /// <summary>How to handle many samples together, or null if they are as fast one by one.</summary>
    public BlockPlan? BlockPlan => Blocks?.Value;

    /// <summary>The model's one list of bounders, for one thread.</summary>
    public BounderList CreateBounders(WorkBudget budget)
    {
        if (Taylor is null)
        {
            return new(CreateHybridSteps());
        }

        TaylorBounder taylor = new(Taylor, budget);
        return new([new(taylor, Domain.LowOrders), .. CreateHybridSteps(), new(taylor, Domain.HighOrders)]);
    }

    /// <inheritdoc cref="StackPath.TryPredict"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TryPredict(ReadOnlySpan<double> sample) => StackPath is { } path ? path.TryPredict(sample) : -1;

    /// <inheritdoc cref="StackPath.TryProve"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method) =>
        StackPath is { } path ? path.TryProve(sample, perturbation, method) : -1;
}
