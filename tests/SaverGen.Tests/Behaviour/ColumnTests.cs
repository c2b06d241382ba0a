namespace SaverGen.Tests.Behaviour;

public class ColumnTests
{
    // The score is (age - 40) / 10 + income / 1000 + (0, -1 or -9 by group) - 2. A missing income counts as 3000.
    private static readonly Machine Credit = Machine.Linear(2, [1, 1, 0, -1, -9, -2]) with
    {
        Encoders =
        [
            Encoder.Number([40, 1, 10, 0]) with { Unit = 10 },
            Encoder.Unused,
            Encoder.Number([0, 1, 1000, 0]) with { Unit = 1000, Missing = [3] },
            Encoder.OneHot(3) with { Unknown = [0, 0, 0] },
        ],
        ColumnNames = ["age", "id", "income", "group"],
    };

    private static SvmVerifier Verifier => Credit.On("generic");

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_row_is_built_from_names_and_categories(string engine)
    {
        SvmVerifier verifier = Credit.On(engine);
        ColumnList columns = verifier.Columns;
        Assert.Equal([ColumnKind.Numeric, ColumnKind.Unused, ColumnKind.Numeric, ColumnKind.Categorical], columns.Select(c => c.Kind));
        Assert.Equal(["c0", "c1", "c2"], columns["group"].Categories);
        Assert.Equal([50, double.NaN, double.NaN, 2], columns.Row(("group", "c2"), ("income", null), ("age", 50)));
        Assert.Equal([2], verifier.Scores(columns.Row(("group", "new"), ("income", null), ("age", 50))));
        Assert.Equal(Verifier.Model.Hash, verifier.Model.Hash);
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void The_certified_radius_is_in_the_tolerance_s_own_terms(string engine)
    {
        // The score is 1.
        SvmVerifier verifier = Credit.On(engine);
        double[] row = [50, double.NaN, 3000, 1];
        AssertRadius(1.0 / 8, row, Perturbation.Relative(0.9));
        AssertRadius(0.5, row, Perturbation.Scaled(3));
        AssertRadius(1, [50, 7, double.NaN, 1], Perturbation.Scaled(3));
        AssertRadius(
            1 / 2.8,
            row,
            Perturbation.ByColumn(verifier.Columns, ("age", ColumnRadius.Absolute(7)), ("income", ColumnRadius.Relative(0.7)))
        );

        void AssertRadius(double expected, double[] sample, Perturbation largest)
        {
            CertifiedRadius radius = verifier.CertifyRadius(sample, largest);
            Assert.InRange(radius.Safe, 0.99 * expected, expected);
            Assert.InRange(radius.Refuted!.Value, expected, 1.01 * expected);
        }
    }

    [Fact]
    public void Only_numbers_move_or_are_clipped()
    {
        double[] row = [50, -7, double.NaN, 1];
        Assert.Equal(Outcome.Robust, Verifier.Verify(row, Perturbation.LInf(99).Clip(45, double.PositiveInfinity)).Outcome);
        Assert.Equal([30, -7, double.NaN, 1], Verifier.Verify(row, Perturbation.LInf(20)).Counterexample!);
        Assert.Equal(Outcome.Robust, Verifier.Verify(row, Perturbation.Box([45, 0, 0, 1], [60, 0, 0, 1])).Outcome);
    }

    [Fact]
    public void A_mistake_is_named()
    {
        ColumnList columns = Verifier.Columns;
        AssertRefused("no column named 'Age'", () => columns.Row(("Age", 1)));
        AssertRefused("'income' has no value", () => columns.Row(("age", 1)));
        AssertRefused("'age' is given twice", () => columns.Row(("age", 1), ("age", 2)));
        AssertRefused("'age' cannot be missing", () => columns.Row(("age", null)));
        AssertRefused("not 'old'", () => columns.Row(("age", "old")));
        AssertRefused("holds categories", () => Perturbation.ByColumn(columns, ("group", ColumnRadius.Absolute(1))));
        AssertRefused("cannot change a category", () => Verifier.Verify([50, 0, 0, 1], Perturbation.Box([0, 0, 0, 0], [1, 1, 1, 2])));
        AssertRefused("one of its 3 categories", () => Verifier.Predict([50, 0, 0, 3]));
        AssertRefused("one of its 3 categories", () => Verifier.Predict([50, 0, 0, 0.5]));
        AssertRefused("index 0 is NaN", () => Verifier.Predict([double.NaN, 0, 0, 1]));
        AssertRefused("the model takes 4", () => Credit.On("unrolled").Predict([50, 3, 1, 0, 0]));
        AssertRefused("not a range", () => Perturbation.LInf(1).Clip(double.PositiveInfinity, double.PositiveInfinity));

        static void AssertRefused(string cause, Func<object> act) =>
            Assert.Contains(cause, Assert.Throws<ArgumentException>(act).Message);
    }
}
