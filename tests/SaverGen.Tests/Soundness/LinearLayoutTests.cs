using PeterO.Numbers;
using SaverGen.Bounds;
using SaverGen.Engines.Linear;
using SaverGen.Models;

namespace SaverGen.Tests.Soundness;

/// <summary>A linear model's shape picks its loops, and each must agree with the exact function.</summary>
public class LinearLayoutTests
{
    [Theory]
    [InlineData(2, 3)]
    [InlineData(2, 13)]
    [InlineData(3, 16)]
    [InlineData(3, 61)]
    [InlineData(4, 7)]
    [InlineData(11, 6)]
    [InlineData(12, 6)]
    [InlineData(2, 300)]
    [InlineData(4, 150)]
    [InlineData(10, 131)]
    [InlineData(11, 140)]
    [InlineData(12, 140)]
    public void Every_layout_gives_the_exact_labels_and_sound_verdicts(int labels, int features)
    {
        Random random = new(features);
        foreach (DecisionRule rule in new[] { Machine.LibSvm, DecisionRule.OneVsRest })
        {
            Machine machine = Draw(random, labels, features, rule, weight: 1);
            SvmVerifier verifier = machine.On("generic");
            HashSet<Outcome> outcomes = [];
            foreach (double radius in new[] { 1e-6, 1e-3, 0.01, 0.03, 1 })
            {
                double[] sample = Sparse(random, features, 1);
                Perturbation region = Perturbation.LInf(radius).Clip(0, 1);
                Verdict verdict = verifier.Verify(sample, region, Method.Hybrid);
                outcomes.Add(verdict.Outcome);
                Assert.Equal(Oracle.Winners(machine, sample), verifier.Winners(sample));
                Assert.Equal(verifier.PredictIndex(sample), verdict.LabelIndex);
                Assert.All(
                    verifier.ScoreBounds(sample, default).Zip(Oracle.Scores(machine, sample)),
                    score => Oracle.AssertHolds(score.First, score.Second)
                );
                if (verdict.Counterexample is { } found)
                {
                    Assert.NotEqual([verdict.LabelIndex], Oracle.Winners(machine, found));
                }

                foreach (int rival in Enumerable.Range(0, labels).Where(rival => rival != verdict.LabelIndex))
                {
                    Goal goal = new Margins(verifier.Model.Header).Of(verdict.LabelIndex, rival);
                    double[] corner = Corner(machine, goal, sample, -radius * 0.999, 0, 1);
                    Assert.Contains(verifier.Predict(corner), verdict.Possible);
                }
            }

            Assert.Superset(new HashSet<Outcome> { Outcome.Robust, Outcome.Refuted }, outcomes);
        }
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(1, 1, 0.125)]
    [InlineData(1e9, 1e3, 64)]
    [InlineData(1e-50, 1, 0)]
    [InlineData(1, 1e-50, 0)]
    public void The_screen_holds_the_exact_margins(double weight, double value, double radius)
    {
        Random random = new(5);
        foreach (DecisionRule rule in new[] { Machine.LibSvm, DecisionRule.OneVsRest })
        {
            Machine machine = Draw(random, labels: 9, features: 75, rule, weight);
            machine = machine with { Biases = [.. machine.Biases.Select(bias => bias * value)] };
            PreparedModel model = PreparedModel.From(machine.ToModel());
            LinearScreenTable table = LinearScreenTable.For(new(model))!;
            Perturbation ball = Perturbation.LInf(radius).Clip(0, value);
            double[] sample = Sparse(random, machine.Features, value);
            foreach ((_, Goal goal, _, _) in GoalSlopes.OfMargins(model).Where(each => each.Pair % 5 == 0))
            {
                foreach (double step in new[] { -radius, radius })
                {
                    EFloat[] scores = Oracle.Scores(machine, Corner(machine, goal, sample, step, 0, value));
                    Assert.All(table.ScreenBounds(goal, sample, ball), bound =>
                    {
                        Assert.True(double.IsFinite(bound.Lower));
                        Oracle.AssertHolds(bound, goal.ValueAt(scores));
                    });
                }
            }
        }
    }

    [Theory]
    [InlineData(4)]
    [InlineData(11)]
    public void A_screened_ball_gets_the_verdict_of_its_box_even_at_the_edge_of_a_proof(int labels)
    {
        Random random = new(labels);
        foreach (DecisionRule rule in new[] { Machine.LibSvm, DecisionRule.OneVsRest })
        {
            Machine machine = Draw(random, labels, features: 140, rule, weight: 1);
            SvmVerifier verifier = machine.On("generic");
            for (int trial = 0; trial < 8; trial++)
            {
                // Bisection ends far closer to the largest robust radius than single precision can see.
                double[] sample = Sparse(random, 140, 1);
                (double proved, double open) = (0, 0.25);
                for (int step = 0; step < 30; step++)
                {
                    double radius = (proved + open) / 2;
                    Verdict ball = verifier.Verify(sample, Perturbation.LInf(radius).Clip(0, 1), Method.Hybrid),
                        box = verifier.Verify(sample, Perturbation.LInf([.. sample.Select(_ => radius)]).Clip(0, 1), Method.Hybrid);
                    Assert.Equal((box.Label, box.Outcome), (ball.Label, ball.Outcome));
                    Assert.Equal(box.Possible, ball.Possible);
                    if (ball.Counterexample is { } found)
                    {
                        Assert.NotEqual([ball.LabelIndex], verifier.Winners(found));
                    }

                    (proved, open) = ball.Outcome == Outcome.Robust ? (radius, open) : (proved, radius);
                }
            }
        }
    }

    [Fact]
    public void A_tie_that_the_screen_cannot_see_is_decided_exactly()
    {
        // Each label's score is its own feature, and the first two differ by less than single precision holds.
        Machine machine = Machine.Linear(
            5,
            [.. Enumerable.Range(0, 5).Select(label => Enumerable.Range(0, 201).Select(j => j == label + 1 ? 0.1 : 0).ToArray())]
        );
        SvmVerifier verifier = (machine with { Rule = DecisionRule.OneVsRest }).On("generic");
        double[] sample = new double[200];
        (sample[1], sample[2]) = (0.3, Math.BitIncrement(0.3));
        Assert.Equal("b", verifier.Predict(sample));
        Verdict verdict = verifier.Verify(sample, Perturbation.LInf(1e-9), Method.Hybrid);
        Assert.Equal(("b", Outcome.Refuted), (verdict.Label, verdict.Outcome));
        sample[2] += 1e-10;
        Assert.Equal(Outcome.Robust, verifier.Verify(sample, Perturbation.LInf(1e-12), Method.Hybrid).Outcome);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(-1e-300)]
    [InlineData(1.5)]
    public void The_screen_passes_no_invalid_sample(double value)
    {
        Random random = new(3);
        SvmVerifier verifier = Draw(random, labels: 10, features: 131, DecisionRule.OneVsRest, weight: 1).On("generic");
        foreach (int place in new[] { 0, 40, 65, 130 })
        {
            double[] sample = Sparse(random, 131, 1);
            sample[place] = value;
            Assert.Throws<ArgumentException>(() => verifier.Verify(sample, Perturbation.LInf(1e-6).Clip(0, 1)));
        }

        Assert.Throws<ArgumentException>(() =>
            verifier.Verify([.. Enumerable.Repeat(value, 131)], Perturbation.LInf(1e-6).Clip(0, 1))
        );
    }

    private static Machine Draw(Random random, int labels, int features, DecisionRule rule, double weight)
    {
        int scores = rule.Scheme == Scheme.OneVsRest ? labels : labels * (labels - 1) / 2;
        double[][] rows = [.. Enumerable.Range(0, scores).Select(_ => new double[features + 1])];
        foreach (double[] row in rows)
        {
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = weight * (random.NextDouble() - 0.5) * (j == features ? 0.01 : j % 2 == 0 ? 1 : 2);
            }
        }

        return Machine.Linear(labels, rows) with { Rule = rule };
    }

    private static double[] Sparse(Random random, int features, double largest) =>
        [.. Enumerable.Range(0, features).Select(j => j % 7 == 1 ? largest * random.NextDouble() : 0)];

    /// <summary>Moves each feature by the step in the direction that raises the margin.</summary>
    private static double[] Corner(Machine machine, Goal goal, double[] sample, double step, double low, double high)
    {
        return
        [
            .. sample.Select(
                (x, j) => Math.Clamp(x + (step * Math.Sign(Slope(j))), low, high)
            ),
        ];

        double Slope(int j) => goal.Terms.ToArray().Sum(term => term.Weight * machine.Vectors[term.Score][j]);
    }
}
