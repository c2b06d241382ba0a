using SaverGen.Models;

namespace SaverGen.Tests.Behaviour;

public class RegionTests
{
    // "a" where x - 2y + 1 is positive.
    private static readonly Machine Line = Machine.Linear(2, [1, -2, 1]);

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void A_linear_binary_model_is_proved_or_given_its_strongest_counterexample(string engine, Method method)
    {
        SvmVerifier verifier = Line.On(engine);
        Assert.Equal(engine, verifier.Engine);
        Verdict robust = verifier.Verify([2, 0], Perturbation.LInf(0.99), method),
            refuted = verifier.Verify([2, 0], Perturbation.LInf(1.5), method);
        Assert.Equal((Outcome.Robust, "a", 0), (robust.Outcome, robust.Label, robust.LabelIndex));
        Assert.Equal(["a"], robust.Possible);
        Assert.Equal((Outcome.Refuted, Stage.Attack), (refuted.Outcome, refuted.Stage));
        Assert.Equal([0.5, 1.5], refuted.Counterexample!);
        Assert.Equal(["a", "b"], refuted.Possible);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void Nothing_is_clipped_unless_asked(string engine)
    {
        Assert.Equal(Outcome.Refuted, Line.On(engine).Verify([0, 0], Perturbation.LInf(0.4)).Outcome);
        Assert.Equal(Outcome.Robust, Line.On(engine).Verify([0, 0], Perturbation.LInf(0.4).Clip(0, 1)).Outcome);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void Each_feature_has_its_own_radius(string engine)
    {
        Assert.Equal(Outcome.Robust, Line.On(engine).Verify([2, 0], Perturbation.LInf([2.9, 0])).Outcome);
        Assert.Equal([2, 2.9], Line.On(engine).Verify([2, 0], Perturbation.LInf([0, 2.9])).Counterexample!);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_frame_is_the_outer_rows_and_columns_on_all_four_sides(string engine)
    {
        SvmVerifier verifier = Machine.Linear(2, [.. Enumerable.Repeat(-1.0, 20), 10]).On(engine);
        double[] grey = [.. Enumerable.Repeat(0.25, 20)];
        Assert.Equal(
            [1, 1, 1, 1, 1, 1, 0.25, 0.25, 0.25, 1, 1, 0.25, 0.25, 0.25, 1, 1, 1, 1, 1, 1],
            verifier.Verify(grey, Perturbation.Frame(1, height: 4, width: 5)).Counterexample!
        );
        Assert.Equal(Outcome.Robust, verifier.Verify(grey, Perturbation.Frame(1, 4, 5).Clip(0, 0.5)).Outcome);
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void A_box_need_not_hold_its_sample(string engine, Method method)
    {
        SvmVerifier bump = new Machine(
            new Kernel(KernelKind.Rbf, 1),
            2,
            [
                [0],
            ],
            [
                [1],
            ],
            [-0.5]
        ).On(engine);
        Assert.Equal(Outcome.Robust, bump.Verify([0], Perturbation.Box([0.2], [0.3]), method).Outcome);

        // All of this box has one label, but it is not the sample's.
        Verdict verdict = bump.Verify([0], Perturbation.Box([2], [3]), method);
        Assert.Equal((Outcome.Refuted, "a"), (verdict.Outcome, verdict.Label));
        Assert.Equal([2], verdict.Counterexample!);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void With_a_scaler_everything_is_in_raw_units(string engine)
    {
        // The score is (100 - x) / 10 + 1, which is zero at 110.
        SvmVerifier verifier = (Machine.Linear(2, [1, 0]) with { Scaler = new Scaler([100], [-1], [10], [1]) }).On(engine);
        Assert.Equal([2], verifier.Scores([90]));
        Assert.Equal(Outcome.Robust, verifier.Verify([90], Perturbation.LInf(19.9)).Outcome);
        Assert.Equal([111], verifier.Verify([90], Perturbation.LInf(21)).Counterexample!);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void Bad_samples_are_refused_with_their_cause(string engine)
    {
        Assert.All([SampleModels.On("iris-linear", engine), SampleModels.On("iris-rbf", engine)], verifier =>
        {
            Refused("3 features, but the model takes 4", () => verifier.Predict([0, 0, 0]));
            Refused("5 features, but the model takes 4", () => verifier.Verify([0, 0, 0, 0, 0], default));
            Refused("index 2 is NaN", () => verifier.Predict([0, 0, double.NaN, 0]));
            Refused("not a finite number", () => verifier.Predict([0, 0, 0, double.PositiveInfinity]));
            Refused("not a finite number", () => verifier.Verify([double.NegativeInfinity, 0, 0, 0], default));
            Refused("index 1 is 1.5, which is outside the clip range [0, 1]", () =>
                verifier.Verify([0, 1.5, 0, 0], Perturbation.LInf(0).Clip(0, 1))
            );
            Refused("for 2 features", () => verifier.Verify([0, 0, 0, 0], Perturbation.LInf([1, 1])));
            Refused("for 6 features", () => verifier.Verify([0, 0, 0, 0], Perturbation.Frame(1, 2, 3)));
            Refused("box lies outside the clip range", () =>
                verifier.Verify([0, 0, 0, 0], Perturbation.Box([0, 0, 0, 2], [1, 1, 1, 3]).Clip(0, 1))
            );
            Refused("no such method", () => verifier.Verify([0, 0, 0, 0], default, (Method)9));
        });
    }

    [Fact]
    public void Bad_perturbations_are_refused_with_their_cause()
    {
        Assert.All([-1, double.NaN, double.PositiveInfinity], radius =>
            Refused("finite and not negative", () => Perturbation.LInf(radius))
        );
        Refused("finite and not negative", () => Perturbation.LInf([1, -1]));
        Refused("[1, 0] is not a range", () => Perturbation.LInf(1).Clip(1, 0));
        Refused("[2, 1] is not a range", () => Perturbation.Box([2], [1]));
        Refused("1 lower bounds and 2 upper", () => Perturbation.Box([0], [1, 1]));
    }

    private static void Refused(string cause, Func<object> call) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(call).Message);
}
