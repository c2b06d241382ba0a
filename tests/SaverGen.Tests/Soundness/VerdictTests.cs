using SaverGen.Models;

namespace SaverGen.Tests.Soundness;

public class VerdictTests
{
    [Theory]
    [MemberData(nameof(Theories.KernelsAndHazards), MemberType = typeof(Theories))]
    public void Verdicts_agree_with_the_exact_function(string kernel, Hazard hazard)
    {
        // Every engine must prove something by every method, but for scores that underflow and so lie within their rounding.
        HashSet<(string Engine, Method Method)> proved = [];
        int required = hazard == Hazard.Underflow && kernel != "rbf" ? 0 : Machine.Engines.Length * Enum.GetValues<Method>().Length;
        for (int seed = 0; seed < 3 || (proved.Count < required && seed < 8); seed++)
        {
            Trial trial = Trial.Create(kernel, hazard, seed);
            bool isMoved = hazard == Hazard.NearZero && seed > 0 && proved.Count < required,
                needsAll = seed == 0 || proved.Count < required;
            SvmVerifier[] verifiers =
                [.. Machine.Engines.Where(engine => needsAll || engine == "generic").Select(trial.Machine.On)];
            if (isMoved)
            {
                // The model's boundaries pass through the sample, so only another can be robust.
                trial = trial with { Sample = [.. trial.Sample.Select(x => x + 0.1)] };
            }

            foreach ((double[] low, double[] high) in trial.Boxes())
            {
                (double[] Point, int[] Winners)[] points =
                [
                    .. trial
                        .Points(low, high, x => verifiers[0].Scores(x).Min(Math.Abs))
                        .Select(point => (point, Oracle.Winners(trial.Machine, point))),
                ];
                Assert.All(verifiers, verifier => Assert.All(Enum.GetValues<Method>(), method =>
                    {
                        Verdict verdict = verifier.Verify(
                            trial.Sample,
                            Perturbation.Box(low, high),
                            new VerifyOptions { Method = method, Budget = 20 }
                        );
                        Assert.Equal(verifier.Predict(trial.Sample), verdict.Label);
                        proved.UnionWith(verdict.Outcome == Outcome.Robust ? [(verifier.Engine, method)] : []);
                        foreach ((double[] point, int[] winners) in points)
                        {
                            Assert.Subset(
                                verdict.Possible.ToHashSet(),
                                winners.Concat(verifier.Winners(point)).Select(label => verifier.Labels[label]).ToHashSet()
                            );
                        }

                        Assert.True(verdict.Outcome != Outcome.Robust || verdict.Possible.SequenceEqual([verdict.Label]));
                        Assert.Equal(verdict.Outcome == Outcome.Refuted, verdict.Counterexample is not null);
                        if (verdict is { Counterexample: { } found, Stage: not Stage.Draw })
                        {
                            Assert.All(found, (x, j) => Assert.InRange(x, low[j], high[j]));
                            Assert.NotEqual([verdict.LabelIndex], Oracle.Winners(trial.Machine, found));
                            Assert.NotEqual([verdict.LabelIndex], verifier.Winners(found));
                        }
                    }));
            }
        }

        Assert.InRange(proved.Count, required, int.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void A_region_whose_end_rounds_inward_still_counts_its_exact_end(string engine, Method method)
    {
        // 1 + 2^-54 rounds to 1, where the score is zero and the label holds. Just past it, the label does not.
        SvmVerifier verifier = (Machine.Linear(2, [-1, 1]) with { Rule = Machine.Saver }).On(engine);
        Verdict verdict = verifier.Verify([1], Perturbation.LInf(Math.ScaleB(1, -54)), method);
        Assert.Equal(("a", Outcome.Unknown), (verdict.Label, verdict.Outcome));
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_linear_prediction_is_exact_where_the_rounded_sum_has_the_wrong_sign(string engine)
    {
        SvmVerifier verifier = Machine.Linear(2, [1, 1, 1, 1, -0.5]).On(engine);
        Assert.Equal("a", verifier.Predict([1e17, 1, -1e17, 0]));
        Assert.Equal("a", verifier.Predict([1e17, -1e17, 1, 0]));
        Assert.Equal("b", verifier.Predict([1e17, -1, -1e17, 1]));
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_difference_of_weights_that_overflows_does_not_decide_a_duel(string engine)
    {
        SvmVerifier verifier = (Machine.Linear(2, [1e308, -1e10], [-1e308, 1e10]) with { Rule = Models.DecisionRule.OneVsRest }).On(
            engine
        );
        Assert.Equal("b", verifier.Predict([1e-300]));
        Assert.Equal(Outcome.Unknown, verifier.Verify([0], Perturbation.LInf(1e-300)).Outcome);
        Assert.NotEqual(Outcome.Refuted, verifier.Verify([0], Perturbation.LInf(1e-300), Method.Refined).Outcome);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_counterexample_stays_within_the_exact_radius(string engine)
    {
        Random random = new(1);
        SvmVerifier verifier = Machine.Linear(2, [1, -1, 1, -1, 1, -1, 1, -1, 1, 0]).On(engine);
        for (int round = 0; round < 50; round++)
        {
            double[] sample = [.. Enumerable.Range(0, 9).Select(_ => random.NextDouble() - 0.5)];
            double radius = 0.5 + random.NextDouble();
            Assert.All(verifier.Verify(sample, Perturbation.LInf(radius)).Counterexample!, (x, j) =>
                Assert.True(Oracle.Of(x).Subtract(Oracle.Of(sample[j])).Abs().CompareTo(Oracle.Of(radius)) <= 0)
            );
        }
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void A_point_that_only_the_rounded_weights_misclassify_is_no_counterexample(string engine, Method method)
    {
        // The weight 1 + 1e-18 is stored as 1. At x = 1 the exact score is positive, and the stored one is zero.
        Machine machine = new(new Models.Kernel(Models.KernelKind.Linear), 2, [[1], [1]], [[1, 1e-18]], [-1]);
        Assert.Equal([0], Oracle.Winners(machine, [1]));
        Assert.Equal("b", machine.On(engine).Predict([1]));
        Assert.Equal(Outcome.Unknown, machine.On(engine).Verify([2], Perturbation.LInf(1), method).Outcome);
    }

    [Theory]
    [InlineData(1e-17)]
    [InlineData(0.1)]
    public void A_box_holds_the_exact_ends_of_its_ball(double radius)
    {
        // Enough features for the vector loop and its scalar tail.
        Random random = new(2);
        double[] sample = [.. Enumerable.Range(0, 67).Select(_ => 1 + random.NextDouble())];
        Regions.Box box = new(sample.Length);
        box.Enclose(sample, Perturbation.LInf(radius), FeatureMap.Identity);
        Assert.All(
            sample,
            (x, j) =>
                Oracle.AssertHolds(
                    new Interval(0, box.Radius[j]),
                    Oracle.Of(x).Subtract(Oracle.Of(box.Centre[j])).Abs().Add(Oracle.Of(radius))
                )
        );
    }
}
