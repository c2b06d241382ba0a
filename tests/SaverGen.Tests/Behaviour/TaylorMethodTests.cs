using System.Globalization;
using SaverGen.Models;

namespace SaverGen.Tests.Behaviour;

public class TaylorMethodTests
{
    public static TheoryData<string, string> KernelsAndEngines => Theories.Cross(["rbf", "poly3"], Machine.Engines);

    public static TheoryData<string> TableModels =>
        ["letter-rbf-c10", "magic-poly3", "magic-rbf", "magic-rbf-c100", "phoneme-rbf", "spam-rbf-c10", "winequality-rbf-c10"];

    [Theory]
    [MemberData(nameof(KernelsAndEngines))]
    public void A_call_that_names_no_method_proves_terms_that_cancel(string kernel, string engine)
    {
        SvmVerifier verifier = Cancelling(kernel).On(engine);
        Perturbation region = Perturbation.LInf(0.1);
        Assert.Equal(Outcome.Unknown, verifier.Verify([0.1, 0.2], region, Method.Hybrid).Outcome);
        Assert.All(
            [
                verifier.Verify([0.1, 0.2], region),
                verifier.Verify([0.1, 0.2], region, new VerifyOptions()),
                verifier.VerifyAll(
                    [
                        [0.1, 0.2],
                    ],
                    region
                )[0],
            ],
            verdict => Assert.Equal((Outcome.Robust, Stage.Taylor), (verdict.Outcome, verdict.Stage))
        );
        Assert.InRange(verifier.ScoreBounds([0.1, 0.2], region)[0].Lower, double.Epsilon, verifier.Scores([0.1, 0.2])[0]);
    }

    [Theory]
    [MemberData(nameof(KernelsAndEngines))]
    public void A_proof_allocates_nothing_whatever_order_it_needs(string kernel, string engine)
    {
        SvmVerifier verifier = Cancelling(kernel).On(engine);
        double[] sample = [0.1, 0.2];
        Assert.Equal(Stage.Taylor, verifier.Verify(sample, Perturbation.LInf(0.05)).Stage);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Stage stage = verifier.Verify(sample, Perturbation.LInf(0.4)).Stage;
        Assert.Equal((0, Stage.Taylor), (GC.GetAllocatedBytesForCurrentThread() - before, stage));
    }

    [Fact]
    public void The_build_computes_the_norms_and_a_wide_model_has_none()
    {
        Assert.Equal(ScoreNorms.Of(Cancelling("rbf").On("generic").Model, default), Cancelling("rbf").On("tables").Model.Dual!.Norms);
        Assert.Null(Trial.Create("rbf", Hazard.None, seed: 0, features: 200).Machine.On("tables").Model.Dual!.Norms);
    }

    [Theory]
    [InlineData("iris-rbf")]
    [InlineData("iris-poly")]
    [InlineData("wine-rbf")]
    [InlineData("wine-poly")]
    [InlineData("digits-rbf")]
    public void It_rules_out_every_label_that_hybrid_does(string name) =>
        Assert.All([0.01, 0.06, 0.3], radius =>
            Assert.All(SampleModels.Rows(name).Take(60), row =>
            {
                SvmVerifier verifier = SampleModels.On(name, "generic");
                Assert.Empty(
                    verifier
                        .Verify(row, Perturbation.LInf(radius))
                        .Possible.Except(verifier.Verify(row, Perturbation.LInf(radius), Method.Hybrid).Possible)
                );
            }));

    [SkippableTheory]
    [MemberData(nameof(TableModels))]
    [Trait("Size", "Large")]
    public void Ordinary_tabular_models_are_decided(string name)
    {
        SvmVerifier verifier = SvmVerifier.Load(Repository.Reference($"tables/{name}.svm.zip"));
        double[][] rows =
        [
            .. File.ReadLines(Repository.Reference($"tables/{name.Split('-')[0]}.csv"))
                .Take(100)
                .Select(line => line.Split(',').Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
        ];
        foreach (string radius in (string[])["0.05", "0.2"])
        {
            string[][] table =
            [
                .. File.ReadLines(Repository.Reference($"tables/expected/{name}_{radius}.tsv")).Select(line => line.Split('\t')),
            ];
            Perturbation region = Perturbation.LInf(double.Parse(radius, CultureInfo.InvariantCulture));
            Verdict[] taylor = verifier.VerifyAll(rows, region),
                refined = verifier.VerifyAll(rows, region, new VerifyOptions { Method = Method.Refined });
            Assert.All(rows, (_, row) =>
            {
                string Cell(string column) => table[row + 1][Array.IndexOf(table[0], column)];
                Assert.Equal(Cell("predicted"), refined[row].Label);
                Assert.NotEqual(Outcome.Unknown, refined[row].Outcome);
                Assert.Contains(
                    Cell("released_refined"),
                    (string[])["unknown", refined[row].Outcome == Outcome.Robust ? "robust" : "refuted"]
                );
                Assert.True(
                    taylor[row].Outcome == Outcome.Robust
                        || (Cell("released_hybrid") != "robust" && Cell("taylor_order") is not ("1" or "2" or "3"))
                );
            });
        }
    }

    // Pairs of neighbours with huge opposite weights, as a large C gives. The score stays near its bias.
    private static Machine Cancelling(string kernel)
    {
        Random random = new(1);
        double[][] centres = [.. Enumerable.Range(0, 6).Select(_ => new[] { random.NextDouble(), random.NextDouble() })];
        return new(
            kernel == "rbf" ? new(KernelKind.Rbf, 1) : new(KernelKind.Polynomial, 0.5, 1, 3),
            2,
            [.. centres.SelectMany(centre => new[] { centre, [centre[0] + 1e-5, centre[1]] })],
            [[.. centres.SelectMany(_ => new[] { 1e4, -1e4 })]],
            [2]
        );
    }
}
