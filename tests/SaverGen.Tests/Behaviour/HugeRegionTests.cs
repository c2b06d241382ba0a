using SaverGen.Models;

namespace SaverGen.Tests.Behaviour;

public class HugeRegionTests
{
    // In each model "a" wins from the sample down to x = 0. Far away the RBF kernels vanish, and "a" wins the tie.
    private static readonly Dictionary<string, Machine> Models = new()
    {
        ["linear"] = Machine.Linear(2, [1, 0]),
        ["linear, rounded"] = new(new Kernel(KernelKind.Linear), 2, [[0.3], [0.7]], [[0.1, 0.1]], [0]),
        ["linear, scaled"] = Machine.Linear(2, [1, 0]) with { Scaler = new Scaler([0], [1e3], [1], [0]) },
        ["rbf"] = new(new Kernel(KernelKind.Rbf, 1), 2, [[1], [-1]], [[1, -1]], [0]) { Rule = new(Scheme.OneVsOne, true, false) },
        ["polynomial"] = new(new Kernel(KernelKind.Polynomial, 1, 1, 3), 2, [[1], [-1]], [[1, -1]], [0]),
        ["sigmoid"] = new(new Kernel(KernelKind.Sigmoid, 1, 0), 2, [[1], [-1]], [[1, -1]], [0]),
    };

    public static TheoryData<string, double> Cases => Theories.Cross([.. Models.Keys], [3, 30, 1e6, 1e20, 1e200, double.MaxValue]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_easy_counterexample_is_found(string model, double radius)
    {
        SvmVerifier verifier = Models[model].On("generic");
        Method method = model.StartsWith("linear", StringComparison.Ordinal) ? Method.Hybrid : Method.Refined;
        foreach (
            Perturbation region in new[] { Perturbation.LInf(radius), Perturbation.LInf([radius]), Perturbation.Box([-radius], [1]) }
        )
        {
            Verdict verdict = verifier.Verify([0.5], region, method);
            Assert.Equal(Outcome.Refuted, verdict.Outcome);
            Assert.Equal([1], Oracle.Winners(Models[model], verdict.Counterexample!));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_radius_is_found(string model, double largest)
    {
        CertifiedRadius radius = Models[model].On("generic").CertifyRadius([0.1236], Perturbation.LInf(largest));
        Assert.InRange(radius.Safe, 0.1234, 0.1236);
        Assert.InRange(radius.Refuted!.Value, 0.1236, 0.1238);
    }

    [Fact]
    public void A_method_that_finds_no_counterexample_still_finds_a_safe_radius() =>
        Assert.InRange(
            Models["rbf"]
                .On("generic")
                .CertifyRadius([0.5], Perturbation.LInf(1e300), new VerifyOptions { Method = Method.Hybrid })
                .Safe,
            0.3,
            0.5
        );

    [Fact]
    public void A_radius_far_below_the_largest_is_found() =>
        Assert.InRange(Models["linear"].On("generic").CertifyRadius([1e-40], Perturbation.LInf(1)).Safe, 0.99e-40, 1e-40);
}
