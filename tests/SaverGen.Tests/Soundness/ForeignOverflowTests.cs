using SaverGen.Models;

namespace SaverGen.Tests.Soundness;

/// <summary>Unrolled code multiplies other scores' kernels by zero, so one that overflows makes a score NaN.</summary>
public class ForeignOverflowTests
{
    // Label a wins both its duels by far more than any rounding term. The second kernel is in the last score alone.
    private static readonly Machine Ninth =
        new(new(KernelKind.Polynomial, 1, 1, 9), 3, [[0], [1]], [[1, 0], [1, 0], [0, 1]], [1e260, 1e250, 0]) { ColumnNames = ["x"] };

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_shared_bound_is_true_of_Predict_where_another_scores_kernel_overflows(string engine)
    {
        SvmVerifier verifier = (Ninth with { Encoders = [new([], [[0], [1], [2], [3], [1e40]])] }).On(engine);
        AssertTrueOfPredict(verifier, default(Perturbation).Free(verifier.Columns, "x"), [4]);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_zonotopes_bound_is_true_of_Predict_where_another_scores_kernel_overflows(string engine)
    {
        Machine machine = Ninth with { Encoders = [Encoder.Number([0, 1, 1, 0])], Projection = [[2, 0]] };
        AssertTrueOfPredict(machine.On(engine), Perturbation.LInf(1e40), [1e40]);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_lone_scores_bound_is_true_of_Predict_where_another_scores_kernel_overflows(string engine) =>
        AssertTrueOfPredict((Ninth with { Rule = DecisionRule.OneVsRest }).On(engine), Perturbation.LInf(1e40), [1e40]);

    private static void AssertTrueOfPredict(SvmVerifier verifier, Perturbation region, double[] far) =>
        Assert.All(Enum.GetValues<Method>(), method =>
        {
            Verdict verdict = verifier.Verify([0], region, new VerifyOptions { Method = method, Budget = 1 });
            Assert.Contains(verifier.Predict(far), verdict.Possible);
            foreach ((double score, Interval bound) in verifier.Scores(far).Zip(verifier.ScoreBounds([0], region, method)))
            {
                Assert.True(bound.Contains(score) || bound == Interval.Everything, $"{bound} misses {score}");
            }
        });
}
