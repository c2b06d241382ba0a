using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Models;

namespace SaverGen.Tests.Refinement;

public class RefinedTests
{
    private static readonly VerifyOptions Refined = new() { Method = Method.Refined };

    public static TheoryData<string, string> SmallModels =>
        Theories.Cross(["iris-linear", "iris-rbf", "iris-poly", "wine-rbf", "wine-poly"], Machine.Engines);

    public static TheoryData<string> CurvedKernels => [.. Trial.Kernels[1..]];

    // Under the other hazards rounding can hide a score's sign, and then unknown is the right answer.
    public static TheoryData<string, Hazard> KernelsWithClearSigns =>
        Theories.Cross(Trial.Kernels[1..], [Hazard.None, Hazard.Unscaled, Hazard.Scaler]);

    [Theory]
    [MemberData(nameof(SmallModels))]
    public void Models_with_few_features_leave_nothing_unknown(string name, string engine)
    {
        // The features are scaled to [0, 1], so a radius is a share of each one's range.
        Assert.All([0.01, 0.05, 0.1], radius =>
            Assert.DoesNotContain(
                SampleModels.On(name, engine).VerifyAll(SampleModels.Rows(name), Perturbation.LInf(radius), Refined),
                v => v.Outcome == Outcome.Unknown
            )
        );
    }

    [Theory]
    [MemberData(nameof(KernelsWithClearSigns))]
    public void Random_models_in_three_dimensions_are_decided(string kernel, Hazard hazard) =>
        Assert.DoesNotContain(Outcome.Unknown, OutcomesInThreeDimensions(kernel, hazard));

    [Theory]
    [MemberData(nameof(CurvedKernels))]
    public void A_sample_whose_scores_are_within_rounding_of_zero_is_refuted_nearby_and_never_proved(string kernel)
    {
        Outcome[] outcomes = OutcomesInThreeDimensions(kernel, Hazard.NearZero);
        Assert.DoesNotContain(Outcome.Robust, outcomes);
        Assert.Contains(Outcome.Refuted, outcomes);
    }

    [Fact]
    public void Each_stage_of_a_kernel_models_refinement_decides_some_sample_and_is_named()
    {
        Stage[] stages =
        [
            .. from radius in (double[])[0.05, 0.25]
            from verdict in SampleModels
                .On("wine-rbf", "generic")
                .VerifyAll(SampleModels.Rows("wine-rbf"), Perturbation.LInf(radius), Refined)
            select verdict.Stage,
            Ripples.On("generic").Verify([0], Perturbation.LInf(4), Refined).Stage,

            // Boxes this wide have no Taylor bounds to get there first.
            .. from radius in Enumerable.Range(0, 20).Select(step => 1.05 + (step * 0.02))
            select Twins.On("generic").Verify([0], Perturbation.LInf(radius), Refined).Stage,

            // Nor has a sigmoid kernel.
            .. from seed in Enumerable.Range(0, 20)
            let trial = Trial.Create("sigmoid", Hazard.None, seed, features: 4)
            from radius in (double[])[0.1, 0.2, 0.4]
            let verdict = trial.Machine.On("generic").Verify(trial.Sample, Perturbation.LInf(radius), Refined)
            where !verdict.IsDraw
            select verdict.Stage,
        ];
        Assert.Equal(
            [Stage.Hybrid, Stage.FirstOrder, Stage.Attack, Stage.SecondOrder, Stage.Branching, Stage.Taylor],
            stages.Distinct().Order()
        );
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void The_budget_limits_the_work(string engine)
    {
        SvmVerifier verifier = Ripples.On(engine);
        Assert.Equal(Outcome.Unknown, verifier.Verify([0], Perturbation.LInf(4), Refined with { Budget = 0 }).Outcome);
        Assert.Equal(Outcome.Robust, verifier.Verify([0], Perturbation.LInf(4), Refined).Outcome);

        // Rounding hides this model's sign everywhere, so only the budget ends the search.
        Machine hidden = new(
            new Kernel(KernelKind.Rbf, 1),
            2,
            [
                [0, 0, 0],
                [0, 0, 0],
            ],
            [
                [1, -1],
            ],
            [1e-30]
        );
        Assert.Equal(Outcome.Unknown, hidden.On(engine).Verify([0, 0, 0], Perturbation.LInf(1), Refined with { Budget = 50 }).Outcome);
    }

    [Fact]
    public void The_exact_check_is_not_started_without_the_budget_for_it()
    {
        SvmVerifier verifier = (Machine.Linear(2, [.. Enumerable.Repeat(1.0, 1000), 1000]) with { Rule = Machine.Saver }).On(
            "generic"
        );
        Assert.Equal(Outcome.Unknown, verifier.Verify(new double[1000], Perturbation.LInf(1), Refined with { Budget = 1 }).Outcome);
        Assert.Equal(Outcome.Robust, verifier.Verify(new double[1000], Perturbation.LInf(1), Refined).Outcome);
    }

    [Fact]
    public void Cancelling_stops_a_refinement_that_is_under_way()
    {
        // The first box is the whole region, and the later ones are parts that branching has cut from it.
        const int SecondPart = 3;
        using CancellationTokenSource source = new();
        int boxes = 0;
        Engine engine = Ripples.GenericEngine();
        Watcher watcher = new(() =>
        {
            if (++boxes == SecondPart)
            {
                source.Cancel();
            }
        });
        SvmVerifier verifier = new(
            engine with { Taylor = null, CreateHybridSteps = () => [new(watcher, Domain.Hybrid), .. engine.CreateHybridSteps()] }
        );
        Assert.ThrowsAny<OperationCanceledException>(() => verifier.Verify([0], Perturbation.LInf(4), Refined, source.Token));
        Assert.Equal(SecondPart, boxes);

        // More parts were to come, and the same thread's next proof is unharmed.
        Verdict verdict = verifier.Verify([0], Perturbation.LInf(4), Refined);
        Assert.Equal((Outcome.Robust, Stage.Branching), (verdict.Outcome, verdict.Stage));
        Assert.InRange(boxes - SecondPart, SecondPart + 1, int.MaxValue);
    }

    [Fact]
    public void A_verdict_does_not_depend_on_the_samples_before_it()
    {
        double[][] rows = SampleModels.Rows("digits-rbf")[..40];
        SvmVerifier verifier = SampleModels.On("digits-rbf", "generic");
        VerifyOptions options = Refined with { Budget = 30, Threads = 1 };
        Verdict[] forward = verifier.VerifyAll(rows, Perturbation.LInf(0.09), options),
            backward = verifier.VerifyAll([.. rows.Reverse()], Perturbation.LInf(0.09), options);
        Assert.Contains(forward, v => v.Stage is Stage.FirstOrder or Stage.SecondOrder);
        Assert.Contains(forward, v => v.Stage == Stage.Attack);
        Assert.Equal(forward.Select(v => (v.Outcome, v.Stage)), backward.Reverse().Select(v => (v.Outcome, v.Stage)));
        Assert.Equal(forward.Select(v => v.Counterexample), backward.Reverse().Select(v => v.Counterexample));
    }

    [Fact]
    public void A_wide_model_is_refined_without_a_matrix_of_its_width()
    {
        Trial trial = Trial.Create("poly2", Hazard.None, seed: 3, features: 20_000, vectors: 12, density: 0.01);
        SvmVerifier verifier = trial.Machine.On("generic");
        long before = GC.GetAllocatedBytesForCurrentThread();
        CertifiedRadius radius = verifier.CertifyRadius(trial.Sample, Perturbation.LInf(1), Refined with { Budget = 200 });
        Assert.InRange(radius.Safe, 1e-4, radius.Refuted!.Value);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8L * 20_000 * 20_000 / 4);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void The_certified_radius_brackets_the_true_one(string engine)
    {
        // exp(-x^2 - y^2) falls to a half at the corner where both are sqrt(ln 2 / 2).
        SvmVerifier bump = new Machine(
            new Kernel(KernelKind.Rbf, 1),
            2,
            [
                [0, 0],
            ],
            [
                [1],
            ],
            [-0.5]
        ).On(engine);
        double truth = Math.Sqrt(Math.Log(2) / 2);
        CertifiedRadius radius = bump.CertifyRadius([0, 0], Perturbation.LInf(10));
        Assert.InRange(radius.Safe, 0.998 * truth, truth);
        Assert.InRange(radius.Refuted!.Value, truth, 1.002 * truth);
        Assert.All(radius.Counterexample!, x => Assert.InRange(Math.Abs(x), 0, radius.Refuted.Value));
        Assert.Equal(("a", "b"), (radius.Label, bump.Predict(radius.Counterexample)));

        Assert.Equal(Math.Sqrt(Math.Log(2)) / 2, bump.CertifyRadius([0, 0], Perturbation.LInf([2, 0])).Safe, 1e-3);
        CertifiedRadius clipped = bump.CertifyRadius([0, 0], Perturbation.LInf(10).Clip(0, 0.5));
        Assert.Equal((10, null), (clipped.Safe, clipped.Refuted));
        Assert.Equal("a: safe to 10", clipped.ToString());
        CertifiedRadius byIntervals = bump.CertifyRadius([0, 0], Perturbation.LInf(1), new VerifyOptions { Method = Method.Interval });
        Assert.InRange(byIntervals.Safe, 0.95 * truth, truth);
        Assert.Throws<ArgumentException>(() => bump.CertifyRadius([0, 0], Perturbation.Box([0, 0], [1, 1])));
    }

    private static Outcome[] OutcomesInThreeDimensions(string kernel, Hazard hazard) =>
        [
            .. from seed in Enumerable.Range(0, 10)
            let trial = Trial.Create(kernel, hazard, seed, features: 3)
            select trial.Machine.On("generic").Verify(trial.Sample, Perturbation.LInf(0.4), Refined with { Budget = 200 }).Outcome,
        ];

    // A bump less a smaller one beside it. Once their shared factor is removed, what is left is nearly a line.
    private static Machine Twins => new(new Kernel(KernelKind.Rbf, 1), 2, [[0], [0.01]], [[1, -0.9]], [0]);

    // Bumps of alternating sign, which stay just above zero: no single bound over all of them shows it.
    private static Machine Ripples =>
        new(
            new Kernel(KernelKind.Rbf, 2),
            2,
            [
                [-3],
                [-2],
                [-1],
                [0],
                [1],
                [2],
                [3],
            ],
            [
                [1, -1, 1, -1, 1, -1, 1],
            ],
            [0.8]
        );

    /// <summary>A bounder that reports each region that it is given, and leaves its goals to the next.</summary>
    private sealed class Watcher(Action onRegion) : Bounder
    {
        protected override void Start(BoundRequest request) => onRegion();

        protected override Interval Compute(Goal goal, Domain domain, BoundRequest request) => Interval.Everything;
    }
}
