using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Taylor;

/// <summary>One thread's Taylor expansions of goals about the centre of a region. See docs/derivations.md, "Taylor bounds".</summary>
internal abstract class Expander(TaylorTables shared)
{
    // A symbol whose width is below this share of the largest is charged to the error, and takes no variable.
    // Rounding gives such a radius to every fixed column of a scaled model.
    private const double NegligibleRadius = 1e-7;

    private readonly int[] _moving = new int[FeatureRegion.SymbolCount(shared.Model.Header)];
    private int _movingCount;

    public TaylorModel TaylorModel { get; } = new(TaylorTables.MostVariables(shared.Model.Header), TaylorTables.MostQuickMonomials);

    /// <summary>The symbol of each variable.</summary>
    public ReadOnlySpan<int> Moving => _moving.AsSpan(0, _movingCount);

    public abstract int LowestOrder { get; }

    protected TaylorTables Shared => shared;

    protected FeatureRegion Region { get; private set; } = null!;

    /// <summary>Upper bounds on the squared offset that the variables make, and on that of all else.</summary>
    protected (double Moving, double Others) SquaredRadius { get; private set; }

    /// <summary>Starts on a region, which must not change while its goals are expanded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetRegion(FeatureRegion region)
    {
        ReadOnlySpan<double> radius = region.Widths;
        double largest = 0,
            moving = 0,
            others = 0;
        foreach (double r in radius)
        {
            largest = Math.Max(largest, r);
        }

        (Region, _movingCount) = (region, 0);
        for (int j = 0; j < radius.Length; j++)
        {
            if (radius[j] > NegligibleRadius * largest)
            {
                _moving[_movingCount++] = j;
                moving += radius[j] * radius[j];
            }
            else
            {
                others += radius[j] * radius[j];
            }
        }

        double pad = 1 + Rounding.OfSums(radius.Length);
        if (!region.IsAligned)
        {
            // Its symbols are not at right angles, so the small ones might all point one way.
            double length =
                Math.Sqrt(others * radius.Length)
                + Math.Sqrt(/* term: taylor-errors */ Spans.Dot(region.Errors, region.Errors) + Rounding.Tiny);
            (moving, others) =
                (_movingCount > NarrowModels.MostFeatures ? double.PositiveInfinity : region.LargestSquare, 2 * length * length);
        }
        else
        {
            moving = Math.Min(moving, region.LargestSquare);
        }

        SquaredRadius = ((moving * pad) + Rounding.Tiny, (others * pad) + Rounding.Tiny);
    }

    /// <summary>
    /// The highest order with at most this many coefficients. It is below <see cref="LowestOrder"/> if the box has no expansion.
    /// </summary>
    public int HighestOrder(int mostMonomials) => _movingCount > NarrowModels.MostFeatures ? 0 : HighestThatFits(mostMonomials);

    /// <summary>About how many multiply-adds <see cref="Expand"/> takes.</summary>
    public abstract double Cost(Goal goal, int order);

    /// <summary>Sets <see cref="TaylorModel"/>, at an order from the lowest to the highest.</summary>
    public abstract void Expand(Goal goal, int order);

    /// <inheritdoc cref="HighestOrder"/>
    protected abstract int HighestThatFits(int mostMonomials);

    /// <summary>
    /// Multiplies each coefficient by the radii of its variables. Where the region is not aligned, the moments have those already.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void ScaleToCube(Span<double> coefficients, MonomialTable table, double unit)
    {
        if (!Region.IsAligned)
        {
            return;
        }

        Unsafe.SkipInit(out PerFactor radii);
        radii[0] = 1;
        for (int variable = 0; variable < _movingCount; variable++)
        {
            radii[variable + 1] = unit * Region.Radius[_moving[variable]];
        }

        ReadOnlySpan<byte> factors = table.Monomials.AllFactors;
        for (int monomial = 0, at = 0; monomial < coefficients.Length; monomial++)
        {
            for (int end = at + table.Degree; at < end; at++)
            {
                coefficients[monomial] *= radii[factors[at]];
            }
        }
    }

    /// <summary>The multiply-adds that turn one term's features into its factors.</summary>
    protected int MixingWork => Region.IsAligned ? 0 : Region.FeatureCount * _movingCount;

    protected int TermCount(Goal goal)
    {
        int count = 0;
        foreach (ScoreTerm term in goal.Terms)
        {
            count += Shared.Model.Dual!.Coefficients.ColumnsOf(term.Score).Length;
        }

        return count;
    }

    [InlineArray(NarrowModels.MostFeatures + 1)]
    private struct PerFactor
    {
        private double _first;
    }
}
