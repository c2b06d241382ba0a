using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Taylor;

/// <summary>One thread's Taylor expansions of margins about the centre of a box. See docs/soundness.md, "Taylor bounds".</summary>
internal abstract class Expander(Expansions shared)
{
    // A symbol whose width is below this share of the largest is charged to the error, and takes no variable.
    // Rounding gives such a radius to every fixed column of a scaled model.
    private const double NegligibleRadius = 1e-7;

    private readonly int[] _moving = new int[Box.SymbolCount(shared.Model.Header)];
    private int _movingCount;

    public Expansion Expansion { get; } = new(Expansions.MostVariables(shared.Model.Header), Expansions.MostQuickMonomials);

    /// <summary>The symbol of each variable.</summary>
    public ReadOnlySpan<int> Moving => _moving.AsSpan(0, _movingCount);

    public abstract int LowestOrder { get; }

    protected Expansions Shared => shared;

    protected Box Box { get; private set; } = null!;

    /// <summary>Upper bounds on the squared offset that the variables make, and on that of all else.</summary>
    protected (double Moving, double Others) SquaredRadius { get; private set; }

    /// <summary>Starts on a box, which must not change while its margins are expanded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetBox(Box box)
    {
        ReadOnlySpan<double> radius = box.Widths;
        double largest = 0,
            moving = 0,
            others = 0;
        foreach (double r in radius)
        {
            largest = Math.Max(largest, r);
        }

        (Box, _movingCount) = (box, 0);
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
        if (box.Zonotope is { } zonotope)
        {
            // Its columns are not at right angles, so the small ones might all point one way.
            double length = Math.Sqrt(others * radius.Length) + Math.Sqrt(Spans.Dot(zonotope.Errors, zonotope.Errors) + Rounding.Tiny);
            (moving, others) =
                (_movingCount > NarrowModels.MostFeatures ? double.PositiveInfinity : zonotope.LargestSquare, 2 * length * length);
        }

        SquaredRadius = ((moving * pad) + Rounding.Tiny, (others * pad) + Rounding.Tiny);
    }

    /// <summary>
    /// The highest order with at most this many coefficients. It is below <see cref="LowestOrder"/> if the box has no expansion.
    /// </summary>
    public int HighestOrder(int mostMonomials) => _movingCount > NarrowModels.MostFeatures ? 0 : HighestThatFits(mostMonomials);

    /// <summary>About how many multiply-adds <see cref="Expand"/> takes.</summary>
    public abstract double Cost(Margin margin, int order);

    /// <summary>Sets <see cref="Expansion"/>, at an order from the lowest to the highest.</summary>
    public abstract void Expand(Margin margin, int order);

    /// <inheritdoc cref="HighestOrder"/>
    protected abstract int HighestThatFits(int mostMonomials);

    /// <summary>Multiplies each coefficient by the radii of its variables. A zonotope's moments have those already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void ScaleToCube(Span<double> coefficients, MonomialTable table, double unit)
    {
        if (Box.Zonotope is not null)
        {
            return;
        }

        Unsafe.SkipInit(out PerFactor radii);
        radii[0] = 1;
        for (int variable = 0; variable < _movingCount; variable++)
        {
            radii[variable + 1] = unit * Box.Radius[_moving[variable]];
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
    protected int MixingWork => Box.Zonotope is null ? 0 : Box.FeatureCount * _movingCount;

    protected int TermCount(Margin margin) => TermCount(margin.Plus) + TermCount(margin.Minus);

    protected double Bias(int score) => score < 0 ? 0 : Shared.Model.Dual!.Biases[score];

    private int TermCount(int score) => score < 0 ? 0 : Shared.Model.Dual!.Coefficients.ColumnsOf(score).Length;

    [InlineArray(NarrowModels.MostFeatures + 1)]
    private struct PerFactor
    {
        private double _first;
    }
}
