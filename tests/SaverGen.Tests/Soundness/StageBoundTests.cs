using SaverGen.Engines;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Search;
using SaverGen.Verification;
using SaverGen.Votes;

namespace SaverGen.Tests.Soundness;

/// <summary>Each refinement stage's lower bound, alone.</summary>
public class StageBoundTests
{
    // Where a dot product underflows, every score is within rounding of zero, and no stage can decide anything.
    public static TheoryData<string, Hazard> DecidableKernelsAndHazards
    {
        get
        {
            TheoryData<string, Hazard> cases = Theories.Cross(
                Trial.Kernels[1..],
                [.. Enum.GetValues<Hazard>().Except([Hazard.Underflow])]
            );
            cases.Add("rbf", Hazard.Underflow);
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Theories.CurvedKernelsAndHazards), MemberType = typeof(Theories))]
    public void Searched_and_arbitrary_proposals_both_give_true_bounds(string kernel, Hazard hazard)
    {
        int finite = 0;
        for (int seed = 0; seed < 3; seed++)
        {
            Trial trial = Trial.Create(kernel, hazard, seed);
            Stages stages = new(trial.Machine);
            SvmVerifier verifier = trial.Machine.On("generic");
            foreach ((double[] low, double[] high) in trial.Boxes())
            {
                foreach (int sign in (int[])[1, -1])
                {
                    // A search gives up on a goal that is false, so this one is raised until it is about true at every point tried.
                    double[][] points = [.. trial.Points(low, high, x => sign * verifier.Scores(x)[0])];
                    double least = points.Min(x => sign * verifier.Scores(x)[0]),
                        offset = least < 0 && double.IsFinite(1.1 * least) ? -1.1 * least : 0;
                    Goal goal = Goal.Of(verifier.Model, [new(0, sign)], offset)!;
                    double[] bounds = stages.Bounds(trial, low, high, goal);
                    finite += bounds.Count(double.IsFinite);
                    foreach (double[] point in points)
                    {
                        Interval above = new(bounds.Max(), double.PositiveInfinity);
                        string what = $"seed {seed}, of {string.Join(", ", bounds)}";
                        Oracle.AssertHolds(above, goal.ValueAt(Oracle.Scores(trial.Machine, point)), what);
                        Oracle.AssertHolds(above, goal.ValueAt([.. verifier.Scores(point).Select(Oracle.Of)]), what);
                    }
                }
            }
        }

        Assert.InRange(finite, 40, int.MaxValue);
    }

    [Theory]
    [InlineData("rbf", 70)]
    [InlineData("poly2", 111)]
    [InlineData("poly3", 67)]
    [InlineData("sigmoid", 96)]
    public void The_second_order_is_true_and_nearly_exact_with_a_matrix_of_several_panels(string kernel, int features)
    {
        Trial trial = Trial.Create(kernel, Hazard.None, seed: 5, features, vectors: 110);
        SvmVerifier verifier = trial.Machine.On("generic");
        (double[] low, double[] high) = trial.Boxes(0.02).Single();
        Assert.InRange(low.Where((end, j) => end < high[j]).Count(), QuadraticForm.Panel + 1, features);
        double least = trial.Points(low, high, x => verifier.Scores(x)[0]).Min(x => verifier.Scores(x)[0]),
            atSample = verifier.Scores(trial.Sample)[0];

        // With the bias moved so that the minimum is only just positive, the stage has to be tight to prove it.
        double room = 0.1 * (atSample - least);
        Machine shifted = trial.Machine with { Biases = [trial.Machine.Biases[0] - least + room, .. trial.Machine.Biases[1..]] };
        Assert.InRange(new Stages(shifted).Bounds(trial, low, high, Goal.OfScore(0))[1], double.Epsilon, room);
    }

    [Theory]
    [MemberData(nameof(DecidableKernelsAndHazards))]
    public void No_sample_is_both_proved_and_refuted_when_every_stage_runs(string kernel, Hazard hazard)
    {
        int decided = 0;
        for (int seed = 0; seed < 8; seed++)
        {
            Trial trial = Trial.Create(kernel, hazard, seed);
            SvmVerifier verifier = trial.Machine.On("generic");
            Engine engine = trial.Machine.GenericEngine();
            LabelProof labels = new(engine, new Verdicts(verifier.Model.Header.Labels));
            Proof proof = labels.Proof;
            KernelRefiner refiner = new(proof, labels.Claim, engine.Rows!.Value);
            foreach ((double[] low, double[] high) in trial.Boxes(1e-15, 0.01, 0.1, 0.4))
            {
                bool proved = verifier.Verify(trial.Sample, Perturbation.Box(low, high), Method.Hybrid).Outcome == Outcome.Robust,
                    refuted = false;
                Run(refiner.ProvesFirstOrder);
                Run(() => refiner.ProvesSecondOrder(new SplitHint(low.Length), restarts: 2));
                Run(() => refiner.ProvesByBranching(new SplitHint(low.Length)));
                Run(refiner.Attacks);
                Assert.False(proved && refuted, $"seed {seed}");
                decided += proved || refuted ? 1 : 0;

                // Each stage runs even where the hybrid bounds, or another stage, have decided.
                void Run(Func<bool> stage)
                {
                    if (labels.Start(trial.Sample, Perturbation.Box(low, high), Method.Interval) is null)
                    {
                        proof.StartRefining(budget: 5);
                        stage();
                    }

                    (proved, refuted) = (proved || proof.IsProved, refuted || proof.IsRefuted);
                }
            }
        }

        Assert.NotEqual(0, decided);
    }

    [Fact]
    public void A_stage_allows_for_a_bias_that_the_offset_cancels()
    {
        // The rounded sum of the two is zero, and the exact one is not.
        Machine machine = new(FirstPower, 2, [[1]], [[1]], [3e20]);
        AssertStagesHold(machine, [1], Goal.Of(machine.GenericEngine().Model, [new(0, 0.1)], offset: -0.1 * 3e20)!);
        AssertStagesHold(machine, [1], Goal.Of(machine.GenericEngine().Model, [new(0, -0.1)], offset: 0.1 * 3e20)!);
    }

    [Fact]
    public void A_stage_allows_for_a_dot_product_that_cancels() =>
        AssertStagesHold(new(FirstPower, 2, [[1, 1, 1]], [[1]], [0]), [1e17, -1, -1e17], Goal.OfScore(0));

    [Fact]
    public void A_stage_allows_for_the_kernels_own_rounding() =>
        AssertStagesHold(new(FirstPower with { Degree = 0 }, 2, [[1], [1]], [[1, -1e-20]], [0]), [1], Goal.OfScore(0));

    private static Kernel FirstPower => new(KernelKind.Polynomial, 1, 0, 1);

    private static void AssertStagesHold(Machine machine, double[] point, Goal goal)
    {
        double[] bounds = new Stages(machine).Bounds(new(machine, point, 1, new(0)), point, point, goal);
        Assert.Contains(bounds, double.IsFinite);
        Oracle.AssertHolds(new(bounds.Max(), double.PositiveInfinity), goal.ValueAt(Oracle.Scores(machine, point)));
    }

    private sealed class Stages
    {
        private readonly RidgeProof _duel;
        private readonly RidgeStages _stages;

        public Stages(Machine machine)
        {
            Engine engine = machine.GenericEngine();
            RowTable table = engine.Rows!.Value.Exact;
            WorkBudget budget = new();
            budget.Begin(long.MaxValue, default);
            _duel = new RidgeProof(engine.Model, table, budget);
            _stages = new RidgeStages(_duel, table.CreatePass(), budget);
        }

        /// <summary>The first and second order as searched, and then both for proposals drawn at random.</summary>
        public double[] Bounds(Trial trial, double[] low, double[] high, Goal goal)
        {
            Box box = new(low.Length);
            box.Enclose(trial.Sample, Perturbation.Box(low, high), trial.Machine.Map);
            _duel.Start(goal, box);
            _stages.ChoosePivot();
            double first = _stages.FirstOrder(),
                second = _stages.SecondOrder();
            double[] slopes = Noise(_duel.Sum.Weights.Length),
                bends = Noise(_duel.Sum.Weights.Length);
            bends[_duel.Sum.Count] = _duel.Sum.BiasIsRidge ? bends[_duel.Sum.Count] : 0;
            double lines = _duel.TryLines(slopes);
            _duel.SetParabolas(slopes, bends);
            return [first, second, lines, _duel.TryMultipliers([.. Noise(low.Length).Select(x => 1 + x)]) ?? double.NegativeInfinity];

            double[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => trial.Random.NextDouble() - 0.5)];
        }
    }
}
