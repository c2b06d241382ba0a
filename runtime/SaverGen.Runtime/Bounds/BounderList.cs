using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Bounds;

/// <summary>Bounds on goals over some set of rows, for a claim to ask.</summary>
internal abstract class GoalBounds
{
    /// <summary>Holds the goal's exact value, and the one that <c>Predict</c> goes by, at every row of the set.</summary>
    public abstract Interval Bound(Goal goal);
}

/// <summary>
/// One thread's bounders for a model, cheapest first. A goal's bound is the intersection of the first answer in each of the method's
/// domains. When only its sign is wanted, the list stops at the first bound that settles it.
/// </summary>
internal sealed class BounderList(BoundStep[] steps) : GoalBounds
{
    private readonly BoundRequest _request = new();
    private Domain _domains;
    private bool _hasStartedAround;

    /// <summary>The kinds of bound that have settled some sign over this region.</summary>
    public Domain Decisive { get; private set; }

    /// <inheritdoc cref="BoundRequest.Work"/>
    public double Work => _request.Work;

    /// <summary>Starts on a region, which must not change while its goals are bounded.</summary>
    /// <param name="region">The region.</param>
    /// <param name="method">Chooses the domains.</param>
    /// <param name="signsOnly">Allows a looser bound, as long as it settles the sign whenever the full one would.</param>
    /// <param name="continues">It is the region that <see cref="SettleAround"/> was last given, whose work is then kept.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(FeatureRegion region, Method method, bool signsOnly, bool continues = false)
    {
        _request.Serial += continues && _hasStartedAround ? 0 : 1;
        (_request.Region, _request.SignsOnly, _request.Work) = (region, signsOnly, 0);
        (_domains, Decisive, _hasStartedAround) = (method.Domains, Domain.None, false);
    }

    /// <inheritdoc cref="Bounder.SettleAround"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SettledSigns? SettleAround(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        _request.Serial++;
        (_domains, _hasStartedAround) = (Domain.None, true);
        return steps[0].Bounder.SettleAround(sample, perturbation, _request);
    }

    /// <inheritdoc cref="Bounder.SettleAll"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SettledSigns SettleAll() => steps[0].Bounder.SettleAll(_request);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Interval Bound(Goal goal)
    {
        BoundRequest request = _request;
        Interval bound = Interval.Everything;
        request.Open = _domains;
        foreach ((Bounder bounder, Domain domain) in steps)
        {
            if ((domain & request.Open) != 0)
            {
                bound = bound.Intersect(bounder.Bound(goal, domain, request));
                if (request.SignsOnly && bound.ExcludesZero)
                {
                    Decisive |= domain;
                    break;
                }
            }
        }

        return bound;
    }
}
