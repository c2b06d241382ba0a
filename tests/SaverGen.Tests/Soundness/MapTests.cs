using PeterO.Numbers;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Tests.Soundness;

/// <summary>Models with categories, missing cells and projections, against high precision.</summary>
public class MapTests
{
    public static TheoryData<string, bool> KernelsAndProjections =>
        Theories.Cross(["linear", "rbf", "poly3", "sigmoid"], [false, true]);

    [Theory]
    [MemberData(nameof(KernelsAndProjections))]
    public void Bounds_and_verdicts_agree_with_the_exact_function(string kernel, bool projects)
    {
        HashSet<Outcome> outcomes = [];
        for (int seed = 0; seed < 6; seed++)
        {
            Trial trial = Trial.Mapped(kernel, projects, seed);
            SvmVerifier[] verifiers = [.. Machine.Engines.Where(engine => seed == 0 || engine == "generic").Select(trial.Machine.On)];
            foreach ((Perturbation region, double[] low, double[] high) in trial.Tolerances())
            {
                double[][] points = [.. trial.Points(low, high, x => verifiers[0].Scores(x)[0], x => -verifiers[0].Scores(x)[0])];
                EFloat[][] exact = [.. points.Select(point => Oracle.Scores(trial.Machine, point))];
                int[] winners =
                    [.. points.SelectMany(point => Oracle.Winners(trial.Machine, point).Concat(verifiers[0].Winners(point)))];
                Assert.All(verifiers, verifier => Assert.All(Enum.GetValues<Method>(), method =>
                    {
                        Interval[] bounds = verifier.ScoreBounds(trial.Sample, region, method);
                        Assert.All(points, (point, p) => Assert.All(verifier.Scores(point), (computed, k) =>
                            {
                                Oracle.AssertHolds(bounds[k], exact[p][k], $"seed {seed}, exact");
                                Oracle.AssertHolds(bounds[k], Oracle.Of(computed), $"seed {seed}, computed");
                            }));

                        Verdict verdict = verifier.Verify(trial.Sample, region, new VerifyOptions { Method = method, Budget = 20 });
                        outcomes.Add(verdict.Outcome);
                        Assert.Equal(verifier.Predict(trial.Sample), verdict.Label);
                        Assert.Subset(verdict.Possible.ToHashSet(), winners.Select(label => verifier.Labels[label]).ToHashSet());
                        if (verdict is { Counterexample: { } found, Stage: not Stage.Draw })
                        {
                            Assert.All(found, (x, j) => Assert.InRange(x, low[j], high[j]));
                            Assert.NotEqual([verdict.LabelIndex], Oracle.Winners(trial.Machine, found));
                            Assert.NotEqual([verdict.LabelIndex], verifier.Winners(found));
                        }
                    }));
            }
        }

        Assert.Superset(new HashSet<Outcome> { Outcome.Robust, Outcome.Refuted }, outcomes);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Slopes_offsets_and_the_linear_form_hold_the_exact_features(bool projects)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            (Machine machine, double[] row, _, _) = Trial.Mapped("linear", projects, seed);
            FeatureMap map = machine.Map;
            EFloat[] exact = Oracle.Features(machine, row);
            double[] centre = new double[machine.Features],
                error = new double[machine.Features];
            map.Linearise(row, new double[row.Length], centre, error);
            Assert.All(exact, (value, i) => AssertWithin(value, Oracle.Of(centre[i]), error[i]));
            for (int j = 0; j < row.Length; j++)
            {
                bool moves = machine.Encoders![j].Moves(row[j]);
                if (!moves && machine.Encoders[j].Categories.Length == 0)
                {
                    continue;
                }

                double[] other = [.. row];
                other[j] = moves ? row[j] + 1 : 1;
                EFloat step = moves ? Oracle.Of(other[j]).Subtract(Oracle.Of(row[j])) : EFloat.One;
                (FeatureShift to, FeatureShift from) = moves
                    ? (map.SlopesOf(j), FeatureShift.None)
                    : (map.OffsetsOf(j, 1), map.OffsetsOf(j, row[j]));
                Assert.All(Oracle.Features(machine, other), (value, i) =>
                    AssertWithin(
                        value.Subtract(exact[i]).Divide(step, Oracle.Context),
                        Oracle.Of(At(to, to.Values, i)).Subtract(Oracle.Of(At(from, from.Values, i))),
                        At(to, to.Errors, i) + At(from, from.Errors, i)
                    )
                );
            }
        }

        static double At(FeatureShift shift, double[] values, int i) =>
            Array.IndexOf(shift.Features, i) is int k and >= 0 ? values[k] : 0;
    }

    // The product rounds; the offset swallows it; its rounding term underflows; it underflows itself.
    [Theory]
    [InlineData(0.1, 0.7, 0)]
    [InlineData(1, 1, 1e17)]
    [InlineData(1.1e-310, 1.3e300, 0)]
    [InlineData(1e-200, 1e-200, 0)]
    public void A_projection_of_a_category_allows_for_each_source_of_error(double value, double weight, double offset)
    {
        FeatureMap map = (Machine.Linear(2, [1, 0]) with { Encoders = [new([], [[value]])], Projection = [[weight, offset]] }).Map;
        EFloat product = Oracle.Of(value).Multiply(Oracle.Of(weight));
        double[] centre = [0],
            radius = [0];
        map.Enclose([0], [0], centre, radius);
        AssertWithin(product.Add(Oracle.Of(offset)), Oracle.Of(centre[0]), radius[0]);
        AssertWithin(product, Oracle.Of(map.OffsetsOf(0, 0).Values[0]), map.OffsetsOf(0, 0).Errors[0]);
    }

    [Fact]
    public void A_box_holds_ends_that_round_to_the_sample()
    {
        // One feature more than fills whole vectors, so both loops run.
        Box box = TablePasses.BoxOf([.. Enumerable.Repeat(1.0, 9)], Perturbation.LInf(1e-17));
        Assert.All(box.Radius.ToArray(), radius => Assert.InRange(radius, 1e-17, 1e-14));
    }

    [Fact]
    public void A_slope_counts_underflow()
    {
        FeatureShift slopes = new FeatureMap(new Scaler([0], [1e-200], [1e200], [0])).SlopesOf(0);
        AssertWithin(Oracle.Of(1e-200).Divide(Oracle.Of(1e200), Oracle.Context), Oracle.Of(slopes.Values[0]), slopes.Errors[0]);
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void A_projection_that_cancels_is_charged_for_its_rounding(string engine, Method method)
    {
        // The feature is 1e17 + 1 - 1e17, which is computed as 0. The exact score is positive, and the computed one negative.
        Machine machine = Machine.Linear(2, [1, -0.5]) with
        {
            Encoders = [new([], [[1e17, 1, -1e17]])],
            Projection = [[1, 1, 1, 0]],
        };
        Assert.Equal([0], Oracle.Winners(machine, [0]));
        Assert.Equal(Outcome.Unknown, machine.On(engine).Verify([0], default, method).Outcome);
    }

    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void An_end_that_overflows_is_not_taken_for_a_missing_cell(string engine, Method method)
    {
        Machine machine = Machine.Linear(2, [1, 0]) with { Encoders = [Encoder.Number([0, 1e-300, 1, 0]) with { Missing = [1] }] };
        Assert.NotEqual(Outcome.Robust, machine.On(engine).Verify([1e300], Perturbation.Relative(1e10), method).Outcome);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(-1.5)]
    [InlineData(1.5)]
    public void Bounds_refuse_a_stray_cell_in_any_lane_and_take_a_missing_one_only_where_it_is_missing(double cell)
    {
        // Two of the widest vectors, and a tail.
        double[] zeros = new double[19];
        MutableRawBounds bounds = new(zeros.Length, FeatureMap.Identity);
        for (int column = 0; column < zeros.Length; column++)
        {
            double[] row = [.. zeros];
            row[column] = cell;
            bounds.SetInner(zeros, Perturbation.LInf(1));
            Assert.Equal((true, false), (bounds.Contains(zeros), bounds.Contains(row)));
            bounds.Set(column, double.NaN, double.NaN);
            Assert.Equal((false, double.IsNaN(cell)), (bounds.Contains(zeros), bounds.Contains(row)));
        }
    }

    [Fact]
    public void An_inward_end_at_zero_has_no_minus_sign_in_any_lane()
    {
        MutableRawBounds bounds = new(19, FeatureMap.Identity);
        bounds.SetInner([.. Enumerable.Repeat(0.5, 19)], Perturbation.LInf(0.5));
        Assert.Equal(new long[19], bounds.Low.ToArray().Select(BitConverter.DoubleToInt64Bits));
    }

    [Theory]
    [InlineData(1, 0.03)]
    [InlineData(1, 0.999)]
    [InlineData(1e-310, 0.7)]
    public void A_relative_radius_is_rounded_outward_for_proofs_and_inward_for_counterexamples(double size, double share)
    {
        Random random = new(3);
        double[] row = [.. Enumerable.Range(0, 200).Select(_ => size * (random.NextDouble() - 0.5))];
        MutableRawBounds inner = new(row.Length, FeatureMap.Identity),
            outer = new(row.Length, FeatureMap.Identity);
        inner.SetInner(row, Perturbation.Relative(share));
        outer.SetOuter(row, Perturbation.Relative(share));
        Assert.All(row, (x, j) =>
        {
            EFloat radius = Oracle.Of(Math.Abs(x)).Multiply(Oracle.Of(share));
            Oracle.AssertHolds(new Interval(outer.Low[j], inner.Low[j]), Oracle.Of(x).Subtract(radius));
            Oracle.AssertHolds(new Interval(inner.High[j], outer.High[j]), Oracle.Of(x).Add(radius));
        });
    }

    private static void AssertWithin(EFloat exact, EFloat computed, double error) =>
        Oracle.AssertHolds(new Interval(-error, error), exact.Subtract(computed));
}
