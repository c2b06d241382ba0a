using SaverGen.Models;

namespace SaverGen.Tests.Behaviour;

public class VotingTests
{
    // a beats b, b beats c, and c beats a while x is negative.
    private static readonly Machine Cycle = Machine.Linear(3, [0, 1], [1, 0], [0, 1]);

    [Fact]
    public void The_default_verdict_is_unknown()
    {
        Verdict verdict = default;
        Assert.Equal((Outcome.Unknown, Stage.None, ""), (verdict.Outcome, verdict.Stage, verdict.Label));
        Assert.Empty(verdict.Possible);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_zero_score_follows_the_format(string engine)
    {
        Machine line = Machine.Linear(2, [1, -1]),
            square =
                new(
                    new Kernel(KernelKind.Polynomial, 1, 0, 2),
                    2,
                    [
                        [1],
                    ],
                    [
                        [1],
                    ],
                    [-1]
                );
        Assert.All([line, square], machine =>
        {
            Assert.Equal("b", machine.On(engine).Predict([1]));
            Assert.Equal("a", (machine with { Rule = Machine.Saver }).On(engine).Predict([1]));
        });
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void A_tied_vote_goes_to_the_first_label_and_can_be_robust(string engine, Method method)
    {
        Verdict verdict = Cycle.On(engine).Verify([-1], Perturbation.LInf(5), method);
        Assert.Equal((Outcome.Robust, "a", false), (verdict.Outcome, verdict.Label, verdict.IsDraw));
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void Where_ties_are_draws_a_draw_refutes(string engine, Method method)
    {
        SvmVerifier verifier = (Cycle with { Rule = Machine.Saver }).On(engine);
        Verdict draw = verifier.Verify([-1], default, method),
            nearDraw = verifier.Verify([1], Perturbation.LInf(2), method);
        Assert.Equal((Outcome.Refuted, Stage.Draw, "a", true), (draw.Outcome, draw.Stage, draw.Label, draw.IsDraw));
        Assert.Equal([-1], draw.Counterexample!);
        Assert.Equal(["a", "b", "c"], draw.Possible);
        Assert.Equal((Outcome.Refuted, false), (nearDraw.Outcome, nearDraw.IsDraw));
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void One_vs_rest_bounds_differences_of_scores(string engine, Method method)
    {
        // The scores' own ranges overlap, but the first is always one ahead of the second.
        SvmVerifier verifier = (Machine.Linear(3, [1, 1], [1, 0], [-1, -9]) with { Rule = DecisionRule.OneVsRest }).On(engine);
        Assert.Equal([1, 0, -9], verifier.Scores([0]));
        Assert.Equal(Outcome.Robust, verifier.Verify([0], Perturbation.LInf(4), method).Outcome);
        Assert.Equal(["a", "c"], verifier.Verify([0], Perturbation.LInf(6), method).Possible);
        Assert.Equal("a", verifier.Predict([-5]));
        Assert.Equal(-3, verifier.ScoreBounds([0], Perturbation.LInf(4), method)[0].Lower, 1e-9);
    }

    [Theory]
    [InlineData("tables")]
    [InlineData("generic")]
    public void Bounding_pairs_on_demand_leaves_the_same_labels_as_bounding_all(string engine)
    {
        SvmVerifier verifier = SampleModels.On("digits-rbf", engine);
        Perturbation region = Perturbation.LInf(0.06).Clip(0, 1);
        HashSet<int> sizes = [];
        foreach (double[] sample in SampleModels.Rows("digits-rbf").Take(100))
        {
            Queue<Interval> bounds = new(verifier.ScoreBounds(sample, region));
            int[] least = new int[10],
                most = new int[10];
            foreach ((int i, int j) in Enumerable.Range(0, 10).SelectMany(i => Enumerable.Range(i + 1, 9 - i).Select(j => (i, j))))
            {
                Interval bound = bounds.Dequeue();
                (least[i], least[j]) = (least[i] + (bound.Lower > 0 ? 1 : 0), least[j] + (bound.Upper < 0 ? 1 : 0));
                (most[i], most[j]) = (most[i] + (bound.Upper < 0 ? 0 : 1), most[j] + (bound.Lower > 0 ? 0 : 1));
            }

            string[] expected =
            [
                .. verifier.Labels.Where(
                    (_, label) => least.Select((votes, other) => votes + (other < label ? 1 : 0)).Max() <= most[label]
                ),
            ];
            Assert.Equal(expected, verifier.Verify(sample, region).Possible);
            sizes.Add(expected.Length);
        }

        Assert.InRange(sizes.Count, 3, 10);
    }
}
