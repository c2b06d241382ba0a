using PeterO.Numbers;
using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Engines.Narrow;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Tests.Soundness;

/// <summary>
/// The estimates that a narrow model's <c>Predict</c> goes by must hold the exact score, and the one in double precision.
/// </summary>
public class QuickScoreTests
{
    [Theory]
    [MemberData(nameof(Theories.CurvedKernelsAndHazards), MemberType = typeof(Theories))]
    public void Estimates_hold_on_random_models(string kernel, Hazard hazard) =>
        Assert.All(Enumerable.Range(0, 4), seed =>
        {
            Trial trial = Trial.Create(kernel, hazard, seed, features: 1 + (2 * seed), vectors: 2 + (24 * seed));
            AssertEstimatesHold(trial.Machine, trial.Sample);
            Assert.All(seed == 1 ? Machine.Engines : ["generic"], engine =>
            {
                SvmVerifier verifier = trial.Machine.On(engine);
                double[] scores = verifier.Scores(trial.Sample);
                int expected =
                    trial.Machine.Rule.Scheme == Scheme.OneVsRest
                        ? Array.IndexOf(scores, scores.Max())
                        : Oracle.Winners(trial.Machine, pair => Math.Sign(scores[pair]))[0];
                Assert.Equal(expected, verifier.PredictIndex(trial.Sample));
            });
        });

    // Each case leaves one source of error: the value itself, a far point's rounding at three distances from its support vector,
    // a point too far to estimate, a long distance, and flushing to zero.
    [Theory]
    [InlineData(0, 0.01)]
    [InlineData(900.123456, 900.32)]
    [InlineData(900.123456, 901.00001)]
    [InlineData(900.123456, 906.1)]
    [InlineData(1e9 + 31, 1e9 + 33)]
    [InlineData(0, 8.7654321)]
    [InlineData(0, 9.1)]
    public void An_rbf_estimate_allows_for_each_source_of_error(double vector, double point) =>
        Assert.All(Enumerable.Range(0, 20), k =>
            AssertEstimatesHold(new(new(KernelKind.Rbf, 1), 2, [[0], [vector]], [[1e-20, 1.1]], [0]), [point * (1 + (k * 1.3e-7))])
        );

    [Theory]
    [InlineData("poly")]
    [InlineData("sigmoid")]
    public void An_estimate_allows_for_a_dot_product_that_cancels(string kind)
    {
        Kernel kernel = kind == "poly" ? new(KernelKind.Polynomial, 1, 0, 13) : new(KernelKind.Sigmoid, 1, 0);
        AssertEstimatesHold(new(kernel, 2, [[1000.1, -1000.3]], [[1]], [0]), [1.7007, 1.7001]);
    }

    [Fact]
    public void An_rbf_estimate_allows_for_rounding_a_far_support_vector() =>
        Assert.All(Enumerable.Range(1, 40), k =>
            AssertEstimatesHold(new(new(KernelKind.Rbf, 1), 2, [[8.02 + (k * 1e-3)], [-20]], [[1, 1e-20]], [0]), [k * 1.7e-4])
        );

    [Fact]
    public void A_sigmoid_estimate_allows_for_tanh_near_zero() =>
        AssertEstimatesHold(new(new(KernelKind.Sigmoid, 1), 2, [[1]], [[1]], [0]), [1e-9]);

    [Fact]
    public void A_power_allows_for_rounding_its_constant() =>
        Assert.All(Enumerable.Range(1, 10), k =>
        {
            // Each small product vanishes beside the constant, and the power multiplies that loss.
            double[] small = [.. Enumerable.Repeat(1.7e-4 + (k * 7e-6), 100)];
            AssertEstimatesHold(new(new(KernelKind.Polynomial, 1, 1, 20), 2, [small], [[1]], [0]), small);
        });

    // One support vector has no primal form, and three have one.
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void An_estimate_allows_for_adding_the_bias(int vectors) => AssertEstimatesHold(Dots(vectors, 1, 1, bias: 1e20), [0.3]);

    [Theory]
    [InlineData(1e30, 1e-46)]
    [InlineData(1e-46, 1e30)]
    public void An_estimate_allows_for_factors_that_underflow(double vector, double point) =>
        AssertEstimatesHold(Dots(1, vector, 1), [point]);

    [Theory]
    [InlineData(1.1e100, 1, 1.7e-170)]
    [InlineData(1.1e-170, 1e100, 1.7)]
    public void A_primal_estimate_allows_for_a_norm_that_underflows(double vector, double weight, double point) =>
        AssertEstimatesHold(Dots(3, vector, weight), [point]);

    [Theory]
    [InlineData("generic")]
    [InlineData("tables")]
    public void A_power_that_overflows_in_single_precision_settles_nothing(string engine)
    {
        // The first kernel is 1e39 and its term only 1e19, which the second term outweighs.
        Machine machine = new(new(KernelKind.Polynomial, 1, 0, 13), 2, [[1000], [700]], [[1e-20, -1e-17]], [0]);
        Assert.Equal([1], Oracle.Winners(machine, [1]));
        Assert.Equal(1, machine.On(engine).PredictIndex([1]));
        Assert.Equal(1, machine.On(engine).Verify([1], Perturbation.LInf(0.001)).LabelIndex);
    }

    [Fact]
    public void A_primal_form_that_overflows_still_compiles_and_predicts()
    {
        Trial trial = Trial.Create("poly3", Hazard.None, seed: 3, features: 3, vectors: 900);
        Machine machine = trial.Machine with { Vectors = [.. trial.Machine.Vectors.Select(s => s.Select(x => x * 1e120).ToArray())] };
        SvmVerifier unrolled = machine.On("unrolled");
        double[] sample = [.. trial.Sample.Select(x => x * 1e-120)];
        Assert.True(StrategyPlanner.UnrollsPrimal(unrolled.Model));
        Assert.Contains(unrolled.Model.Dual!.Primal!, double.IsNaN);
        Assert.Equal(Oracle.Winners(machine, sample)[0], unrolled.PredictIndex(sample));
    }

    [Fact]
    public void A_long_sum_keeps_its_small_terms()
    {
        // In single precision each of these terms would vanish beside the first in its lane.
        double[] weights = [.. Enumerable.Range(0, 16_000).Select(i => i < 16 ? 1 : 5e-8)];
        Machine machine = new(new(KernelKind.Rbf, 1), 2, [.. weights.Select(_ => new[] { 1.0 })], [weights], [0]);
        PreparedModel model = PreparedModel.From(machine.ToModel());
        Estimate estimate = EstimateOf(new SingleScores<RbfKernel, LoadedShape, WideLanes<float>>(model, new(model.Header)), [1], 0);
        Assert.InRange(Math.Abs(estimate.Value - weights.Sum()), 0, estimate.Error);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 2)]
    [InlineData(5, 4)]
    [InlineData(10, 3)]
    public void A_primal_form_is_unrolled_and_gives_the_scores(int features, int degree)
    {
        Trial trial = Trial.Create("poly3", Hazard.None, seed: 3, features, vectors: 900);
        Machine machine = trial.Machine with { Kernel = trial.Machine.Kernel with { Degree = degree } };
        SvmVerifier generic = machine.On("generic"),
            unrolled = machine.On("unrolled");
        Assert.True(StrategyPlanner.UnrollsPrimal(generic.Model));
        Assert.Equal(generic.Model.Dual!.Primal, unrolled.Model.Dual!.Primal);
        Assert.All(AssertEstimatesHold(machine, trial.Sample), estimate => Assert.InRange(estimate.Error, 0, 1e-2));

        // With the bias moved to either side of the sample's score, only the right polynomial gives both labels.
        Machine binary = machine with { Labels = 2, Rule = Machine.LibSvm, Coefficients = [machine.Coefficients[0]] };
        double score = generic.Scores(trial.Sample)[0] - machine.Biases[0];
        Assert.Equal(
            [0, 1],
            new[] { 1e-4, -1e-4 }.Select(gap => (binary with { Biases = [gap - score] }).On("unrolled").PredictIndex(trial.Sample))
        );
    }

    /// <summary>A polynomial model of degree 1 with one feature, whose support vectors are multiples of the first.</summary>
    private static Machine Dots(int count, double first, double weight, double bias = 0) =>
        new(
            new(KernelKind.Polynomial, 1, 0, 1),
            2,
            [.. Enumerable.Range(1, count).Select(k => new[] { k * first })],
            [[.. Enumerable.Repeat(weight, count)]],
            [bias]
        );

    private static Estimate EstimateOf<TQuick>(TQuick quick, double[] point, int score)
        where TQuick : IQuickScores
    {
        QuickRoom room = default;
        ((Span<double>)room).Fill(double.NaN);
        return quick.Score(score, point, ref room, quick.Prepare(point, ref room));
    }

    private static Estimate[] AssertEstimatesHold(Machine machine, double[] sample)
    {
        SvmVerifier verifier = machine.On("generic");
        PreparedModel model = verifier.Model;
        LoadedShape shape = new(model.Header);
        double[] point = model.Header.Map.Apply(sample, new double[shape.FeatureCount]).ToArray(),
            computed = verifier.Scores(sample);
        EFloat[] exact = Oracle.Scores(machine with { Scaler = null }, point);
        IEnumerable<IQuickScores> ways = machine.Kernel.Kind switch
        {
            KernelKind.Rbf => Singles<RbfKernel>(),
            KernelKind.Sigmoid => Singles<SigmoidKernel>(),
            _ when model.Dual!.Primal is null => Singles<PolynomialKernel>(),
            _ =>
            [
                new PrimalScores<LoadedShape, WideLanes<double>>(model, shape),
                new PrimalScores<LoadedShape, PortableLanes<double>>(model, shape),
            ],
        };
        Estimate[] estimates = [.. ways.SelectMany(way => exact.Select((_, score) => EstimateOf(way, point, score)))];
        var finite = estimates.Select((e, k) => (e, k % exact.Length)).Where(pair => double.IsFinite(pair.e.Error));
        foreach ((Estimate estimate, int score) in finite)
        {
            Oracle.AssertHolds(new(-estimate.Error, estimate.Error), exact[score].Subtract(Oracle.Of(estimate.Value)), "exact");
            Assert.InRange(Math.Abs(computed[score] - estimate.Value), 0, estimate.Error);
        }

        return estimates;

        IQuickScores[] Singles<TKernel>()
            where TKernel : struct, IKernel<TKernel> =>
            SingleScores<TKernel, LoadedShape, WideLanes<float>>.Suits(model)
                ?
                [
                    new SingleScores<TKernel, LoadedShape, WideLanes<float>>(model, shape),
                    new SingleScores<TKernel, LoadedShape, PortableLanes<float>>(model, shape),
                ]
                : [];
    }
}
