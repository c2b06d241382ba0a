using PeterO.Numbers;
using SaverGen.Engines.Choices;
using SaverGen.Models;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Votes;

namespace SaverGen.Tests.Soundness;

/// <summary>Free columns against brute force over their combinations, and against high precision.</summary>
public class CombinationTests
{
    private static readonly string[] Kernels = ["linear", "rbf", "poly3", "sigmoid"];
    private static readonly double[] Radii = [0, 0.01, 0.3];

    public static TheoryData<string, ChoiceLayout> KernelsAndLayouts => Theories.Cross(Kernels, Enum.GetValues<ChoiceLayout>());

    [Theory]
    [MemberData(nameof(Theories.KernelsAndHazards), MemberType = typeof(Theories))]
    public void A_shared_bound_holds_the_exact_and_computed_margins_at_every_node(string kernel, Hazard hazard)
    {
        ChoiceLayout[] layouts =
        [
            .. Enum.GetValues<ChoiceLayout>().Where(layout => (kernel, layout) != ("rbf", ChoiceLayout.Projected)),
        ];
        foreach (
            (ChoiceLayout layout, int seed) in layouts.SelectMany(layout => Enumerable.Range(0, 3).Select(seed => (layout, seed)))
        )
        {
            ChoiceTrial trial = ChoiceTrial.Create(kernel, hazard, layout, seed);
            foreach (double radius in (double[])[0, new[] { 1e-10, 0.02, 0.8 }[seed]])
            {
                AssertSharedBoundsHold(trial, radius);
            }
        }
    }

    [Theory]
    [InlineData("rbf")]
    [InlineData("poly2")]
    [InlineData("poly9")]
    public void A_shared_bound_holds_over_several_vectors_of_terms(string kernel)
    {
        ChoiceTrial trial = ChoiceTrial.Create(kernel, Hazard.None, ChoiceLayout.Categories, seed: 3, vectors: 60);
        AssertSharedBoundsHold(trial, 0);
        AssertSharedBoundsHold(trial, 0.1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_shared_bound_holds_for_a_power_with_no_curvature(int degree)
    {
        ChoiceTrial trial = ChoiceTrial.Create("poly2", Hazard.None, ChoiceLayout.Groups, seed: 1);
        Machine machine = trial.Machine with { Kernel = trial.Machine.Kernel with { Degree = degree } };
        Assert.All([0, 0.5], radius => AssertSharedBoundsHold(trial with { Trial = trial.Trial with { Machine = machine } }, radius));
    }

    [Fact]
    public void A_shared_bound_pays_for_its_sums_where_the_arguments_hardly_round()
    {
        ChoiceTrial trial = ChoiceTrial.Create("rbf", Hazard.None, ChoiceLayout.Groups, seed: 1);
        Machine machine = trial.Machine with { Kernel = new Kernel(KernelKind.Rbf, 1e-12) };
        AssertSharedBoundsHold(trial with { Trial = trial.Trial with { Machine = machine } }, 0);
    }

    [Fact]
    public void A_shared_bound_pays_for_a_kernel_that_is_flushed_to_zero()
    {
        ChoiceTrial trial = ChoiceTrial.Create("rbf", Hazard.None, ChoiceLayout.Groups, seed: 1);
        Machine machine = new(new Kernel(KernelKind.Rbf, 1), 2, [[trial.Sample[0] + 26.6, .. trial.Sample[1..]]], [[1e6]], [0]);
        AssertSharedBoundsHold(trial with { Trial = trial.Trial with { Machine = machine } }, 0);
    }

    [Fact]
    public void A_shared_bound_pays_for_an_option_whose_projection_cancels()
    {
        // The last option's feature is 1e17 + 1 - 1e17, which is computed as 0. The exact score is negative there alone.
        double[] none = [0, 0, 0];
        Machine machine = Machine.Linear(2, [-1, 0.5]) with
        {
            Encoders = [new([], [none, none, none, none, [1e17, 1, -1e17]])],
            Projection = [[1, 1, 1, 0]],
            ColumnNames = ["c"],
        };
        SvmVerifier verifier = machine.On("generic");
        Assert.Equal([1], Oracle.Winners(machine, [4]));
        Assert.Equal(Outcome.Unknown, verifier.Verify([0], default(Perturbation).Free(verifier.Columns, "c")).Outcome);
    }

    [Theory]
    [MemberData(nameof(KernelsAndLayouts))]
    public void With_no_noise_every_method_agrees_with_brute_force(string kernel, ChoiceLayout layout)
    {
        HashSet<Outcome> outcomes = [];
        for (int seed = 0; seed < 40; seed++)
        {
            ChoiceTrial trial = ChoiceTrial.Create(kernel, Hazard.None, layout, seed, categories: 2 + (seed % 8));
            string[] engines = seed == 3 && layout != ChoiceLayout.Projected ? Machine.Engines : ["generic"];
            foreach (SvmVerifier verifier in engines.Select(trial.Machine.On))
            {
                Assert.All(Enum.GetValues<Method>(), method =>
                {
                    Verdict verdict = verifier.Verify(trial.Sample, trial.Region(verifier, 0), method);
                    bool isFair = trial.Rows.All(row => verifier.Winners(row).SequenceEqual([verdict.LabelIndex]));
                    Assert.Equal(isFair ? Outcome.Robust : Outcome.Refuted, verdict.Outcome);
                    AssertTrue(verdict, trial, verifier, 0);
                    outcomes.Add(verdict.Outcome);
                });
            }
        }

        Assert.Equal(2, outcomes.Count);
    }

    [Theory]
    [MemberData(nameof(KernelsAndLayouts))]
    public void Verdicts_and_score_bounds_hold_with_noise_near_ties_and_small_budgets(string kernel, ChoiceLayout layout)
    {
        HashSet<Method> provedWithNoise = [];
        for (int seed = 0; seed < 16; seed++)
        {
            Hazard hazard = seed % 4 == 0 ? Hazard.NearZero : Hazard.None;
            ChoiceTrial trial = ChoiceTrial.Create(kernel, hazard, layout, seed, categories: 2 + (3 * (seed % 2)));
            trial = seed >= 12 ? JustFair(trial) : trial;
            SvmVerifier verifier = trial.Machine.On("generic");
            foreach ((double radius, Method method) in Radii.SelectMany(_ => Enum.GetValues<Method>(), ValueTuple.Create))
            {
                Perturbation region = trial.Region(verifier, radius);
                foreach (long budget in (long[])[0, 1, 20])
                {
                    VerifyOptions options = new() { Method = method, Budget = budget };
                    Verdict verdict = verifier.Verify(trial.Sample, region, options);
                    AssertTrue(verdict, trial, verifier, radius);
                    provedWithNoise.UnionWith(radius > 0 && verdict.Outcome == Outcome.Robust ? [method] : []);
                }

                Interval[] bounds = verifier.ScoreBounds(trial.Sample, region, method);
                IEnumerable<double[]> points = trial.Rows.SelectMany(row => trial.PointsAround(row, radius));
                Assert.True(points.All(point => verifier.Scores(point).Zip(bounds).All(pair => pair.Second.Contains(pair.First))));
            }
        }

        Assert.Equal(Enum.GetValues<Method>(), provedWithNoise.Order());
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("rbf")]
    [InlineData("poly3")]
    [InlineData("sigmoid")]
    public void The_one_combination_that_fails_among_thousands_is_found(string kernel)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            // One score, moved so that zero lies between its two least values, and then just below both.
            ChoiceTrial trial = ChoiceTrial.Create(kernel, Hazard.None, ChoiceLayout.Categories, seed, categories: 13, vectors: 40);
            double[][] coefficients = trial.Machine.Coefficients[..1];
            Machine binary = trial.Machine with { Labels = 2, Rule = Machine.LibSvm, Coefficients = coefficients, Biases = [0] };
            trial = trial with { Trial = trial.Trial with { Machine = binary } };
            SvmVerifier unbiased = binary.On("generic");
            double[][] lowest = [.. trial.Rows.OrderBy(row => unbiased.Scores(row)[0]).Take(2)];
            (double least, double next) = (unbiased.Scores(lowest[0])[0], unbiased.Scores(lowest[1])[0]);
            Perturbation region = trial.Region(unbiased, 0);
            SvmVerifier unfair = trial.WithBiases([-(least + next) / 2]).Machine.On("generic");
            Assert.Equal(lowest[0], unfair.Verify(trial.Sample, region).Counterexample);

            // The budget would pay for far fewer proofs than there are combinations.
            SvmVerifier fair = trial.WithBiases([1e-3 - least]).Machine.On("generic");
            Assert.Equal(
                Outcome.Robust,
                fair.Verify(trial.Sample, trial.Region(fair, 1e-6), new VerifyOptions { Budget = 15 }).Outcome
            );

            Assert.Equal(Outcome.Robust, fair.Verify(trial.Sample, region).Outcome);
            Allocations.AssertNone(() => fair.Verify(trial.Sample, region));
        }
    }

    [Fact]
    public void One_bound_proves_a_linear_model_with_noise_behind_a_projection()
    {
        // The features are x + c and x - c, and the score is their difference plus 1. A box around them would not cancel the noise.
        Encoder category = new([], [.. Enumerable.Range(0, 9).Select(k => new[] { k / 10.0 })]);
        Machine machine = Machine.Linear(2, [1, -1, 1]) with
        {
            Encoders = [Encoder.Number([0, 1, 1, 0]), category],
            Projection = [[1, 1, 0], [1, -1, 0]],
            ColumnNames = ["x", "c"],
        };
        SvmVerifier verifier = machine.On("generic");
        Perturbation region = Perturbation.LInf(5).Free(verifier.Columns, "c");
        Assert.Equal(Outcome.Robust, verifier.Verify([0, 3], region, new VerifyOptions { Budget = 0 }).Outcome);
    }

    [Fact]
    public void Too_many_combinations_end_unknown_or_cancelled()
    {
        // Two terms that cancel exactly, so that the score is 1 in each of 2^60 combinations, and no bound on many at once shows it.
        double[] vector = [.. Enumerable.Repeat(1.0, 60)];
        SvmVerifier verifier = new Machine(new Kernel(KernelKind.Rbf, 0.01), 2, [vector, vector], [[1e6, -1e6]], [1]).On("generic");
        Perturbation region = Enumerable.Range(0, 60).Aggregate(default(Perturbation), (sofar, j) => sofar.Group([j], true, true));
        Verdict verdict = verifier.Verify(vector, region, new VerifyOptions { Budget = 10 });
        Assert.Equal((Outcome.Unknown, 2), (verdict.Outcome, verdict.Possible.Count));
        Assert.True(verifier.ScoreBounds(vector, region)[0].Contains(1));

        using CancellationTokenSource soon = new(TimeSpan.FromMilliseconds(20));
        VerifyOptions endless = new() { Budget = long.MaxValue };
        Assert.Throws<OperationCanceledException>(() => verifier.Verify(vector, region, endless, soon.Token));
    }

    [Fact]
    public void Code_that_takes_a_free_region_for_one_box_gets_an_exception()
    {
        Perturbation region = Perturbation.LInf(1).Group([0, 1], free: true);
        LabelProof labels = new(Machine.Linear(2, [1, 2, 0]).GenericEngine(), new(["a", "b"]));
        Assert.Throws<InvalidOperationException>(() => new Box(2).Enclose([0, 1], region, FeatureMap.Identity));
        Assert.Throws<InvalidOperationException>(() => labels.Start([0, 1], region, Method.Hybrid));
    }

    // The label fails only for an unknown category, a missing cell, or a group with no indicator set.
    [Theory]
    [InlineData(2, 0)]
    [InlineData(3, 0)]
    [InlineData(0, 2)]
    [InlineData(0, -1)]
    public void A_proposed_combination_outside_the_region_refutes_nothing(int category, int member)
    {
        Encoder number = Encoder.Number([0, 1, 1, 0]);
        Machine machine = Machine.Linear(2, [1, 1, 1, -1.5]) with
        {
            Encoders = [new([], [[1], [1]], Unknown: [0], Missing: [0]), number, number],
            ColumnNames = ["c", "first", "second"],
        };
        SvmVerifier verifier = machine.On("generic");
        LabelProof labels = new(machine.GenericEngine(), new([.. verifier.Labels]));
        labels.Proof.Budget.Begin(1, default);
        labels.Choices.SetSample([0, 1, 0], default(Perturbation).Free(verifier.Columns, "c").Group([1, 2], free: true));
        CombinationProof proof = labels.StartCombinations(new Vote(0), Method.Hybrid, out _);
        Assert.False(proof.TryMoveTo([category, member]));
        Assert.True(proof.TryMoveTo(proof.Combinations.Own));

        // Neither proposal counts towards the whole, which is still to be walked.
        Assert.Throws<InvalidOperationException>(() => proof.MoveNext());
        Assert.Equal(Outcome.Unknown, labels.ConcludeCombinations(Stage.None).Outcome);
    }

    /// <summary>
    /// Moves each score to just above zero in every combination. Under one-vs-one the first label then wins them all.
    /// </summary>
    private static ChoiceTrial JustFair(ChoiceTrial trial)
    {
        double[][] scores = [.. trial.Rows.Select(row => trial.Machine.On("generic").Scores(row))];
        return trial.WithBiases([.. trial.Machine.Biases.Select((bias, k) => bias + Lift([.. scores.Select(at => at[k])]))]);

        static double Lift(double[] values) => (0.2 * (values.Max() - values.Min())) - values.Min();
    }

    private static void AssertTrue(Verdict verdict, ChoiceTrial trial, SvmVerifier verifier, double radius)
    {
        Assert.Equal(verifier.Predict(trial.Sample), verdict.Label);
        IEnumerable<int> winners =
            trial.Rows.SelectMany(row => trial.PointsAround(row, radius)).SelectMany(point => verifier.Winners(point));
        Assert.Subset(verdict.Possible.ToHashSet(), winners.Select(label => verifier.Labels[label]).ToHashSet());
        Assert.True(verdict.Outcome != Outcome.Robust || verdict.Possible.Count == 1);
        if (verdict is { Counterexample: { } found, Stage: not Stage.Draw })
        {
            Assert.Contains(trial.Rows, row => row.AsSpan(2).SequenceEqual(found.AsSpan(2)));
            Assert.All([0, 1], j => Assert.InRange(found[j], trial.Sample[j] - radius, trial.Sample[j] + radius));
            Assert.NotEqual([verdict.LabelIndex], Oracle.Winners(trial.Machine, found));
            Assert.NotEqual([verdict.LabelIndex], verifier.Winners(found));
        }
    }

    private static void AssertSharedBoundsHold(ChoiceTrial trial, double radius)
    {
        SvmVerifier verifier = trial.Machine.On("generic");
        ChoiceSpace space = new(verifier.Model, new());
        space.SetSample(trial.Sample, trial.Region(verifier, radius));
        (CombinationBounder bounder, Margins margins) = (space.StartBounder()!, new(verifier.Model.Header));
        Goal[] goals = [Goal.OfScore(0), margins.Of(0, 1), margins.Of(margins.Pairing.Labels - 1, 0)];

        // A second set of combinations names each row's options, since setting a sample changes which are in the region.
        MutableCombinations named = new(verifier.Model.Header, ((ChoiceShape)trial.Region(verifier, 0).Shape!).Choices);
        foreach (double[] row in trial.Rows.Where((_, k) => radius == 0 || k % 3 == 0))
        {
            named.SetSample(row);
            List<EFloat[]> scores = [];
            foreach (double[] point in trial.PointsAround(row, radius))
            {
                scores.Add(Oracle.Scores(trial.Machine, point));
                scores.Add([.. verifier.Scores(point).Select(Oracle.Of)]);
            }

            for (int depth = named.Choices; depth >= 0; depth--)
            {
                bounder.Choose(named.Own[..depth]);
                foreach (Goal goal in goals)
                {
                    Interval bound = bounder.Bound(goal);
                    EFloat[] values = [.. scores.Select(at => goal.ValueAt(at)).Order()];
                    Assert.All([values[0], values[^1]], value => Oracle.AssertHolds(bound, value, $"depth {depth}, radius {radius}"));
                }
            }
        }
    }
}
