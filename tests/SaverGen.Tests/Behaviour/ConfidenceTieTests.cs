using PeterO.Numbers;
using SaverGen.Models;

namespace SaverGen.Tests.Behaviour;

public class ConfidenceTieTests
{
    // a beats b by 1, b beats c by 1.5, and a's margin over c is x. While x is negative the vote is tied, and the confidences
    // are 1 + x, 0.5 and -1.5 - x. So a wins from -0.5 up, b from there down to -2, and c below.
    private static readonly Machine Cycle = Machine.Linear(3, [0, 1], [1, 0], [0, 1.5]) with
    {
        Rule = Machine.Saver with { ConfidenceBreaksDraws = true },
    };

    // The same scores, from a kernel.
    private static readonly Machine KernelCycle = Cycle with { Kernel = new(KernelKind.Polynomial, 1, 0, 1) };

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void The_most_confident_of_the_tied_labels_wins(string engine) =>
        Assert.All([Cycle, KernelCycle], machine =>
        {
            SvmVerifier verifier = machine.On(engine);
            double[][] points = [[1], [-0.25], [-0.5], [-1], [-2], [-3]];
            Assert.Equal(["a", "a", "a", "b", "b", "c"], points.Select(point => verifier.Predict(point)));
            Assert.Equal(["a", "a", "a", "b", "b", "c"], verifier.PredictAll(points));
            Assert.Equal(machine.On("generic").Model.Hash, verifier.Model.Hash);
            Assert.NotEqual((machine with { Rule = Machine.Saver }).On("generic").Model.Hash, verifier.Model.Hash);
        });

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void A_tie_refutes_only_where_another_label_wins_it(string engine, Method method) =>
        Assert.All([Cycle, KernelCycle], machine =>
        {
            SvmVerifier verifier = machine.On(engine);
            Assert.Equal(Outcome.Robust, verifier.Verify([1], Perturbation.LInf(0.5), method).Outcome);
            Assert.NotEqual(Outcome.Refuted, verifier.Verify([1], Perturbation.LInf(1.4), method).Outcome);

            Verdict tied = verifier.Verify([-1], Perturbation.LInf(0.25), method);
            Assert.Equal(("b", false, null), (tied.Label, tied.IsDraw, tied.Counterexample));

            foreach (double centre in new[] { 1, -1 })
            {
                Verdict lost = verifier.Verify([centre], Perturbation.LInf(2), method);
                Assert.NotEqual(Outcome.Robust, lost.Outcome);
                Assert.True(lost.Counterexample is null || verifier.Predict(lost.Counterexample) != lost.Label);
            }
        });

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_tie_that_another_label_wins_is_found(string engine) =>
        Assert.InRange(Assert.Single(Cycle.On(engine).Verify([1], Perturbation.LInf(2), Method.Refined).Counterexample!), -1, -0.5);

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_tie_that_only_rounding_gives_to_a_rival_refutes_nothing(string engine) =>
        // The vote is tied, and b's confidence is 1e-20 x, which is lost at 1.
        AssertOnlyRoundingFavoursA(Machine.Linear(3, [-1e-20, 1], [0, -1], [0, 1]) with { Rule = Cycle.Rule }, engine, 1e19, 1);

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_vote_that_only_rounding_gives_to_a_more_confident_rival_refutes_nothing(string engine)
    {
        // b beats a by 1e-200 x, which underflows to a zero that goes to a.
        Machine machine = KernelCycle with { Vectors = [[-1e-200], [0], [0]], Biases = [0, 100, 1] };
        AssertOnlyRoundingFavoursA(machine, engine, 1, 1e-200);
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("rbf")]
    [InlineData("poly3")]
    public void Free_columns_refute_only_where_the_whole_rule_gives_another_label(string kernel)
    {
        int ties = 0;
        for (int seed = 0; seed < 30; seed++)
        {
            ChoiceTrial trial = ChoiceTrial.Create(kernel, Hazard.None, ChoiceLayout.Categories, seed);
            Machine machine = trial.Machine with { Rule = Cycle.Rule };
            if (trial.Machine.Rule.Scheme == Scheme.OneVsOne)
            {
                SvmVerifier verifier = machine.On("generic");
                Verdict verdict = verifier.Verify(trial.Sample, trial.Region(verifier, 0), Method.Refined);
                bool hasTie = trial.Rows.Any(row => Oracle.Winners(machine, row).Length > 1),
                    changes = trial.Rows.Any(row => ExactLabel(machine, row) != verdict.LabelIndex);
                Assert.Equal(changes ? Outcome.Refuted : hasTie ? Outcome.Unknown : Outcome.Robust, verdict.Outcome);
                Assert.True(verdict.Counterexample is null || ExactLabel(machine, verdict.Counterexample) != verdict.LabelIndex);
                ties += hasTie ? 1 : 0;
            }
        }

        Assert.NotEqual(0, ties);
    }

    [Fact]
    public void A_block_breaks_ties_as_a_lone_sample_does()
    {
        // Enough support vectors for blocks. The biases make a cycle, in which the kernels decide who is most confident.
        Random random = new(1);
        double[][] vectors = Draw(700, 200, 1),
            samples = Draw(24, 200, 1);
        Machine machine = new(new(KernelKind.Rbf, 0.05), 3, vectors, Draw(3, vectors.Length, 0.1), [100, -100, 100]);
        SvmVerifier verifier = (machine with { Rule = Cycle.Rule }).On("generic");
        int[] labels = [.. samples.Select(sample => MostConfident([0, 1, 2], 3, [.. verifier.Scores(sample).Select(Oracle.Of)]))];
        Assert.NotEqual([0], labels.Distinct());

        Vote?[] votes = new Vote?[samples.Length];
        Verdict?[] verdicts = new Verdict?[samples.Length];
        verifier.Blocks.Classify(place => samples[place], votes, default);
        verifier.Blocks.Verify(place => samples[place], _ => Perturbation.LInf(1e-6), new(), verdicts, default);
        Assert.Equal(labels.Select(label => (Vote?)new Vote(label)), votes);
        Assert.Equal(labels, verdicts.Select(verdict => verdict!.Value.LabelIndex));
        Assert.All(verdicts, verdict => Assert.Equal(Outcome.Unknown, verdict!.Value.Outcome));

        double[][] Draw(int rows, int length, double size) =>
            [.. Enumerable.Range(0, rows * length).Select(_ => size * (random.NextDouble() - 0.5)).Chunk(length)];
    }

    [Fact]
    public void The_rule_needs_version_2_of_the_format()
    {
        string text = Cycle.ToText();
        Assert.StartsWith("savergen-model 2\n", text, StringComparison.Ordinal);
        Assert.Contains("\ntied-votes confidence\n", text, StringComparison.Ordinal);

        using Scratch scratch = new();
        string path = scratch.Write("old.svm", text.Replace("savergen-model 2", "savergen-model 1", StringComparison.Ordinal));
        Assert.Contains(
            "confidence",
            Assert.Throws<SvmFormatException>(() => SvmVerifier.Load(path)).Message,
            StringComparison.Ordinal
        );
    }

    private static void AssertOnlyRoundingFavoursA(Machine machine, string engine, double sample, double rounded)
    {
        SvmVerifier verifier = machine.On(engine);
        Assert.Equal(("a", 1), (verifier.Predict([rounded]), ExactLabel(machine, [rounded])));
        Verdict verdict = verifier.Verify([sample], Perturbation.Box([rounded], [rounded]));
        Assert.Equal(("b", Outcome.Unknown), (verdict.Label, verdict.Outcome));
    }

    private static int ExactLabel(Machine machine, double[] row) =>
        MostConfident(Oracle.Winners(machine, row), machine.Labels, Oracle.Scores(machine, row));

    private static int MostConfident(int[] tied, int labels, EFloat[] scores)
    {
        EFloat[] sums = [.. Enumerable.Repeat(EFloat.Zero, labels)];
        for (int first = 0, pair = 0; first < labels; first++)
        {
            for (int second = first + 1; second < labels; second++, pair++)
            {
                (sums[first], sums[second]) = (sums[first].Add(scores[pair]), sums[second].Subtract(scores[pair]));
            }
        }

        return tied.MaxBy(label => sums[label]);
    }
}
