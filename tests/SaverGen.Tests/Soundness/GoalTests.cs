using PeterO.Numbers;
using SaverGen.Engines;
using SaverGen.Engines.Choices;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Tests.Soundness;

/// <summary>Goals that are no margin: their weights are not 1 or -1, and they have an offset.</summary>
public class GoalTests
{
    private static readonly Method[] Methods = [Method.Interval, Method.Raf, Method.Taylor];

    [Fact]
    public void A_bound_over_a_free_column_allows_for_a_weighted_bias_that_underflows()
    {
        // The first two scores are their biases alone. Half of each rounds up, and the goal is exactly zero.
        const double Bias = 3 * double.Epsilon;
        Machine machine = new(new(KernelKind.Rbf, 1), 3, [[1]], [[0], [0], [1]], [Bias, Bias, 0])
        {
            Rule = DecisionRule.OneVsRest,
            Encoders = [new([], [[0], [1], [2], [3], [4]])],
            ColumnNames = ["c"],
        };
        SvmVerifier verifier = machine.On("generic");
        ChoiceSpace space = new(verifier.Model, new());
        space.SetSample([0], Perturbation.LInf(0).Free(verifier.Columns, "c"));
        Assert.True(space.StartBounder()!.Bound(Goal.Of(verifier.Model, [new(0, 0.5), new(1, 0.5)], -Bias)!).Contains(0));
    }

    [Theory]
    [MemberData(nameof(Theories.KernelsAndHazards), MemberType = typeof(Theories))]
    public void Bounds_hold_a_weighted_sum_of_the_exact_and_of_the_computed_scores(string kernel, Hazard hazard)
    {
        // The second is wide enough for the tables.
        foreach (int features in (int[])[3, 70])
        {
            Trial trial = Trial.Create(kernel, hazard, seed: 1, features, vectors: 8);
            (double[][] coefficients, double[] biases) = (trial.Machine.Coefficients, trial.Machine.Biases);
            Machine machine = trial.Machine with
            {
                Rule = DecisionRule.OneVsRest,
                Labels = 2,
                Coefficients = [coefficients[0], coefficients[^1]],
                Biases = [biases[0], biases[^1]],
            };
            Goal? goal = Goal.Of(machine.GenericEngine().Model, [new(0, 0.3), new(1, -0.7)], offset: 0.1 * machine.Biases[0]);
            foreach ((double[] low, double[] high) in trial.Boxes(0, 0.01))
            {
                AssertBoundsHold(machine, Assert.IsType<Goal>(goal), low, high);
            }
        }
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("rbf")]
    [InlineData("poly3")]
    [InlineData("sigmoid")]
    public void A_bound_allows_for_adding_the_offset(string kernel)
    {
        Machine machine = new(Trial.Create(kernel, Hazard.None, seed: 1).Machine.Kernel, 2, [[0.9]], [[1]], [0]);
        AssertBoundsHold(machine, Goal.Of(machine.GenericEngine().Model, [new(0, 0.3)], offset: 1e20)!, [0.7], [0.7]);
    }

    [Fact]
    public void No_goal_scales_a_score_past_its_rounding_terms() =>
        AssertRefusedOrHolds(Machine.Linear(2, [0.1, 0]), weight: 1e10, at: 0.3);

    [Fact]
    public void No_goal_makes_a_coefficient_underflow() =>
        AssertRefusedOrHolds(new(new(KernelKind.Polynomial, 1, 0, 2), 2, [[1]], [[1.1e-320]], [0]), weight: 0.3, at: 1e100);

    [Fact]
    public void No_goal_hides_an_overflow_in_Predict() =>
        AssertRefusedOrHolds(new(new(KernelKind.Rbf, 1), 2, [[0], [1e-9]], [[1e308, 1e308]], [0]), weight: Math.ScaleB(1, -53), at: 0);

    private static void AssertRefusedOrHolds(Machine machine, double weight, double at)
    {
        if (Goal.Of(machine.GenericEngine().Model, [new(0, weight)], offset: 0) is { } goal)
        {
            AssertBoundsHold(machine, goal, [at], [at]);
        }
    }

    private static void AssertBoundsHold(Machine machine, Goal goal, double[] low, double[] high)
    {
        Engine[] engines = machine.Kernel.Kind == KernelKind.Linear ? machine.LinearEngines() : [machine.GenericEngine()];
        FeatureRegion region = Box.For(engines[0].Model.Header).Enclose(low, Perturbation.Box(low, high), machine.Map);
        Interval[] bounds = [.. from engine in engines from method in Methods select engine.BoundsOver(region, method).Bound(goal)];
        foreach (double[] point in (double[][])[low, high])
        {
            EFloat exact = goal.ValueAt(Oracle.Scores(machine, point)),
                computed = goal.ValueAt([.. machine.On("generic").Scores(point).Select(Oracle.Of)]);
            foreach (Interval bound in bounds.Where(bound => bound != Interval.Everything))
            {
                Oracle.AssertHolds(bound, exact, "exact");
                Oracle.AssertHolds(bound, computed, "computed");
            }
        }
    }
}
