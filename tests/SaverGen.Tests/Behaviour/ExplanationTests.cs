using SaverGen.Models;

namespace SaverGen.Tests.Behaviour;

/// <summary>Importance, and counterexamples with few changes.</summary>
public class ExplanationTests
{
    public static TheoryData<string> Engines => [.. Machine.Engines];

    public static TheoryData<string, bool> KernelsAndProjections =>
        Theories.Cross(["linear", "rbf", "poly3", "sigmoid"], [false, true]);

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_linear_model_s_importance_is_weight_times_radius(string engine)
    {
        SvmVerifier verifier = Machine.Linear(2, [2, -3, 0, 5, 1]).On(engine);
        Assert.Equal([1, 0.75, 0, double.NaN], verifier.ImportanceOf([1, 2, 3, 4], Perturbation.LInf([0.5, 0.25, 1, 0])));
        Assert.Equal([1, 3, 0, 10], verifier.ImportanceOf([1, 2, 3, 4], Perturbation.Relative(0.5)));
        Assert.Equal([1, 3, 0, 2.5], verifier.ImportanceOf([1, 2, 3, 4], Perturbation.LInf(1).Clip(1, 4)));
    }

    [Fact]
    public void With_several_classes_it_is_that_of_the_duel_with_the_closest_rival()
    {
        Machine oneVsRest = Machine.Linear(3, [4, 0, 0], [0, 2, 0], [-1, 0, 0]) with { Rule = DecisionRule.OneVsRest };
        SvmVerifier verifier = oneVsRest.On("generic");
        Assert.Equal([4, 2], verifier.ImportanceOf([1, 1], Perturbation.LInf(1)));
        Assert.Equal([5, 0], verifier.ImportanceOf([1, -3], Perturbation.LInf(1)));

        // The third label wins here, by 1 over the first and by 3 over the second. The duel between those two is closer still.
        Machine oneVsOne = Machine.Linear(3, [7, 7, 0.5], [2, 1, -1], [1, 8, -3]);
        Assert.Equal([2, 1], oneVsOne.On("generic").ImportanceOf([0, 0], Perturbation.LInf(1)));
    }

    [Theory]
    [MemberData(nameof(KernelsAndProjections))]
    public void In_a_small_region_it_is_the_slope_through_the_map_times_the_radius(string kernel, bool projects)
    {
        const double Radius = 1e-4;
        foreach (int seed in (int[])[0, 2, 6])
        {
            (Machine machine, double[] sample, _, _) = Trial.Mapped(kernel, projects, seed);
            SvmVerifier verifier = machine.On("generic");
            Func<double[], double> margin = ClosestMargin(verifier, sample);
            Assert.All(verifier.ImportanceOf(sample, Perturbation.LInf(Radius)), (importance, j) =>
            {
                double rise = margin(With(sample, j, sample[j] + Radius)) is var above && machine.Encoders![j].Moves(sample[j])
                    ? above - margin(With(sample, j, sample[j] - Radius))
                    : double.NaN;
                Assert.Equal(Math.Abs(rise) / 2 / Radius, importance / Radius, 1e-4);
            });
        }

        static double[] With(double[] row, int column, double cell) =>
            column is 1 or 4 ? row : [.. row[..column], cell, .. row[(column + 1)..]];
    }

    [Fact]
    public void In_a_large_region_a_kernel_s_slope_is_its_chord_s()
    {
        // Over x from 0 to 2, the exponent -(x - 3)^2 runs from -9 to -1, and is enclosed by -9 to 0 with a linear part of 4 (x - 1).
        Machine bump = new(new Kernel(KernelKind.Rbf, 1), 2, [[3]], [[1]], [0]);
        Assert.Equal(4 * (1 - Math.Exp(-9)) / 9, bump.On("generic").ImportanceOf([1], Perturbation.LInf(1))[0], 1e-12);
        Machine cube = new(new Kernel(KernelKind.Polynomial, 1, 0, 3), 2, [[1]], [[1]], [0]);
        Assert.Equal(4, cube.On("generic").ImportanceOf([1], Perturbation.LInf(1))[0], 1e-12);
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("rbf")]
    [InlineData("poly")]
    public void Each_free_column_has_its_own_importance(string kernel)
    {
        // The first column decides. The vectors are alike in the second, where their weights cancel, and differ a little in the third.
        Machine machine = new(
            kernel switch
            {
                "linear" => new(KernelKind.Linear),
                "rbf" => new(KernelKind.Rbf, 0.05),
                _ => new(KernelKind.Polynomial, 0.05, 1, 2),
            },
            2,
            [[1, 0, 0, 0, 1, 0, 0.6, 0.4, 0], [0, 0, 1, 0, 1, 0, 0.4, 0.6, 0]],
            [[1, -1]],
            [0]
        )
        {
            Encoders = [Encoder.OneHot(3), Encoder.OneHot(3), Encoder.OneHot(3)],
            ColumnNames = ["x", "y", "z"],
        };
        SvmVerifier verifier = machine.On("generic");
        double[] importance = verifier.ImportanceOf([0, 0, 2], default(Perturbation).Free(verifier.Columns, "x", "y", "z"));
        double halfRange = (verifier.Scores([0, 0, 2])[0] - verifier.Scores([2, 0, 2])[0]) / 2;

        // A chord over the whole region only estimates the effect of one column at the sample.
        double slack = kernel == "linear" ? 1e-12 : 0.1;
        Assert.Equal([1, 0, 0.2], importance.Select(each => each / halfRange), (a, b) => Math.Abs(a - b) < slack);

        // The same columns, encoded beforehand.
        Perturbation groups = default(Perturbation)
            .Group([0, 1, 2], free: true)
            .Group([3, 4, 5], free: true)
            .Group([6, 7, 8], free: true);
        SvmVerifier encoded = (machine with { Encoders = null, ColumnNames = [] }).On("generic");
        double[] ofGroups = encoded.ImportanceOf([1, 0, 0, 1, 0, 0, 0, 0, 1], groups);
        Assert.Equal(importance, ofGroups.Where(double.IsFinite));
    }

    [Theory]
    [InlineData(8, 3)]
    [InlineData(3000, 700)]
    public void A_linear_counterexample_changes_the_fewest_columns_possible(int columns, int needed)
    {
        // The heaviest weights are on the columns with the smallest numbers.
        double[] weights = [.. Enumerable.Range(1, columns).Select(j => (double)j)];
        double[] sample = [.. weights.Select(weight => 10 * (columns - weight))];
        double margin = weights[^needed..].Sum() - (weights[^needed] / 2);
        SvmVerifier verifier = Machine.Linear(2, [.. weights, margin - weights.Zip(sample, (w, x) => w * x).Sum()]).On("generic");
        SimplifiedCounterexample simple = Simplified(verifier, sample, Perturbation.LInf(1))!;
        Assert.Equal(Enumerable.Range(1, needed).Select(k => columns - k), simple.Changes.Select(change => change.Columns.Single()));
        Assert.Equal(weights[^needed..].Reverse().Select(weight => -weight), simple.Changes.Select(change => change.Effect));
        Assert.Equal((margin, -weights[^needed] / 2), (simple.MarginBefore, simple.MarginAfter));
    }

    [Theory]
    [MemberData(nameof(KernelsAndProjections))]
    public void A_simplified_counterexample_is_one_in_exact_arithmetic_and_lies_in_the_region(string kernel, bool projects)
    {
        int refuted = 0;
        for (int seed = 0; seed < 6; seed++)
        {
            Trial trial = Trial.Mapped(kernel, projects, seed);
            SvmVerifier verifier = trial.Machine.On("generic");
            foreach ((Perturbation numbers, double[] low, double[] high) in trial.Tolerances())
            {
                if (Simplified(verifier, trial.Sample, numbers.FreeAt(verifier.Columns, [1])) is not { } simple)
                {
                    continue;
                }

                refuted++;
                (low[1], high[1]) = (Math.Min(low[1], 0), 1);
                Assert.All(simple.Counterexample, (x, j) => Assert.InRange(x, low[j], high[j]));
                Assert.NotEqual([verifier.PredictIndex(trial.Sample)], Oracle.Winners(trial.Machine, simple.Counterexample));
                Assert.NotEqual([verifier.PredictIndex(trial.Sample)], verifier.Winners(simple.Counterexample));
                Assert.Equal(
                    Enumerable.Range(0, low.Length).Where(j => !simple.Counterexample[j].Equals(trial.Sample[j])),
                    simple.Changes.Select(change => change.Columns.Single()).Order()
                );
            }
        }

        Assert.NotEqual(0, refuted);
    }

    [Fact]
    public void Changed_numbers_are_short_unless_that_would_restore_the_label()
    {
        Perturbation third = Perturbation.LInf(1.0 / 3);
        Assert.Equal([0.67], Simplified(Machine.Linear(2, [1, -0.9]).On("generic"), [1], third)!.Counterexample);
        Assert.Equal([0.66667], Simplified(Machine.Linear(2, [1, -0.66668]).On("generic"), [1], third)!.Counterexample);
    }

    [Fact]
    public void A_box_apart_from_its_sample_lists_the_changes_that_it_forces()
    {
        SvmVerifier verifier = Machine.Linear(2, [1, 1, 0.25, 0]).On("generic");
        SimplifiedCounterexample simple = Simplified(verifier, [1, 1, 1], Perturbation.Box([-5, 0, 2], [1, 1, 2]))!;
        Assert.Equal([-5, 1, 2], simple.Counterexample);
        Assert.Equal([(0, -6), (2, 0.25)], simple.Changes.Select(change => (change.Columns.Single(), change.Effect)));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_counterexample_names_the_label_that_takes_over(string engine)
    {
        Machine machine = Machine.Linear(3, [1, 0.1, 0], [0, 0, -9], [-1, 0, 0]) with { Rule = DecisionRule.OneVsRest };
        SvmVerifier verifier = machine.On(engine);
        var region = Perturbation.ByPosition([ColumnRadius.Absolute(1), ColumnRadius.Relative(0.5)], factor: 2);
        Verdict verdict = verifier.Verify([1, 1], region);
        SimplifiedCounterexample simple = verifier.Simplify([1, 1], region, verdict.Counterexample);
        Assert.Equal(("c", "c", "c"), (verifier.CounterexampleLabel(verdict), simple.Label, simple.Rival));
        Assert.Equal([-1, 0], verdict.Counterexample!, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal([0], Assert.Single(simple.Changes).Columns);
        Assert.Null(verifier.CounterexampleLabel(verifier.Verify([1, 1], Perturbation.LInf(0.1))));
        Assert.Throws<ArgumentException>("counterexample", () => verifier.Simplify([1, 1], region, [2, 1]));
        Assert.Throws<OperationCanceledException>(() => verifier.Simplify([1, 1], region, [-1, 1], new CancellationToken(true)));
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void At_a_draw_the_counterexample_s_label_is_another_of_the_tied(string engine)
    {
        SvmVerifier verifier = (Machine.Linear(3, [0, 1], [-1, 0], [0, 1]) with { Rule = Machine.Saver }).On(engine);
        Verdict verdict = verifier.Verify([-1], Perturbation.LInf(2), Method.Refined);
        Assert.Equal(("a", "a"), (verdict.Label, verifier.Predict(verdict.Counterexample)));
        Assert.Equal("b", verifier.CounterexampleLabel(verdict));
    }

    private static SimplifiedCounterexample? Simplified(SvmVerifier verifier, double[] sample, Perturbation region) =>
        verifier.Verify(sample, region, new VerifyOptions { Method = Method.Refined, Budget = 20 })
            is { Counterexample: { } found, IsDraw: false }
            ? verifier.Simplify(sample, region, found)
            : null;

    private static Func<double[], double> ClosestMargin(SvmVerifier verifier, double[] sample)
    {
        Pairing pairing = new(verifier.Model.Header);
        int label = verifier.PredictIndex(sample);
        double Over(int rival, double[] row) =>
            (label < rival ? 1 : -1) * pairing.MarginIn(verifier.Scores(row), Math.Min(label, rival), Math.Max(label, rival));
        int closest = Enumerable.Range(0, pairing.Labels).Where(rival => rival != label).MinBy(rival => Over(rival, sample));
        return row => Over(closest, row);
    }
}
