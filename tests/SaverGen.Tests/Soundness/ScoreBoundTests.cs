using PeterO.Numbers;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;
using SaverGen.Votes;

namespace SaverGen.Tests.Soundness;

public class ScoreBoundTests
{
    private static readonly Method[] Methods = [Method.Interval, Method.Raf, Method.Hybrid];

    [Theory]
    [MemberData(nameof(Theories.KernelsAndHazards), MemberType = typeof(Theories))]
    public void Bounds_hold_the_exact_and_the_computed_scores(string kernel, Hazard hazard)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            Trial trial = Trial.Create(kernel, hazard, seed);
            SvmVerifier[] verifiers = [.. Machine.Engines.Where(engine => seed == 0 || engine == "generic").Select(trial.Machine.On)];
            foreach ((double[] low, double[] high) in trial.Boxes())
            {
                foreach (double[] point in trial.Points(low, high, x => verifiers[0].Scores(x)[0], x => -verifiers[0].Scores(x)[^1]))
                {
                    EFloat[] exact = Oracle.Scores(trial.Machine, point);
                    Assert.All(verifiers, verifier => Assert.All(Methods, method =>
                        {
                            Interval[] bounds = verifier.ScoreBounds(trial.Sample, Perturbation.Box(low, high), method);
                            double[] computed = verifier.Scores(point);
                            for (int score = 0; score < bounds.Length; score++)
                            {
                                // The whole line would hold anything.
                                Assert.True(double.IsFinite(bounds[score].Upper - bounds[score].Lower), $"seed {seed}, {method}");
                                Oracle.AssertHolds(bounds[score], exact[score], $"seed {seed}, {verifier.Engine}, {method}, exact");
                                Oracle.AssertHolds(
                                    bounds[score],
                                    Oracle.Of(computed[score]),
                                    $"seed {seed}, {verifier.Engine}, {method}, computed"
                                );
                            }
                        }));
                }
            }
        }
    }

    [Theory]
    [InlineData("rbf", 0.2, Hazard.None)]
    [InlineData("rbf", 1.0, Hazard.Cancelling)]
    [InlineData("poly3", 0.2, Hazard.NearZero)]
    [InlineData("poly9", 1.0, Hazard.None)]
    [InlineData("sigmoid", 0.3, Hazard.NearZero)]
    public void The_single_precision_pass_has_bounds_of_its_own(string kernel, double density, Hazard hazard)
    {
        Trial trial = Trial.Create(kernel, hazard, seed: 1, features: 170, vectors: 200, density);
        Engine engine = trial.Machine.GenericEngine();
        Assert.NotNull(engine.Rows!.Value.Quick);
        EFloat[] exact = Oracle.Scores(trial.Machine, trial.Sample);
        Box box = new(trial.Sample.Length);
        foreach (double radius in (double[])[0, 1e-9, 1e-4])
        {
            box.Enclose(trial.Sample, Perturbation.LInf(radius), FeatureMap.Identity);
            Assert.All(Methods, method =>
            {
                BounderList bounds = engine.BoundsOver(box, method, signsOnly: true);
                Assert.All(exact, (score, k) => Oracle.AssertHolds(bounds.Bound(Goal.OfScore(k, k)), score, $"{method} at {radius}"));
            });
        }

        // Predict may skip the double-precision scores, but must never disagree with them.
        double[] scores = new double[exact.Length];
        new Voter(engine).Scores(trial.Sample, scores);
        int expected =
            trial.Machine.Rule.Scheme == Scheme.OneVsRest
                ? Array.IndexOf(scores, scores.Max())
                : Oracle.Winners(trial.Machine, pair => Math.Sign(scores[pair]))[0];
        Assert.Equal(expected, new Voter(engine).Classify(trial.Sample).Label);
    }

    [Theory]
    [InlineData("rbf", Hazard.None, 4000, 10, 0.002, true, true)]
    [InlineData("rbf", Hazard.Unscaled, 40, 900, 1, false, false)]
    [InlineData("poly3", Hazard.Underflow, 400, 90, 1, true, false)]
    public void Each_table_layout_is_sound(
        string kernel,
        Hazard hazard,
        int features,
        int vectors,
        double density,
        bool sparse,
        bool scalar
    )
    {
        Trial trial = Trial.Create(kernel, hazard, seed: 2, features, vectors, density);
        if (sparse)
        {
            // Whole chunks of zeros are what a sparse table leaves out.
            Array.ForEach(trial.Machine.Vectors, vector => vector.AsSpan(features / 2).Clear());
        }

        Type[] layout = trial.Machine.GenericEngine().Rows!.Value.Exact.CreatePass().GetType().GenericTypeArguments;
        Assert.Equal((sparse, scalar), (layout.Contains(typeof(SparseRows)), layout.Contains(typeof(OneLane))));
        EFloat[] exact = Oracle.Scores(trial.Machine, trial.Sample);
        Assert.All(["tables", "generic"], engine =>
            Assert.All(Methods, method =>
                Assert.All(trial.Machine.On(engine).ScoreBounds(trial.Sample, default, method), (bound, k) =>
                {
                    Oracle.AssertHolds(bound, exact[k], engine);
                    Assert.InRange(bound.Upper - bound.Lower, 0, 1e-6);
                })
            )
        );
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void Rounding_terms_are_small_on_a_well_scaled_model(string engine)
    {
        foreach (string name in (string[])["iris-linear", "iris-rbf", "iris-poly"])
        {
            Interval[] bounds = SampleModels.On(name, engine).ScoreBounds(SampleModels.Rows(name)[0], default);
            Assert.All(bounds, bound => Assert.InRange(bound.Upper - bound.Lower, double.Epsilon, 1e-9));
        }
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void Underflow_is_counted(string engine)
    {
        // Each computed kernel is zero, and each exact score is positive.
        Machine[] machines =
        [
            new(
                new Kernel(KernelKind.Rbf, 1),
                2,
                [
                    [27],
                ],
                [
                    [1e300],
                ],
                [-1e-20]
            ),
            new(
                new Kernel(KernelKind.Polynomial, 1, 0, 2),
                2,
                [
                    [1e-5],
                ],
                [
                    [1e300],
                ],
                [-1e-120]
            ),
            Machine.Linear(2, [1e-200, 0]),
        ];
        Assert.All(machines, machine =>
            Assert.All(Methods, method =>
                Oracle.AssertHolds(machine.On(engine).ScoreBounds([1e-200], default, method)[0], Oracle.Scores(machine, [1e-200])[0])
            )
        );
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void Overflow_is_never_robust(string engine, Method method)
    {
        Machine[] machines =
        [
            new(
                new Kernel(KernelKind.Polynomial, 1, 0, 9),
                2,
                [
                    [1e30],
                    [1e30],
                ],
                [
                    [1, -1],
                ],
                [1]
            ),
            new(
                new Kernel(KernelKind.Rbf, 1e-300),
                2,
                [
                    [0],
                    [1],
                ],
                [
                    [1e308, 1e308],
                ],
                [-1e308]
            ),
            new(
                new Kernel(KernelKind.Sigmoid, 1, 0),
                2,
                [
                    [1e300],
                ],
                [
                    [1],
                ],
                [5]
            ),
        ];
        Assert.All(machines, machine =>
            Assert.NotEqual(Outcome.Robust, machine.On(engine).Verify([1e10], Perturbation.LInf(1), method).Outcome)
        );

        // Near zero Predict's sum overflows, although each term is small once the shared factor is removed.
        Machine huge = new(
            new Kernel(KernelKind.Rbf, 1),
            2,
            [
                [0],
                [0],
                [0],
                [0],
                [0],
            ],
            [
                [1.7e308, -1e308, 1.7e308, -1e308, 1],
            ],
            [0]
        );
        Assert.NotEqual(Outcome.Robust, huge.On(engine).Verify([10], Perturbation.LInf(10), method).Outcome);
        Assert.NotEqual(
            Outcome.Robust,
            Machine.Linear(2, [1e-320, 1]).On(engine).Verify([1e308], Perturbation.LInf(1e308), method).Outcome
        );
    }
}
