using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Bounds;

/// <summary>What a <see cref="BounderList"/> is asking of its bounders.</summary>
internal sealed class BoundRequest
{
    /// <summary>It does not change while its goals are bounded.</summary>
    public FeatureRegion Region { get; set; } = null!;

    /// <summary>Counts the regions so far, so that a bounder knows when it has a new one.</summary>
    public long Serial { get; set; }

    /// <summary>Allows a looser bound, as long as it settles the sign whenever the full one would.</summary>
    public bool SignsOnly { get; set; }

    /// <summary>
    /// The kinds of bound that the goal in hand still lacks. A bounder removes those that it answers or shows to be useless.
    /// </summary>
    public Domain Open { get; set; }

    /// <summary>The multiply-adds that the region has taken beyond its hybrid bounds.</summary>
    public double Work { get; set; }
}

/// <summary>
/// One thread's bounds of one or more kinds. It starts on a region when the first goal is asked of it, which may be never.
/// </summary>
internal abstract class Bounder
{
    private long _serial;

    /// <summary>Holds the goal's exact value, and the one that <c>Predict</c> goes by, throughout the region.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Interval Bound(Goal goal, Domain domain, BoundRequest request)
    {
        EnsureStarted(request);
        return Compute(goal, domain, request);
    }

    /// <summary>The margins that it settles throughout the region, if it bounds them all at once.</summary>
    public virtual SettledSigns SettleAll(BoundRequest request) => default;

    /// <summary>
    /// The same for the region around a sample, before that is checked or enclosed. Null if it cannot start so, or the sample is
    /// faulty.
    /// </summary>
    public virtual SettledSigns? SettleAround(ReadOnlySpan<double> sample, in Perturbation perturbation, BoundRequest request) => null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void EnsureStarted(BoundRequest request)
    {
        if (_serial != request.Serial)
        {
            Start(request);
            MarkStarted(request);
        }
    }

    protected void MarkStarted(BoundRequest request) => _serial = request.Serial;

    protected abstract void Start(BoundRequest request);

    /// <summary>A bounder that cannot take the goal returns the whole line, and leaves the domain open for the next.</summary>
    protected abstract Interval Compute(Goal goal, Domain domain, BoundRequest request);
}

/// <summary>One entry of a model's list: a bounder, and the kind of bound that it is asked for at that place.</summary>
internal readonly record struct BoundStep(Bounder Bounder, Domain Domain);
