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

    [Fact]
    public void The_rule_needs_version_2_of_the_format()
    {
        string text = Cycle.ToText();
        Assert.StartsWith("savergen-model 2\n", text, StringComparison.Ordinal);
        Assert.Contains("\ntied-votes confidence\n", text, StringComparison.Ordinal);

        using Scratch scratch = new();
        string path = scratch.Write("old.svm", text.Replace("savergen-model 2", "savergen-model 1", StringComparison.Ordinal));
        Assert.Contains("confidence", Assert.Throws<SvmFormatException>(() => SvmVerifier.Load(path)).Message, StringComparison.Ordinal);
    }
}
