using System.Runtime.CompilerServices;
using SaverGen.Engines.Taylor;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>
/// Adds Taylor bounds to an evaluator's own, for the methods that use them. When only a sign is wanted it goes from the cheapest
/// bound to the dearest, and stops at one that settles the sign or shows that none can.
/// </summary>
internal sealed class TaylorBounder(Engine engine, Evaluator evaluator, WorkBudget budget) : Bounder
{
    // The hybrid bounds cost about as much as an expansion with this many coefficients for each feature, and this many more.
    private const int HybridPerFeature = 5;
    private const int HybridPerTerm = 130;

    // Higher orders explain more of the norm, but seldom shrink the guess at their remainder to less than this share.
    private const double BestCase = 0.1;

    private readonly int _hybridMonomials = (HybridPerFeature * engine.Model.Header.FeatureCount) + HybridPerTerm;
    private readonly double[] _point = new double[Expansions.MostVariables(engine.Model.Header)];
    private Expander? _expander;
    private Box? _box;
    private int _highestOrder;
    private bool _signsOnly;
    private bool _evaluatorHasBox;

    /// <summary>Whether an expansion has settled a sign over this box.</summary>
    public bool HasSettled { get; private set; }

    /// <summary>The multiply-adds that expansions have taken over this box.</summary>
    public double Work { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void SetBox(Box box, Method method, bool signsOnly)
    {
        if (!Expands(box, method, signsOnly))
        {
            evaluator.SetBox(box, method, signsOnly);
        }
    }

    /// <inheritdoc cref="Evaluator.ClassifyIn"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vote ClassifyIn(Box box, ReadOnlySpan<double> point, Method method) =>
        Expands(box, method, signsOnly: true) ? evaluator.Classify(point) : evaluator.ClassifyIn(box, point, method);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Interval Bound(Margin margin) =>
        _highestOrder == 0 ? evaluator.Bound(margin)
        : _signsOnly ? BoundSign(margin, _expander!)
        : BoundFully(margin, _expander!);

    /// <summary>
    /// Starts on a box, and says whether it has expansions. If so, the evaluator is given the box only when it is needed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Expands(Box box, Method method, bool signsOnly)
    {
        (_box, _signsOnly, _highestOrder, _evaluatorHasBox, HasSettled, Work) = (box, signsOnly, 0, false, false, 0);
        if (method.UsesTaylor && (_expander ??= engine.Expansions?.CreateExpander(budget)) is { } expander)
        {
            expander.SetBox(box);
            _highestOrder = expander.HighestOrder(Expansions.MostQuickMonomials);
        }

        return _highestOrder > 0;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Interval BoundFully(Margin margin, Expander expander) =>
        Hybrid(margin).Intersect(FromBelow(margin, expander)).Intersect(-FromBelow(margin.Negated, expander));

    private Interval FromBelow(Margin margin, Expander expander)
    {
        expander.Expand(margin, _highestOrder);
        return expander.Expansion.Range();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Interval BoundSign(Margin margin, Expander expander)
    {
        Expansion expansion = expander.Expansion;
        Interval bound = Interval.Everything;
        bool triedHybrid = false;
        for (int order = expander.LowestOrder; order <= _highestOrder; order++)
        {
            if (!triedHybrid && order > expander.LowestOrder && Monomials.Count(expander.Moving.Length, order) > _hybridMonomials)
            {
                (bound, triedHybrid) = (bound.Intersect(Hybrid(margin)), true);
                if (bound.ExcludesZero)
                {
                    return bound;
                }
            }

            budget.ThrowIfCancelled();
            expander.Expand(margin, order);
            Work += expander.Cost(margin, order);
            double atCentre = expansion.Polynomial.AtCentre;
            if (atCentre < 0)
            {
                expansion.Negate();
            }

            bound = bound.Intersect(atCentre < 0 ? -expansion.Range() : expansion.Range());
            HasSettled |= bound.ExcludesZero;
            if (bound.ExcludesZero || expansion.Polynomial.LowPoint(_point) + expansion.Above < 0)
            {
                return bound;
            }

            if (BestCase * expansion.BestRemainder > Math.Abs(atCentre))
            {
                break;
            }
        }

        return triedHybrid ? bound : bound.Intersect(Hybrid(margin));
    }

    private Interval Hybrid(Margin margin)
    {
        if (!_evaluatorHasBox)
        {
            evaluator.SetBox(_box!, Method.Hybrid, _signsOnly);
            _evaluatorHasBox = true;
        }

        return evaluator.Bound(margin);
    }
}
