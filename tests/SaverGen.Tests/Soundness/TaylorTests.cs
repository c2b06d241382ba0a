using System.Numerics;
using PeterO.Numbers;
using SaverGen.Compiled;
using SaverGen.Engines;
using SaverGen.Engines.Taylor;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Tests.Soundness;

/// <summary>The norms, the expansions and the bound on a polynomial, each against high precision.</summary>
public class TaylorTests
{
    public static TheoryData<Hazard> Hazards => [.. Enum.GetValues<Hazard>()];

    public static TheoryData<string, Hazard> KernelsAndHazards =>
        Theories.Cross(["rbf", "poly2", "poly3", "poly9"], Enum.GetValues<Hazard>());

    [Fact]
    public void The_norms_exponential_is_within_its_stated_error() =>
        Assert.All(Enumerable.Range(0, 500).Select(k => k * k * 2e-4).Append(double.PositiveInfinity), x =>
            Assert.InRange(
                Oracle.Of(ScoreNorms.Decay(new Vector<double>(x))[0]).Subtract(Oracle.Exp(Oracle.Of(-x))).Abs().ToDouble(),
                0,
                ScoreNorms.DecayError / 2
            )
        );

    [Theory]
    [InlineData(Hazard.None)]
    [InlineData(Hazard.Unscaled)]
    [InlineData(Hazard.Cancelling)]
    public void A_norm_allows_for_its_own_cancellation(Hazard hazard) =>
        Assert.All(Enumerable.Range(0, 8), seed =>
        {
            Machine machine = Trial.Create("rbf", hazard, seed).Machine;
            PreparedModel model = PreparedModel.From(machine.ToModel());
            double[] whole = ScoreNorms.Of(model, default),
                inParts = ScoreNorms.Of(model, default, mostWork: 500);
            for (int score = 0; score < whole.Length; score++)
            {
                double exact = SquaredNorm(machine, score).Sqrt(Oracle.Context).ToDouble();
                Assert.InRange(whole[score], exact, exact + (1e-5 * model.Dual!.TotalWeight(score)) + 1e-100);
                Assert.InRange(inParts[score], exact, double.MaxValue);
            }
        });

    // The second limit deals the score into about 3,100 parts.
    [Theory]
    [InlineData(ScoreNorms.MostWork)]
    [InlineData(2.26e5)]
    public void A_norm_keeps_its_small_terms(double mostWork)
    {
        // The support vectors all but coincide, so the norm is the sum of the weights. Each small one vanishes beside the first.
        double[] weights = [1, .. Enumerable.Repeat(5e-17, 6000)];
        Machine machine = new(new(KernelKind.Rbf, 1), 2, [.. weights.Select((_, i) => new[] { i * 1e-15 })], [weights], [0]);
        Assert.InRange(ScoreNorms.Of(PreparedModel.From(machine.ToModel()), default, mostWork)[0], 1 + 3e-13, 1 + 1e-10);
    }

    [Fact]
    public void A_norm_counts_underflow()
    {
        Machine machine = new(new(KernelKind.Rbf, 1), 2, [[1]], [[1e-170]], [0]);
        Assert.InRange(ScoreNorms.Of(PreparedModel.From(machine.ToModel()), default)[0], 1e-170, 1e-100);
    }

    [Fact]
    public void A_norm_over_several_tiles_counts_each_pair_once()
    {
        Machine machine = Trial.Create("rbf", Hazard.None, seed: 1, features: 2, vectors: 800).Machine;
        SvmVerifier verifier = machine.On("generic");
        double square = machine
            .Vectors.Select((s, i) => machine.Coefficients[0][i] * (verifier.Scores(s)[0] - machine.Biases[0]))
            .Sum();
        Assert.Equal(Math.Sqrt(square), ScoreNorms.Of(verifier.Model, default)[0], 1e-6);
    }

    [Fact]
    public void What_the_moments_explain_of_a_norm_allows_for_their_rounding() =>
        Assert.All(Enumerable.Range(0, 20), seed =>
        {
            // With the exact norm, and nothing moving, the one moment is the score without its bias.
            Trial trial = Trial.Create("rbf", Hazard.Cancelling, seed, features: 1, vectors: 2);
            Machine machine = trial.Machine with { Biases = new double[trial.Machine.Biases.Length] };
            PreparedModel model = PreparedModel.From(machine.ToModel());
            EFloat square = SquaredNorm(machine, 0),
                moment = Oracle.Scores(machine, trial.Sample)[0];
            double[] norms = [Math.BitIncrement(square.Sqrt(Oracle.Context).ToDouble()), .. new double[machine.Biases.Length - 1]];
            RbfExpander expander =
                (RbfExpander)Expander(model with { Dual = model.Dual! with { Norms = norms } }, trial.Sample, trial.Sample, out _);
            expander.Expand(Goal.OfScore(0, 0), 1);
            Assert.InRange(
                expander.Unexplained,
                square.Subtract(moment.Multiply(moment)).Sqrt(Oracle.Context).ToDouble(),
                double.MaxValue
            );
        });

    [Theory]
    [MemberData(nameof(KernelsAndHazards))]
    public void Every_order_holds_the_exact_and_the_computed_margin(string kernel, Hazard hazard)
    {
        int finite = 0;
        for (int seed = 0; seed < 4; seed++)
        {
            // Many support vectors give a polynomial model a primal form, and few leave it to its moments.
            Trial trial = Trial.Create(kernel, hazard, seed, features: 1 + (seed % 3), vectors: seed < 2 ? 4 : 30);
            foreach ((double[] low, double[] high) in trial.Boxes(0, 1e-9, 0.03, 0.5))
            {
                finite += AssertExpansionsHold(trial.Machine, low, high, trial.Points(low, high));
            }
        }

        Assert.InRange(finite, 8, int.MaxValue);
    }

    [Theory]
    [InlineData("rbf")]
    [InlineData("poly3")]
    public void A_feature_that_hardly_moves_is_still_charged(string kernel)
    {
        Machine machine =
            new(kernel == "rbf" ? new(KernelKind.Rbf, 1) : new(KernelKind.Polynomial, 1, 0, 3), 2, [[0.1, 0.7]], [[1]], [0]);
        double[] low = [-0.05, 0.2 - 4e-9],
            high = [0.05, 0.2 + 4e-9];
        Assert.NotEqual(0, AssertExpansionsHold(machine, low, high, [low, high]));
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(-1000)]
    public void A_large_bias_is_charged_for_the_shared_factor(double bias) =>
        Assert.Equal(
            8,
            AssertExpansionsHold(new(new(KernelKind.Rbf, 1), 2, [[0.3]], [[1]], [bias]), [-0.9], [0.9], [[0], [0.6], [0.9]])
        );

    [Fact]
    public void An_expansion_counts_underflow() =>
        Assert.Equal(
            1,
            AssertExpansionsHold(new(new(KernelKind.Polynomial, 1, 0, 12), 2, [[1e-30]], [[1e60]], [0]), [0.01], [0.01], [[0.01]])
        );

    [Fact]
    public void An_rbf_expansion_counts_underflow() =>
        Assert.Equal(8, AssertExpansionsHold(new(new(KernelKind.Rbf, 1e-100), 2, [[1e50]], [[1e-320]], [0]), [0], [0], [[0]]));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_expansion_allows_for_adding_the_bias(bool isRadial)
    {
        Kernel kernel = isRadial ? new(KernelKind.Rbf, 1) : new(KernelKind.Polynomial, 1, 0, 3);
        Assert.NotEqual(0, AssertExpansionsHold(new(kernel, 2, [[0.9]], [[1]], [1e20]), [0.7], [0.7], [[0.7]]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_expansion_allows_for_adding_the_offset(bool isRadial)
    {
        Kernel kernel = isRadial ? new(KernelKind.Rbf, 1) : new(KernelKind.Polynomial, 1, 0, 3);
        Machine machine = new(kernel, 2, [[0.9]], [[1]], [0]);
        Goal goal = Goal.Of(machine.GenericEngine().Model, [new(0, 0.3)], offset: 1e20)!;
        Assert.NotEqual(0, AssertExpansionsHold(machine, [0.7], [0.7], [[0.7]], goal));
    }

    // About its one support vector, the margin times the factor is constant.
    [Fact]
    public void A_bound_is_divided_by_the_shared_factor() =>
        Assert.Equal(8, AssertExpansionsHold(new(new(KernelKind.Rbf, 1), 2, [[1]], [[1]], [0]), [0.5], [1.5], [[1], [1.5]]));

    [Fact]
    public void Halving_a_polynomial_counts_underflow()
    {
        CubePolynomial polynomial = OfOneVariable(0, double.Epsilon);
        polynomial.Halve(0, isUpper: false);
        Assert.InRange(polynomial.Least(), -1e-300, -double.Epsilon);
    }

    [Fact]
    public void A_variable_that_only_rounding_makes_monotonic_is_kept()
    {
        // The derivative is -3e-17 at the lower end.
        CubePolynomial polynomial = OfOneVariable(0, 1, 0.5, -1e-17);
        Assert.InRange(polynomial.Least(), -0.5 - 1e-12, -0.5);
        Assert.Equal(1, polynomial.Variables);
    }

    [Fact]
    public void The_least_of_a_polynomial_allows_for_rounding()
    {
        // 1 - 1e-17 rounds to 1.
        Assert.InRange(OfOneVariable(1, 1e-17).Least(), 1 - 1e-12, Math.BitDecrement(1));
    }

    [Theory]
    [InlineData(1, 6)]
    [InlineData(3, 2)]
    [InlineData(4, 3)]
    [InlineData(3, 5)]
    public void Halving_and_bounding_a_polynomial_closes_in_on_its_minimum(int variables, int degree) =>
        Assert.All(Enumerable.Range(0, 10), seed =>
        {
            Random random = new(seed);
            MonomialTable table = new(variables + 2, degree);
            CubePolynomial polynomial = new(variables);
            double[] coefficients = [.. Enumerable.Range(0, table.CountOf(variables)).Select(_ => random.NextDouble() - 0.5)],
                point = new double[variables];
            coefficients.CopyTo(polynomial.Fill(table, variables));
            polynomial.Seal();
            double reached = double.PositiveInfinity,
                bound = Least(polynomial, depth: 14 * variables);
            double sampled = Enumerable
                .Range(0, 2000)
                .Min(_ => Value([.. point.Select(_ => Math.Clamp((3 * random.NextDouble()) - 1.5, -1, 1))]));
            Assert.InRange(bound, reached - 1e-3, Math.Min(reached, sampled));

            double Value(double[] at) => Evaluate(table, coefficients, [.. at.Select(Oracle.Of)]).ToDouble();

            double Least(CubePolynomial whole, int depth)
            {
                double least = whole.Least();
                Assert.Equal(whole.LowPoint(point), Value(point), 1e-12);
                reached = Math.Min(reached, Value(point));
                return least > reached - 1e-3 || depth == 0 ? least : Math.Min(Half(false), Half(true));

                double Half(bool isUpper)
                {
                    CubePolynomial half = new(variables);
                    half.CopyFrom(whole);
                    half.Halve(whole.MostCurved().Variable, isUpper);
                    return Least(half, depth - 1);
                }
            }
        });

    private static CubePolynomial OfOneVariable(params double[] coefficients)
    {
        CubePolynomial polynomial = new(1);
        coefficients.CopyTo(polynomial.Fill(new MonomialTable(1, coefficients.Length - 1), 1));
        polynomial.Seal();
        return polynomial;
    }

    private static EFloat SquaredNorm(Machine machine, int score) =>
        machine
            .Vectors.Select(
                (s, i) =>
                    Oracle.Scores(machine, s)[score].Subtract(Oracle.Of(machine.Biases[score]))
                        .Multiply(Oracle.Of(machine.Coefficients[score][i]))
            )
            .Aggregate((sum, term) => sum.Add(term));

    private static Expander Expander(PreparedModel model, double[] low, double[] high, out Box box)
    {
        Expander expander = EngineFactory.Create(model, new LoadedShape(model.Header)).Taylor!.Value.CreateExpander(new());
        box = new(model.Header.FeatureCount);
        box.Enclose(low, Perturbation.Box(low, high), model.Header.Map);
        expander.SetRegion(box);
        return expander;
    }

    private static EFloat Evaluate(MonomialTable table, double[] coefficients, EFloat[] point) =>
        coefficients
            .Select((coefficient, monomial) =>
                table.Monomials.FactorsOf(monomial).ToArray().Where(f => f > 0).Aggregate(
                    Oracle.Of(coefficient),
                    (term, f) => term.Multiply(point[f - 1], Oracle.Context)
                )
            )
            .Aggregate((sum, term) => sum.Add(term));

    /// <summary>Checks the polynomial itself at each point, and then its range. Returns how many orders had a finite error.</summary>
    private static int AssertExpansionsHold(
        Machine machine,
        double[] low,
        double[] high,
        IEnumerable<double[]> points,
        Goal? goal = null
    )
    {
        SvmVerifier verifier = machine.On("generic");
        Expander expander = Expander(verifier.Model, low, high, out Box box);
        goal ??= new Margins(verifier.Model.Header).Of(1, 0);
        (EFloat[], EFloat[], double[])[] cases =
            [.. points.Select(point => (Oracle.Features(machine, point), Oracle.Scores(machine, point), verifier.Scores(point)))];
        int[] moving = expander.Moving.ToArray();
        int finite = 0;
        for (int order = expander.LowestOrder; order <= expander.HighestOrder(300); order++)
        {
            expander.Expand(goal, order);
            TaylorModel expansion = expander.TaylorModel;
            double[] coefficients = expansion.Polynomial.Coefficients.ToArray();
            Interval range = expansion.Range();
            if (range == Interval.Everything)
            {
                continue;
            }

            finite++;
            foreach ((EFloat[] features, EFloat[] exact, double[] computed) in cases)
            {
                EFloat[] offsets = [.. moving.Select(j => features[j].Subtract(Oracle.Of(box.Centre[j])))];
                EFloat[] noise = [.. moving.Select((j, k) => offsets[k].Divide(Oracle.Of(box.Radius[j]), Oracle.Context))];
                EFloat polynomial = Evaluate(new MonomialTable(moving.Length, order), coefficients, noise),
                    square = offsets.Aggregate(EFloat.Zero, (sum, d) => sum.Add(d.Multiply(d))),
                    factor =
                        machine.Kernel.Kind == KernelKind.Rbf
                            ? Oracle.Exp(square.Multiply(Oracle.Of(machine.Kernel.Gamma)))
                            : EFloat.One;
                foreach (EFloat[] scores in new[] { exact, [.. computed.Select(Oracle.Of)] })
                {
                    EFloat value = goal.ValueAt(scores);
                    Oracle.AssertHolds(
                        new(-expansion.Below, expansion.Above),
                        value.Multiply(factor).Subtract(polynomial),
                        $"order {order}"
                    );
                    Oracle.AssertHolds(range, value, $"range of order {order}");
                }
            }
        }

        return finite;
    }
}
