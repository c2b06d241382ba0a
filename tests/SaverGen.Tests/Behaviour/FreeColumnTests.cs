namespace SaverGen.Tests.Behaviour;

public class FreeColumnTests
{
    // The score is age + (0, -1 or -3 by town) + (0 or -1 by sex). An unknown town adds -6, and "note" is not used.
    private static readonly Machine Credit = Machine.Linear(2, [1, 0, -1, -3, 0, -1, 0]) with
    {
        Encoders = [Encoder.Number([0, 1, 1, 0]), Encoder.OneHot(3) with { Unknown = [0, 0, 2] }, Encoder.OneHot(2), Encoder.Unused],
        ColumnNames = ["age", "town", "sex", "note"],
    };

    // The same towns, encoded beforehand. The score is age + (0, -1 or -3) + 0.5.
    private static readonly Machine Dummies = Machine.Linear(2, [1, 0, -1, -3, 0.5]);

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void A_label_is_proved_for_every_category_or_refuted_by_a_real_row(string engine, Method method)
    {
        SvmVerifier verifier = Credit.On(engine);
        Perturbation free = default(Perturbation).Free(verifier.Columns, "town", "sex", "note");
        Verdict fair = verifier.Verify([4.5, 0, 0, 7], free, method),
            unfair = verifier.Verify([3.5, 0, 0, 7], free, method),
            noisy = verifier.Verify([4.5, 0, 0, 7], Perturbation.LInf(2).Free(verifier.Columns, "town", "sex").Clip(3.5, 9), method);
        Assert.Equal((Outcome.Robust, Stage.Combinations), (fair.Outcome, fair.Stage));
        Assert.Equal(["a"], fair.Possible);
        Assert.Equal(("a", Outcome.Refuted), (unfair.Label, unfair.Outcome));
        Assert.Equal(["a", "b"], unfair.Possible);
        Assert.Equal([3.5, 2, 1, 7], unfair.Counterexample!);
        Assert.Equal([3.5, 2, 1, 7], noisy.Counterexample!);

        Interval bound = verifier.ScoreBounds([4.5, 0, 0, 7], free, method)[0];
        Assert.InRange(bound.Lower, 0.5 - 1e-9, 0.5);
        Assert.InRange(bound.Upper, 4.5, 4.5 + 1e-9);
    }

    [Fact]
    public void An_unknown_cell_is_an_option_only_for_the_sample_that_has_it()
    {
        SvmVerifier verifier = Credit.On("generic");
        Perturbation free = default(Perturbation).Free(verifier.Columns, "town", "sex");
        Assert.Equal(Outcome.Robust, verifier.Verify([6.5, 0, 0, 0], free).Outcome);
        Assert.Equal([6.5, -1, 1, 0], verifier.Verify([6.5, -1, 0, 0], free).Counterexample!);
        Assert.Equal([0.5, 0, 0, 0], verifier.Verify([0.5, -1, 0, 0], free).Counterexample!);
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void A_group_is_free_or_stays_put_under_a_radius(string engine, Method method)
    {
        SvmVerifier verifier = Dummies.On(engine);
        Perturbation noise = Perturbation.LInf(1);
        Assert.Equal(Outcome.Refuted, verifier.Verify([2, 1, 0, 0], noise, method).Outcome);
        Assert.Equal(Outcome.Robust, verifier.Verify([2, 1, 0, 0], noise.Group([1, 2, 3], free: false), method).Outcome);
        Assert.Equal(Outcome.Robust, verifier.Verify([4, 1, 0, 0], noise.Group([1, 2, 3], free: true), method).Outcome);
        Assert.Equal(
            [2, 0, 0, 1],
            verifier.Verify([3, 1, 0, 0], noise.Group([1, 2, 3], free: true).Clip(2, 9), method).Counterexample!
        );

        Perturbation droppedFirst = default(Perturbation).Group([2, 3], free: true, allowsNone: true);
        Assert.Equal([0, 0, 0, 0], verifier.Verify([0, 0, 0, 1], droppedFirst, method).Counterexample!);
    }

    [Fact]
    public void The_radius_search_and_batches_keep_the_free_columns()
    {
        SvmVerifier verifier = Credit.On("generic");
        Perturbation free = Perturbation.LInf(8).Free(verifier.Columns, "town", "sex");
        CertifiedRadius radius = verifier.CertifyRadius([5.1, 0, 0, 0], free);
        Assert.InRange(radius.Safe, 1.09, 1.1);
        Assert.InRange(radius.Refuted!.Value, 1.099, 1.11);
        Assert.Equal(0, verifier.CertifyRadius([3, 0, 0, 0], default(Perturbation).Free(verifier.Columns, "town", "sex")).Refuted);
        Assert.Equal(
            [Outcome.Refuted, Outcome.Robust],
            verifier
                .VerifyAll(
                    [
                        [11, 0, 0, 0],
                        [13, 0, 0, 0],
                    ],
                    free
                )
                .Select(v => v.Outcome)
        );
    }

    [Fact]
    public void A_box_leaves_a_free_column_to_its_categories()
    {
        SvmVerifier verifier = Credit.On("generic");
        Perturbation box = Perturbation.Box([2, 0, 0, 0], [3, 2, 0, 0]).Free(verifier.Columns, "town");
        Assert.Equal(2, verifier.Verify([9, 0, 0, 0], box).Counterexample![1]);
    }

    [Fact]
    public void A_sample_that_is_a_draw_is_refuted_as_it_stands()
    {
        Machine cycle = Machine.Linear(3, [0, 0, 1], [0, 0, -1], [0, 0, 1]) with { Rule = Machine.Saver };
        Verdict verdict = cycle.On("generic").Verify([0, 1], default(Perturbation).Group([0, 1], free: true));
        Assert.Equal((Outcome.Refuted, Stage.Draw, true), (verdict.Outcome, verdict.Stage, verdict.IsDraw));
        Assert.Equal([0, 1], verdict.Counterexample!);
        Assert.Equal(["a", "b", "c"], verdict.Possible);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_sample_must_be_a_member_of_its_group(bool free)
    {
        SvmVerifier verifier = Dummies.On("unrolled");
        Perturbation group = default(Perturbation).Group([1, 2, 3], free);
        Refuses("index 2 is 0.5, which is neither 0 nor 1", () => verifier.Verify([9, 0, 0.5, 0], group));
        Refuses("indices 1 and 3 are in one group, but both are 1", () => verifier.ScoreBounds([9, 1, 0, 1], group));
        Refuses("No indicator is 1 in the group that starts at index 1", () => verifier.VerifyAll([[9, 0, 0, 0]], group));
    }

    [Fact]
    public void A_declaration_that_does_not_suit_the_model_is_refused()
    {
        SvmVerifier verifier = Credit.On("generic");
        Perturbation none = default;
        Refuses("no column named", () => none.Free(verifier.Columns, "gender"));
        Refuses("holds numbers", () => none.Free(verifier.Columns, "age"));
        Refuses("twice", () => none.Free(verifier.Columns, "sex", "sex"));
        Refuses("twice", () => none.Group([0, 1], free: true).Group([1, 2], free: false));
        Refuses("negative", () => none.Group([-1, 1], free: true));
        Refuses("allowsNone", () => none.Group([1], free: true));
        Refuses("is for 2 columns", () => Perturbation.LInf([1, 1]).Free(verifier.Columns, "sex"));
        Refuses("index 9", () => verifier.Verify([1, 0, 0, 0], none.Group([0, 9], free: true)));
        Refuses("holds categories", () => verifier.Verify([1, 0, 0, 0], none.Group([0, 1], free: true)));
        Refuses("holds no categories", () => Dummies.On("generic").Verify([1, 0, 0, 0], none.Free(verifier.Columns, "sex")));
    }

    private static void Refuses(string cause, Func<object> act) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(act).Message, StringComparison.Ordinal);
}
