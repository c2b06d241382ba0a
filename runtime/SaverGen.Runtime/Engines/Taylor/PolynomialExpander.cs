using System.Runtime.CompilerServices;
using SaverGen.Engines.Narrow;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Taylor;

/// <summary>
/// Multiplies out a polynomial goal about the region's centre, which leaves no remainder. Primal coefficients are shifted there;
/// a model that has none, or whose regions are not aligned, is expanded in the symbols that move. See docs/derivations.md, "Expanded
/// polynomials".
/// </summary>
internal sealed class PolynomialExpander(TaylorTables shared, Moments moments) : Expander(shared)
{
    private readonly int _degree = shared.Model.Header.Kernel.Degree;
    private readonly int _features = shared.Model.Header.FeatureCount;
    private readonly double[]? _primal = FeatureRegion.AreAligned(shared.Model.Header) ? shared.Model.Dual!.Primal : null;
    private readonly double[] _shifted = new double[(shared.Model.Dual!.Primal?.Length ?? 0) / shared.Model.Header.ScoreCount];
    private readonly PolynomialRounding _rounding = new(shared.Model, TaylorTables.MostMonomials);

    public override int LowestOrder => _degree;

    protected override int HighestThatFits(int mostMonomials) =>
        _primal is not null || Monomials.Count(Moving.Length, _degree) <= mostMonomials ? _degree : 0;

    public override double Cost(Goal goal, int order) =>
        _primal is null
            ? Moments.Cost(TermCount(goal), _features + MixingWork, Moving.Length, order)
            : 4.0 * _shifted.Length * _degree * WorkBudget.PerScalar;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Expand(Goal goal, int order)
    {
        MonomialTable table = Shared.TableFor(_primal is null ? Moving.Length : _features, _degree);
        Span<double> coefficients = TaylorModel.Polynomial.Fill(table, Moving.Length);
        if (_primal is null)
        {
            moments.Compute(goal, Region, Moving, Shared.Model.Header.Kernel.Gamma, _degree, coefficients);
            for (int monomial = 0; monomial < coefficients.Length; monomial++)
            {
                coefficients[monomial] *= table.Multinomials[monomial];
            }
        }
        else
        {
            Shift(goal, table, coefficients);
        }

        ScaleToCube(coefficients, table, unit: 1);
        coefficients[0] += goal.BiasFrom(Shared.Model.Dual!.Biases).Value;
        TaylorModel.Polynomial.Seal();

        double others = Math.Sqrt(SquaredRadius.Others),
            norm = Math.Sqrt(Spans.Dot(Region.Centre, Region.Centre)) + Math.Sqrt(Spans.Dot(Region.Radius, Region.Radius)) + others,
            size = _rounding.KernelSize(norm, _degree),
            error = /* term: polynomial-offset */ (_rounding.OfSums * Math.Abs(goal.Offset));
        foreach (ScoreTerm term in goal.Terms)
        {
            error +=
                _rounding.Error(term.Score, size)
                + /* term: polynomial-no-variable */ (others * _rounding.Steepness(term.Score, norm));
        }

        TaylorModel.Below = TaylorModel.Above = error;
        (TaylorModel.Shrinkage, TaylorModel.BestRemainder) = (1, 0);
    }

    /// <summary>Moves the primal polynomial's origin to the centre, and keeps the monomials of the features that move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Shift(Goal goal, MonomialTable table, Span<double> kept)
    {
        Span<double> all = _shifted;
        all.Clear();
        foreach ((int score, double weight) in goal.Terms)
        {
            Spans.AddMultiple(weight, _primal.AsSpan(score * all.Length, all.Length), all);
        }

        for (int j = 0; j < _features; j++)
        {
            table.Shift(all, _features, j + 1, Region.Centre[j]);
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
