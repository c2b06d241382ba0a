using System.Runtime.CompilerServices;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Search;
using SaverGen.Votes;

namespace SaverGen.Verification;

/// <summary>
/// The stages for a claim that the method's bounds have left open around one row. Each makes proposals to its proof.
/// </summary>
/// <param name="engine">The model's engine.</param>
/// <param name="proof">The proof.</param>
/// <param name="claim">Its claim.</param>
/// <param name="shrunk">An attack to try before refining, if the region is far larger than the model's data.</param>
internal sealed class RegionStages(Engine engine, Proof proof, Claim claim, IRegionAttack? shrunk = null)
{
    private LinearCorners Corners => field ??= new LinearCorners(engine.Model);

    private KernelRefiner KernelRefiner => field ??= new KernelRefiner(proof, claim, engine.Rows!.Value);

    /// <summary>Runs them within a budget in millions, and returns the stage to credit if the claim is now decided.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Stage Run(ReadOnlySpan<double> sample, Method method, long budget)
    {
        bool refines = method == Method.Refined && budget > 0,
            isLinear = engine.Model.Linear is not null;
        if (FindsPlainCounterexample(sample) || ((refines || isLinear) && shrunk?.Refutes(proof, sample, method, budget) == true))
        {
            return Stage.Attack;
        }

        if (!refines)
        {
            return Stage.None;
        }

        proof.StartRefining(budget);
        return isLinear ? SolveExactly() : KernelRefiner.Refine();
    }

    /// <summary>Tries the rows that take no search: a linear model's corners, and the nearest row of a box that lies apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindsPlainCounterexample(ReadOnlySpan<double> sample)
    {
        RawBounds inner = proof.Region.Inner;
        foreach (Goal goal in engine.Model.Linear is null ? [] : claim.Goals)
        {
            if (
                claim.SignOf(goal) <= 0
                && Corners.Find(goal, sample, inner) is var corner
                && (inner.Outline is null ? proof.TryRow(corner) : proof.TryNearest(corner))
            )
            {
                return true;
            }
        }

        return !inner.Contains(sample) && proof.TryNearest(sample);
    }

    /// <summary>A linear goal's bound is exact already, so only a vote, whose duels share one row, has more to show.</summary>
    private Stage SolveExactly()
    {
        ConflictSearch search = new(proof);
        foreach (LinearCase next in claim is LabelClaim vote ? new LinearProof(proof, vote).Cases() : [])
        {
            foreach ((double[]? row, Rational[]? multipliers) in search.Propose(next.System, next.IsSufficient))
            {
                if (multipliers is not null)
                {
                    next.TryConflict(multipliers);
                }

                if (multipliers is not null || proof.TryNearest(row))
                {
                    break;
                }
            }
        }

        return Stage.Exact;
    }
}

/// <summary>A search for counterexamples that runs before refinement.</summary>
internal interface IRegionAttack
{
    bool Refutes(Proof proof, ReadOnlySpan<double> sample, Method method, long budget);
}
