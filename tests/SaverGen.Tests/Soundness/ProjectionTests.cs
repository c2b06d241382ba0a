using PeterO.Numbers;
using SaverGen.Compiled;
using SaverGen.Engines.Tables;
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

    public static TheoryData<string, string> KernelsAndEngines => Theories.Cross(["linear", "rbf", "poly3", "sigmoid"], Machine.Engines);

    public static TheoryData<string, double> KernelsAndOffsets => Theories.Cross(["rbf", "poly2", "poly3", "sigmoid"], [0, 1e9]);

    [Theory]
    [MemberData(nameof(KernelsAndEngines))]
    public void Features_that_move_together_are_not_taken_for_a_box(string kernel, string engine)
    {
        // Both features are x + y, and the margin is an odd function of their difference, plus a little.
        Machine machine = new(Trial.Create(kernel, Hazard.None, 0, features: 2).Machine.Kernel, 2, [[1, -1], [-1, 1]], [[1, -1]], [0.02])
        {
            Encoders = Plain(2),
            Projection = [[1, 1, 0], [1, 1, 0]],
        };
        SvmVerifier verifier = machine.On(engine);
        Assert.Equal(Outcome.Robust, verifier.Verify([0.1, 0], Perturbation.LInf(0.1), Refined).Outcome);
        Assert.Equal(Outcome.Refuted, (machine with { Encoders = null, Projection = null }).On("generic").Verify([0.1, 0.1], Perturbation.LInf(0.2), Refined).Outcome);
    }

    [Theory]
    [MemberData(nameof(KernelsAndOffsets))]
    public void Each_stage_holds_at_the_corners_and_inside(string kernel, double offset)
    {
        int finite = 0;
        for (int seed = 0; seed < 4; seed++)
        {
            Trial trial = Projected(kernel, seed, offset);
            SvmVerifier verifier = trial.Machine.On("generic");
            WorkBudget budget = new();
            budget.Reset(long.MaxValue, default);
            RowTable table = TablePlanner.Plan(verifier.Model, new LoadedShape(verifier.Model.Header)).Exact;
            DuelProof duel = new(verifier.Model, table, budget);
            MarginStages stages = new(duel, table.CreatePass(), budget) { Threshold = double.NegativeInfinity };
            MutableBox box = new(verifier.Model.Header);
            foreach ((double[] low, double[] high) in trial.Boxes(0, 1e-6, 0.05, 0.4))
            {
                box.Enclose(trial.Sample, Perturbation.Box(low, high), trial.Machine.Map);
                Interval taylor = verifier.ScoreBounds(trial.Sample, Perturbation.Box(low, high))[0];
                foreach (int sign in (int[])[1, -1])
                {
                    duel.Start(sign > 0 ? new Margin(0) : new Margin(0).Negated, box);
                    stages.ChoosePivot();
                    double bound = Math.Max(stages.FirstOrder(), stages.SecondOrder());
                    finite += double.IsFinite(bound) ? 1 : 0;
                    foreach (double[] row in trial.Points(low, high, x => sign * verifier.Scores(x)[0]))
                    {
                        foreach (EFloat score in new[] { Oracle.Scores(trial.Machine, row)[0], Oracle.Of(verifier.Scores(row)[0]) })
                        {
                            Oracle.AssertHolds(new(bound, double.PositiveInfinity), score.Multiply(sign), $"ridges, seed {seed}");
                            Oracle.AssertHolds(taylor, score, $"Taylor, seed {seed}");
                        }
                    }
                }
            }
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
                : Enumerable.Range(0, 1 << low.Length).Select(corner => low.Select((at, j) => (corner >> j) % 2 == 0 ? at : high[j]).ToArray());
            Assert.All(rows, row => Assert.Equal(verdict.Outcome == Outcome.Robust, Oracle.Winners(trial.Machine, row).SequenceEqual([verdict.LabelIndex])));
        }

        Assert.Equal([Outcome.Robust, Outcome.Refuted], seen.Order());
    }

    [Fact]
    public void A_linear_functions_reach_allows_for_slopes_that_cancel()
    {
        // In doubles 3 * (1/3) - 1 is zero, and in fact it is not.
        Machine machine = Machine.Linear(2, [1, 1, 0]) with { Encoders = Plain(1), Projection = [[1.0 / 3, 0], [1, 0]] };
        MutableBox box = new(machine.ToModel().Header);
        box.Enclose([0], Perturbation.LInf(1), machine.Map);
        Assert.InRange(box.Reach([3, -1]), Math.Abs(Math.FusedMultiplyAdd(3, 1.0 / 3, -1)), 1e-12);
        Assert.InRange(box.Zonotope!.LargestSquare, 10.0 / 9, (10.0 / 9) + 1e-12);
    }

    private static Encoder[] Plain(int columns) => [.. Enumerable.Range(0, columns).Select(_ => Encoder.Number([0, 1, 1, 0]))];

    /// <summary>Four columns and three features. An offset in the columns, which the projection takes out again, makes it round.</summary>
    private static Trial Projected(string kernel, int seed, double offset)
    {
        Trial trial = Trial.Create(kernel, Hazard.None, seed, features: 3);
        double[][] weights = [.. Enumerable.Range(0, 3).Select(_ => Enumerable.Range(0, 4).Select(_ => trial.Random.NextDouble() - 0.5).ToArray())];
        Machine machine = trial.Machine with { Encoders = Plain(4), Projection = [.. weights.Select(row => (double[])[.. row, -offset * row.Sum()])] };
        return trial with { Machine = machine, Sample = [.. Enumerable.Range(0, 4).Select(_ => offset + trial.Random.NextDouble() - 0.5)] };
    }
}
