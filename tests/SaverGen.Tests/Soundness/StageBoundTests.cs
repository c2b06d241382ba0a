using SaverGen.Engines;
using SaverGen.Engines.Tables;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Search;
using SaverGen.Verification;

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
                    double[] bounds = stages.Bounds(trial, low, high, sign);
                    finite += bounds.Count(double.IsFinite);
                    foreach (double[] point in trial.Points(low, high, x => sign * verifier.Scores(x)[0]))
                    {
                        Interval above = new(bounds.Max(), double.PositiveInfinity);
                        string what = $"seed {seed}, of {string.Join(", ", bounds)}";
                        Oracle.AssertHolds(above, Oracle.Scores(trial.Machine, point)[0].Multiply(sign), what);
                        Oracle.AssertHolds(above, Oracle.Of(sign * verifier.Scores(point)[0]), what);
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
        Assert.InRange(new Stages(shifted).Bounds(trial, low, high, 1)[1], double.Epsilon, room);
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
            Proof proof = new(engine, new Verdicts(verifier.Model.Header.Labels));
            KernelRefiner refiner = new(proof, ((IHasTables)engine).Tables);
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
                    if (proof.Start(trial.Sample, Perturbation.Box(low, high), Method.Interval) is null)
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

    private sealed class Stages
    {
        private readonly DuelProof _duel;
        private readonly MarginStages _stages;

        public Stages(Machine machine)
        {
            Engine engine = machine.GenericEngine();
            RowTable table = ((IHasTables)engine).Tables.Exact;
            WorkBudget budget = new();
            budget.Begin(long.MaxValue, default);
            _duel = new DuelProof(engine.Model, table, budget);
            _stages = new MarginStages(_duel, table.CreatePass(), budget) { Threshold = double.NegativeInfinity };
        }

        /// <summary>The first and second order as searched, and then both for proposals drawn at random.</summary>
        public double[] Bounds(Trial trial, double[] low, double[] high, int sign)
        {
            MutableBox box = new(low.Length);
            box.Enclose(trial.Sample, Perturbation.Box(low, high), trial.Machine.Map);
            _duel.Start(sign > 0 ? new Margin(0) : new Margin(0).Negated, box);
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
