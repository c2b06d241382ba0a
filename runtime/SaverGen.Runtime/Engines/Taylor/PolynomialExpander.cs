using System.Runtime.CompilerServices;
using SaverGen.Engines.Narrow;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Taylor;

/// <summary>
/// Multiplies out a polynomial margin about the box's centre, which leaves no remainder. Primal coefficients are shifted there;
/// a model that has none, or whose region is a zonotope, is expanded in the symbols that move. See docs/soundness.md, "Expanded
/// polynomials".
/// </summary>
internal sealed class PolynomialExpander(Expansions shared, Moments moments) : Expander(shared)
{
    private readonly int _degree = shared.Model.Header.Kernel.Degree;
    private readonly int _features = shared.Model.Header.FeatureCount;
    private readonly double[]? _primal = Zonotope.Suits(shared.Model.Header) ? null : shared.Model.Dual!.Primal;
    private readonly double[] _shifted = new double[(shared.Model.Dual!.Primal?.Length ?? 0) / shared.Model.Header.ScoreCount];
    private readonly PolynomialRounding _rounding = new(shared.Model, Expansions.MostMonomials);

    public override int LowestOrder => _degree;

    protected override int HighestThatFits(int mostMonomials) =>
        _primal is not null || Monomials.Count(Moving.Length, _degree) <= mostMonomials ? _degree : 0;

    public override double Cost(Margin margin, int order) =>
        _primal is null
            ? Moments.Cost(TermCount(margin), _features + MixingWork, Moving.Length, order)
            : 4.0 * _shifted.Length * _degree * WorkBudget.PerScalar;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(Margin margin, int order)
    {
        MonomialTable table = Shared.TableFor(_primal is null ? Moving.Length : _features, _degree);
        Span<double> coefficients = Expansion.Polynomial.Fill(table, Moving.Length);
        if (_primal is null)
        {
            moments.Compute(margin, Box, Moving, Shared.Model.Header.Kernel.Gamma, _degree, coefficients);
            for (int monomial = 0; monomial < coefficients.Length; monomial++)
            {
                coefficients[monomial] *= table.Multinomials[monomial];
            }
        }
        else
        {
            Shift(margin, table, coefficients);
        }

        ScaleToCube(coefficients, table, unit: 1);
        coefficients[0] += Bias(margin.Plus) - Bias(margin.Minus);
        Expansion.Polynomial.Seal();

        double others = Math.Sqrt(SquaredRadius.Others),
            norm = Math.Sqrt(Spans.Dot(Box.Centre, Box.Centre)) + Math.Sqrt(Spans.Dot(Box.Radius, Box.Radius)) + others,
            size = _rounding.KernelSize(norm, _degree);
        Expansion.Below = Expansion.Above =
            _rounding.Error(margin.Plus, size)
            + _rounding.Error(margin.Minus, size)
            + (others * (_rounding.Steepness(margin.Plus, norm) + _rounding.Steepness(margin.Minus, norm)));
        (Expansion.Shrinkage, Expansion.BestRemainder) = (1, 0);
    }

    /// <summary>Moves the primal polynomial's origin to the centre, and keeps the monomials of the features that move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shift(Margin margin, MonomialTable table, Span<double> kept)
    {
        Span<double> all = _shifted;
        for (int monomial = 0; monomial < all.Length; monomial++)
        {
            all[monomial] =
                (margin.Plus < 0 ? 0 : _primal![(margin.Plus * all.Length) + monomial])
                - (margin.Minus < 0 ? 0 : _primal![(margin.Minus * all.Length) + monomial]);
        }

        for (int j = 0; j < _features; j++)
        {
            table.Shift(all, _features, j + 1, Box.Centre[j]);
        }

        ReadOnlySpan<int> moving = Moving;
        for (int monomial = 0; monomial < kept.Length; monomial++)
        {
            ReadOnlySpan<byte> factors = table.Monomials.FactorsOf(monomial);
            int position = 0;
            for (int place = 0; place < factors.Length; place++)
            {
                position += factors[place] == 0 ? 0 : table.Monomials.PositionOf(place, moving[factors[place] - 1] + 1);
            }

            kept[monomial] = all[position];
        }
    }
}
