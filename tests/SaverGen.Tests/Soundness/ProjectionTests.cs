using PeterO.Numbers;
using SaverGen.Compiled;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Verification;

namespace SaverGen.Tests.Soundness;

/// <summary>A projection is carried exactly: its regions are not the boxes around them.</summary>
public class ProjectionTests
{
    private static readonly VerifyOptions Refined = new() { Method = Method.Refined };

    public static TheoryData<string, string> KernelsAndEngines =>
        Theories.Cross(["linear", "rbf", "poly3", "sigmoid"], Machine.Engines);

    public static TheoryData<string, double> KernelsAndOffsets => Theories.Cross(["rbf", "poly2", "poly3", "sigmoid"], [0, 1e9]);

    [Theory]
    [MemberData(nameof(KernelsAndEngines))]
    public void Features_that_move_together_are_not_taken_for_a_box(string kernel, string engine)
    {
        // Both features are x + y, and the margin is an odd function of their difference, plus a little.
        Machine machine = new(
            Trial.Create(kernel, Hazard.None, 0, features: 2).Machine.Kernel,
            2,
            [
                [1, -1],
                [-1, 1],
            ],
            [
                [1, -1],
            ],
            [0.02]
        )
        {
            Encoders = Plain(2),
            Projection = [[1, 1, 0], [1, 1, 0]],
        };
        SvmVerifier verifier = machine.On(engine);
        Assert.Equal(Outcome.Robust, verifier.Verify([0.1, 0], Perturbation.LInf(0.1), Refined).Outcome);
        SvmVerifier unprojected = (machine with { Encoders = null, Projection = null }).On("generic");
        Assert.Equal(Outcome.Refuted, unprojected.Verify([0.1, 0.1], Perturbation.LInf(0.2), Refined).Outcome);
    }

    [Theory]
    [MemberData(nameof(KernelsAndOffsets))]
    public void Each_stage_holds_at_the_corners_and_inside(string kernel, double offset)
    {
        int finite = 0;
        for (int seed = 0; seed < 4; seed++)
        {
            Trial trial = Projected(kernel, seed, offset);
            finite += AssertStagesHold(trial, trial.Boxes(0, 1e-6, 0.05, 0.4));
        }

        Assert.InRange(finite, 24, int.MaxValue);
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("rbf")]
    [InlineData("poly3")]
    [InlineData("sigmoid")]
    public void Random_projected_models_are_decided_truly(string kernel)
    {
        HashSet<Outcome> seen = [];
        for (int seed = 0; seed < 30; seed++)
        {
            Trial trial = Projected(kernel, seed, offset: 0);
            SvmVerifier verifier = trial.Machine.On("generic");
            (double[] low, double[] high) = trial.Boxes(0.25).Single();
            Verdict verdict = verifier.Verify(trial.Sample, Perturbation.Box(low, high), Refined);
            seen.Add(verdict.Outcome);
            IEnumerable<double[]> rows = verdict.Counterexample is { } point
                ? [point]
                : Enumerable.Range(0, 1 << low.Length)
                    .Select(corner => low.Select((at, j) => (corner >> j) % 2 == 0 ? at : high[j]).ToArray());
            Assert.All(
                rows,
                row =>
                    Assert.Equal(
                        verdict.Outcome == Outcome.Robust,
                        Oracle.Winners(trial.Machine, row).SequenceEqual([verdict.LabelIndex])
                    )
            );
        }

        Assert.Equal([Outcome.Robust, Outcome.Refuted], seen.Order());
    }

    [Fact]
    public void A_linear_functions_reach_allows_for_slopes_that_cancel()
    {
        // In doubles 3 * (1/3) - 1 is zero, and in fact it is not.
        Machine machine = Machine.Linear(2, [1, 1, 0]) with { Encoders = Plain(1), Projection = [[1.0 / 3, 0], [1, 0]] };
        Box box = Box.For(machine.ToModel().Header);
        box.Enclose([0], Perturbation.LInf(1), machine.Map);
        Assert.InRange(box.Range([3, -1]).Reach, Math.Abs(Math.FusedMultiplyAdd(3, 1.0 / 3, -1)), 1e-12);
        Assert.InRange(box.LargestSquare, 10.0 / 9, (10.0 / 9) + 1e-12);
    }

    // The slope is too small, the reach is too small, and the slope's product with the function's underflows.
    [Theory]
    [InlineData(1e-70, 1, 1)]
    [InlineData(1, 1e-70, 1)]
    [InlineData(2e-60, 1e59, 1e-270)]
    public void A_zonotope_holds_slopes_and_reaches_of_any_size(double slope, double reach, double weight)
    {
        FeatureRegion box = RegionOf(Fan([weight], [slope]), reach).Features;
        EFloat end = Oracle.Of(slope).Multiply(Oracle.Of(reach));
        Assert.Equal(0, box.Centre[0]);
        Oracle.AssertHolds(new(0, box.Radius[0]), end, "radius");
        Oracle.AssertHolds(new(0, box.Range([weight]).Reach), end.Multiply(Oracle.Of(weight)), "reach");
        Oracle.AssertHolds(new(0, box.LargestSquareWithErrors), end.Multiply(end), "square");
    }

    [Fact]
    public void A_reach_keeps_the_small_terms_of_a_long_sum()
    {
        // In every lane the small slopes vanish beside the first, which the last takes away again. They add up to 8e-13.
        double[] slopes = [.. Enumerable.Repeat(1.0, 8), .. Enumerable.Repeat(1e-16, 8000), .. Enumerable.Repeat(-1.0, 8)],
            ones = [.. slopes.Select(_ => 1.0)];
        Machine machine = Fan(ones, slopes, bias: -7e-13);
        Assert.InRange(RegionOf(machine, 1).Features.Range(ones).Reach, 8e-13, 1e-9);
        AssertNoConflict(machine, 1);
    }

    [Fact]
    public void The_largest_square_keeps_the_small_terms_of_a_long_sum()
    {
        double[] slopes = [.. Enumerable.Repeat(1.0, 8), .. Enumerable.Repeat(1e-8, 2000)];
        Assert.InRange(RegionOf(Fan(slopes, slopes), 1).Features.LargestSquare, 8 + 2e-13, 8 + 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_stage_allows_for_a_projection_that_cancels(bool isRadial)
    {
        Machine machine = isRadial
            ? new(new(KernelKind.Rbf, 1), 2, [[0]], [[1]], [0])
            : new(new(KernelKind.Polynomial, 1, 0, 2), 2, [[1]], [[1]], [0]);
        AssertStagesHold(new(BehindCancellation(machine), [0], 1, new(0)), [([0], [0])]);
    }

    [Fact]
    public void The_exact_method_allows_for_a_projection_that_cancels() =>
        AssertNoConflict(BehindCancellation(Machine.Linear(2, [1, -0.5])), 0);

    [Fact]
    public void The_exact_method_counts_underflow() => AssertNoConflict(Fan([1e-270], [2e-60], bias: -1e-271), 1e59);

    [Fact]
    public void A_sum_of_ridges_counts_underflow()
    {
        // The term is its own line, whose slope in the column's noise underflows before the reach multiplies it.
        const double Weight = 1e-270,
            Reach = 1e59;
        Machine machine = Fan([1], [2e-60]) with { Kernel = new(KernelKind.Polynomial, 1, 0, 1), Coefficients = [[Weight]] };
        PreparedModel model = PreparedModel.From(machine.ToModel());
        RidgeProof duel = new(model, TablePlanner.Plan(model, new LoadedShape(model.Header)).Exact, new WorkBudget());
        duel.Start(Goal.OfScore(0, 0), RegionOf(machine, Reach).Features);
        double[] slopes = new double[duel.Sum.Weights.Length];
        slopes[0] = Weight;
        Assert.InRange(duel.TryLines(slopes), -1e-200, Oracle.Scores(machine, [-Reach])[0].ToDouble());
    }

    /// <summary>A linear model whose one column moves each feature by its slope.</summary>
    private static Machine Fan(double[] weights, double[] slopes, double bias = 0) =>
        Machine.Linear(2, [.. weights, bias]) with
        {
            Encoders = Plain(1),
            Projection = [.. slopes.Select(slope => new[] { slope, 0 })],
        };

    /// <summary>The one feature is 1e17 + 1 - 1e17, which is computed as 0.</summary>
    private static Machine BehindCancellation(Machine machine) =>
        machine with { Encoders = [new([], [[1e17, 1, -1e17]])], Projection = [[1, 1, 1, 0]] };

    private static MutableRegion RegionOf(Machine machine, double radius)
    {
        MutableRegion region = new(machine.ToModel().Header);
        region.SetOuter([0], Perturbation.LInf(radius));
        return region;
    }

    /// <summary>The score is positive at the region's upper end, so the exact method must not rule that out.</summary>
    private static void AssertNoConflict(Machine machine, double radius)
    {
        Assert.Equal(1, Oracle.Scores(machine, [radius])[0].Sign);
        LinearSystem system =
            new(PreparedModel.From(machine.ToModel()), RegionOf(machine, radius), [new(Goal.OfScore(0, 0), IsStrict: true)]);
        Assert.False(system.Conflicts([Rational.From(1)]));
    }

    /// <summary>Checks the ridges and the default bound in each box. Returns how many of the ridges' bounds were finite.</summary>
    private static int AssertStagesHold(Trial trial, IEnumerable<(double[] Low, double[] High)> boxes)
    {
        int finite = 0;
        SvmVerifier verifier = trial.Machine.On("generic");
        WorkBudget budget = new();
        budget.Begin(long.MaxValue, default);
        RowTable table = TablePlanner.Plan(verifier.Model, new LoadedShape(verifier.Model.Header)).Exact;
        RidgeProof duel = new(verifier.Model, table, budget);
        RidgeStages stages = new(duel, table.CreatePass(), budget);
        Box box = Box.For(verifier.Model.Header);
        foreach ((double[] low, double[] high) in boxes)
        {
            box.Enclose(trial.Sample, Perturbation.Box(low, high), trial.Machine.Map);
            Interval taylor = verifier.ScoreBounds(trial.Sample, Perturbation.Box(low, high))[0];
            foreach (int sign in (int[])[1, -1])
            {
                // A search gives up on a goal that is false, so this one is raised until it is true at every row tried.
                double[][] rows = [.. trial.Points(low, high, x => sign * verifier.Scores(x)[0])];
                double[] values = [.. rows.Select(row => sign * verifier.Scores(row)[0])];
                double offset = Math.Max(0, 1e-3 + (0.1 * (values.Max() - values.Min())) - values.Min());
                duel.Start(Goal.Of(verifier.Model, [new(0, sign)], offset)!, box);
                stages.ChoosePivot();
                double bound = Math.Max(stages.FirstOrder(), stages.SecondOrder());
                finite += double.IsFinite(bound) ? 1 : 0;
                foreach (double[] row in rows)
                {
                    foreach (EFloat score in new[] { Oracle.Scores(trial.Machine, row)[0], Oracle.Of(verifier.Scores(row)[0]) })
                    {
                        Oracle.AssertHolds(new(bound, double.PositiveInfinity), score.Multiply(sign).Add(Oracle.Of(offset)), "ridges");
                        Oracle.AssertHolds(taylor, score, "Taylor");
                    }
                }
            }
        }

        return finite;
    }

    private static Encoder[] Plain(int columns) => [.. Enumerable.Range(0, columns).Select(_ => Encoder.Number([0, 1, 1, 0]))];

    /// <summary>
    /// Four columns and three features. An offset in the columns, which the projection takes out again, makes it round.
    /// </summary>
    private static Trial Projected(string kernel, int seed, double offset)
    {
        Trial trial = Trial.Create(kernel, Hazard.None, seed, features: 3);
        double[][] weights =
            [.. Enumerable.Range(0, 3).Select(_ => Enumerable.Range(0, 4).Select(_ => trial.Random.NextDouble() - 0.5).ToArray())];
        Machine machine = trial.Machine with
        {
            Encoders = Plain(4),
            Projection = [.. weights.Select(row => (double[])[.. row, -offset * row.Sum()])],
        };
        double[] sample = [.. Enumerable.Range(0, 4).Select(_ => offset + trial.Random.NextDouble() - 0.5)];
        return trial with { Machine = machine, Sample = sample };
    }
}
