using PeterO.Numbers;
using SaverGen.Engines.Linear;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Votes;

namespace SaverGen.Tests.Soundness;

/// <summary>Each linear model here leaves one source of error, which all the loops must allow for.</summary>
public class LinearRoundingTests
{
    // So many features that the screen takes a sample which uses a quarter of them.
    private const int ScreenedFeatures = 2000;

    // Each case is the coefficients of one weight's terms, and their support vectors' values.
    public static TheoryData<double[], double[]> InexactWeights =>
        new()
        {
            { [1, 1], [1, 1e-20] },
            { [1, 1, 1, -1, -1], [1e40, 1e20, 1, 1e20, 1e40] },
            { [0.1, -1], [3e140, 0.1 * 3e140] },
            { [1e-200], [1e-200] },
        };

    [Theory]
    [MemberData(nameof(InexactWeights))]
    public void A_weight_is_within_its_error_and_bounds_allow_for_that(double[] coefficients, double[] values)
    {
        Machine machine = new(new(KernelKind.Linear), 2, [.. values.Select(value => new[] { value })], [coefficients], [0]);
        LinearWeights linear = PreparedModel.From(machine.ToModel()).Linear!;
        EFloat error = Oracle.Scores(machine, [1])[0].Subtract(Oracle.Of(linear.Row(0).Weights[0]));
        Assert.False(error.IsZero);
        Oracle.AssertHolds(new(-linear.WeightErrors[0], linear.WeightErrors[0]), error);
        AssertBoundsHold(machine, [1e120]);
    }

    [Theory]
    [InlineData(0.1, 0.3, 0)]
    [InlineData(1e-20, 1, 1)]
    [InlineData(1.1e-320, 1.7e300, 0)]
    [InlineData(1e-200, 1e-200, 0)]
    public void A_bound_allows_for_the_product_the_bias_and_underflow(double weight, double value, double bias) =>
        AssertBoundsHold(Machine.Linear(2, [weight, bias]), [value]);

    [Fact]
    public void A_sum_that_rounds_to_the_wrong_sign_gives_the_exact_label() =>
        AssertSecondLabelWins(Machine.Linear(2, [0.1, -1, 1, 0]), [3, 0.1 * 3, 1e-17]);

    [Fact]
    public void A_sum_that_overflows_gives_the_exact_label() =>
        AssertSecondLabelWins(Machine.Linear(2, [1e300, -1e300, -1e300, 0]), [2e8, 1.5e8, 1.5e8]);

    [Fact]
    public void Two_rows_whose_difference_overflows_give_the_exact_label() =>
        AssertSecondLabelWins(Machine.Linear(2, [1e308, 0], [-1e308, 1e9]) with { Rule = DecisionRule.OneVsRest }, [1e-300]);

    [Fact]
    public void The_exact_method_does_not_take_a_rounded_weight_or_bias_for_the_true_one()
    {
        // As stored, each margin is zero at the region's low end, and the first label wins a tie. In truth it is negative there.
        Machine machine = new(new(KernelKind.Linear), 2, [[1], [1e-20]], [[1, -1]], [-1]) { Rule = Machine.Saver };
        Assert.Equal([1], Oracle.Winners(machine, [1]));
        Assert.NotEqual(Outcome.Robust, OutcomeFrom(machine.ToModel(), low: 1));

        SvmModel scaledBias = (Machine.Linear(2, [1, 3]) with { Rule = Machine.Saver }).ToModel() with { BiasScale = 0.1 };
        Assert.True(Oracle.Of(0.1).Multiply(3).CompareTo(Oracle.Of(0.1 * 3)) < 0);
        Assert.NotEqual(Outcome.Robust, OutcomeFrom(scaledBias, low: -0.1 * 3));

        static Outcome OutcomeFrom(SvmModel model, double low) =>
            SvmVerifier.From(model).Verify([2], Perturbation.Box([low], [3]), Method.Refined).Outcome;
    }

    [Theory]
    [InlineData(0.1, 0.3, 0, 0)]
    [InlineData(1, 1e-50, 0, 0)]
    [InlineData(1e-50, 1, 0, 0)]
    [InlineData(1e-30, 1, 0, 1)]
    [InlineData(0.1, 1000.3, 1000.3, 0)]
    public void The_screen_allows_for_each_source_of_error(double weight, double value, double background, double bias) =>
        AssertScreenHolds(Screened([weight], bias), Sample([value], background));

    [Fact]
    public void The_screen_keeps_the_small_terms_of_a_long_sum()
    {
        // Adding any of the later values to 1 in single precision changes nothing.
        double[] values = [1, .. Enumerable.Repeat(0.99 / (1 << 24), 400)];
        AssertScreenHolds(Screened([.. values.Select(_ => 1.0)], bias: 0), Sample(values, background: 0));
    }

    [Theory]
    [InlineData(new[] { 1e39 }, new[] { 1e-30 })]
    [InlineData(new[] { 1e12, -1e12, -1e12 }, new[] { 4e26, 3e26, 3e26 })]
    public void The_screen_settles_nothing_that_overflows_in_single_precision(double[] weights, double[] values) =>
        AssertSecondLabelWins(Screened(weights, bias: -1e12), Sample(values, background: 0));

    /// <summary>Four labels, whose first pair's weights start at the second feature. The first two labels beat the others.</summary>
    private static Machine Screened(double[] weights, double bias)
    {
        double[] other = [.. new double[ScreenedFeatures], 1];
        return Machine.Linear(4, [[.. Sample(weights, background: 0), bias], .. Enumerable.Repeat(other, 5)]);
    }

    private static double[] Sample(double[] values, double background) =>
        [background, .. values, .. Enumerable.Repeat(background, ScreenedFeatures - values.Length - 1)];

    private static void AssertScreenHolds(Machine machine, double[] sample)
    {
        PreparedModel model = PreparedModel.From(machine.ToModel());
        LinearScreenTable table = LinearScreenTable.For(new(model))!;
        EFloat exact = Oracle.Scores(machine, sample)[0];
        Assert.Contains(new LinearScreen(table).SettleAt(sample).SignOf(0), (int[])[0, exact.Sign]);
        Assert.All(table.ScreenBounds(Goal.OfScore(0, 0), sample, Perturbation.LInf(0)), bound =>
        {
            Assert.True(double.IsFinite(bound.Lower));
            Oracle.AssertHolds(bound, exact);
        });
    }

    private static void AssertBoundsHold(Machine machine, double[] point)
    {
        FeatureRegion box = TablePasses.BoxOf(point, default);
        Assert.All(machine.LinearEngines(), engine =>
            Oracle.AssertHolds(engine.BoundsOver(box, Method.Hybrid).Bound(Goal.OfScore(0, 0)), Oracle.Scores(machine, point)[0])
        );
    }

    private static void AssertSecondLabelWins(Machine machine, double[] point)
    {
        Assert.Equal([1], Oracle.Winners(machine, point));
        Assert.All(machine.LinearEngines(), engine =>
        {
            Assert.Equal(1, new Voter(engine).Classify(point).Label);
            Assert.NotEqual(0, engine.TryPredict(point));
            Assert.NotEqual(0, engine.TryProve(point, Perturbation.LInf(0), Method.Hybrid));
        });
    }
}
