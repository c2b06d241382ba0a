using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Taylor;

/// <summary>
/// Bounds from Taylor models. For a sign it raises the order until one settles it, or shows that none can. It stands twice in a
/// model's list, since the orders that cost more than the hybrid bounds wait for those.
/// </summary>
internal sealed class TaylorBounder(Lazy<TaylorTables> tables, WorkBudget budget) : Bounder
{
    // The hybrid bounds cost about as much as an expansion with this many coefficients for each feature, and this many more.
    private const int HybridPerFeature = 5;
    private const int HybridPerTerm = 130;

    // Higher orders explain more of the norm, but seldom shrink the guess at their remainder to less than this share.
    private const double BestCase = 0.1;

    private int _highestLowOrder;
    private int _highestOrder;

    private Expander Expander => field ??= tables.Value.CreateExpander(budget);

    private double[] LowPoint => field ??= new double[TaylorTables.MostVariables(tables.Value.Model.Header)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Start(BoundRequest request)
    {
        Expander expander = Expander;
        expander.SetRegion(request.Region);
        _highestOrder = expander.HighestOrder(TaylorTables.MostQuickMonomials);
        int asCheap = expander.HighestOrder((HybridPerFeature * request.Region.FeatureCount) + HybridPerTerm);
        _highestLowOrder = Math.Min(Math.Max(asCheap, expander.LowestOrder), _highestOrder);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override Interval Compute(Goal goal, Domain domain, BoundRequest request)
    {
        Expander expander = Expander;
        if (!request.SignsOnly)
        {
            return domain == Domain.LowOrders || _highestOrder == 0
                ? Interval.Everything
                : FromBelow(goal).Intersect(-FromBelow(goal.Negated));
        }

        (int first, int last) = domain == Domain.LowOrders ? (0, _highestLowOrder) : (_highestLowOrder + 1, _highestOrder);
        TaylorModel model = expander.TaylorModel;
        Interval bound = Interval.Everything;
        for (int order = Math.Max(first, expander.LowestOrder); order <= last && request.Open.HasFlag(domain); order++)
        {
            budget.ThrowIfCancelled();
            expander.Expand(goal, order);
            request.Work += expander.Cost(goal, order);
            double atCentre = model.Polynomial.AtCentre;
            if (atCentre < 0)
            {
                model.Negate();
            }

            // Where the polynomial's low point has the other sign beyond doubt, no bound of any kind can settle it.
            bound = bound.Intersect(atCentre < 0 ? -model.Range() : model.Range());
            request.Open &=
                bound.ExcludesZero || model.Polynomial.LowPoint(LowPoint) + model.Above < 0 ? Domain.None
                : BestCase * model.BestRemainder > Math.Abs(atCentre) ? ~Domain.Taylor
                : ~Domain.None;
        }

        return bound;
    }

    private Interval FromBelow(Goal goal)
    {
        Expander.Expand(goal, _highestOrder);
        return Expander.TaylorModel.Range();
    }
}
