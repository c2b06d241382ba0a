using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;

namespace SaverGen.Tests.Soundness;

/// <summary>Neither poor proposals nor calls out of order may lead a proof to a false verdict.</summary>
public class ProofTests
{
    private const int A = 0,
        B = 1;

    // exp(-x^2) - 1/2, which gives "a" where |x| < 0.8326.
    private static readonly Machine Bump = new(new Kernel(KernelKind.Rbf, 1), 2, [[0]], [[1]], [-0.5]);

    // 9 x^2 - 10 x^2 + 1, which gives "a" where |x| < 1. Parabolas cancel its terms, and hybrid bounds do not.
    private static readonly Machine Cap = new(new Kernel(KernelKind.Polynomial, 1, 0, 2), 2, [[1], [-1]], [[9, -10]], [1]);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void One_proved_half_does_not_prove_the_whole(bool upperFirst)
    {
        Proof proof = Refining(Bump, 0, 1);
        int examined = 0;
        Assert.True(proof.TrySplit(0, upperFirst, () => true, () => examined++));
        Assert.Equal(1, examined);
        AssertUnknown(proof);
    }

    [Fact]
    public void A_skipped_half_stays_open()
    {
        Proof proof = Refining(Bump, 0, 1);
        int asked = 0;
        proof.TrySplit(0, upperFirst: false, () => asked++ == 0, () => Assert.Fail("Hybrid bounds prove the lower half."));
        AssertUnknown(proof);
        proof.TrySplit(0, upperFirst: false, () => false, () => Assert.Fail("Both halves are skipped."));
        AssertUnknown(proof);
    }

    [Fact]
    public void Two_proved_halves_prove_the_whole_but_not_before_the_split_ends()
    {
        Proof proof = Refining(Cap, -0.9, 0.9);
        int examined = 0;
        proof.TrySplit(0, upperFirst: false, () => true, () =>
        {
            examined++;
            Assert.True(BoundByParabolas(proof.Claim(A, B)) > 0);
            Assert.True(proof.IsProved);
            AssertUnknown(proof);
        });
        Assert.Equal((2, Outcome.Robust), (examined, proof.Conclude(Stage.Branching).Outcome));
    }

    [Fact]
    public void A_claim_about_a_half_records_nothing_once_the_proof_has_left_it()
    {
        // Only the lower half is safe.
        Proof proof = Refining(Cap, -0.95, 1.05);
        DuelProof? kept = null;
        proof.TrySplit(0, upperFirst: false, () => true, () =>
        {
            if (kept is null)
            {
                kept = proof.Claim(A, B);
                SetExactParabolas(kept);
            }
            else
            {
                Assert.True(kept.TryMultipliers([0.5]) > 0);
                Assert.False(proof.IsProved);
            }
        });
        Assert.True(kept!.TryMultipliers([0.5]) > 0);
        AssertUnknown(proof);
    }

    [Fact]
    public void A_claim_about_the_whole_records_nothing_while_a_half_is_examined()
    {
        // The claim's terms are those of the whole, and the box that it reads has shrunk to the half.
        Proof proof = Refining(Cap, -1.2, 1.2);
        DuelProof kept = proof.Claim(A, B);
        proof.TrySplit(0, upperFirst: false, () => true, () => Assert.True(BoundByParabolas(kept) > 0));
        AssertUnknown(proof);
    }

    [Fact]
    public void A_claim_about_one_sample_records_nothing_for_the_next()
    {
        Proof proof = Refining(Cap, -0.9, 0.9);
        DuelProof kept = proof.Claim(A, B);
        SetExactParabolas(kept);
        Assert.Null(proof.Start([0], Perturbation.LInf(2), Method.Hybrid));
        Assert.True(kept.TryMultipliers([0.85]) > 0);
        AssertUnknown(proof);
    }

    [Fact]
    public void Parabolas_do_not_carry_over_to_the_next_claim()
    {
        Proof proof = Refining(Cap, -0.9, 0.9);
        SetExactParabolas(proof.Claim(A, B));
        Assert.False(proof.Claim(B, A).TryMultipliers([0.85]) > 0);
        Assert.True(proof.Tally.IsOpen(A, B));
    }

    [Fact]
    public void Parabolas_that_were_cut_short_prove_nothing()
    {
        Proof proof = Refining(Cap, -0.9, 0.9);
        DuelProof duel = proof.Claim(A, B);
        SetExactParabolas(duel);
        Assert.True(duel.TryMultipliers([0.85]) > 0);
        Assert.ThrowsAny<ArgumentException>(() => duel.SetParabolas(Each(duel, 0), []));
        Assert.False(duel.TryMultipliers([0.85]) > 0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-3)]
    [InlineData(1e300)]
    [InlineData(-1e300)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void No_proposal_proves_a_false_claim(double value) =>
        Assert.All([Bump, Cap], machine => Assert.All([(A, B), (B, A), (A, A)], claim =>
            {
                Proof proof = Refining(machine, -1.01, 1.01);
                foreach (double[] pivot in (double[][])[[], [0], [value]])
                {
                    DuelProof duel = proof.Claim(claim.Item1, claim.Item2);
                    if (duel.Sum.IsRadial && pivot.Length > 0)
                    {
                        duel.SetPivot(pivot);
                    }

                    duel.TryMultipliers([value]);
                    duel.TryLines(Each(duel, value));
                    duel.SetBiasTerm(asRidge: true);
                    Assert.All([0, value], bend =>
                    {
                        duel.SetParabolas(Each(duel, 0), Each(duel, bend));
                        Assert.All([1, value], multiplier => duel.TryMultipliers([multiplier]));
                    });
                }

                Assert.True(proof.Tally.IsOpen(A, B));
                AssertUnknown(proof);
            }));

    [Fact]
    public void Only_a_row_of_the_region_that_changes_the_label_refutes()
    {
        Proof proof = Refining(Bump, 0, 1);
        Assert.All<double[]>([[0.5], [1.5], [-0.9], [double.NaN], [], [0.9, 0.9]], row => Assert.False(proof.TryRow(row)));
        Assert.False(proof.TryNearest([-5]));
        Assert.False(proof.TryNoise([double.NaN]));
        AssertUnknown(proof);

        // The first counterexample stays, whatever is proposed after it.
        Assert.True(proof.TryNoise([7]));
        Assert.True(proof.TryRow([0]) && proof.TryNearest([0]) && proof.TryNoise([-1]));
        Assert.Equal([1], proof.Conclude(Stage.Attack).Counterexample!);

        Assert.Null(proof.Start([0], Perturbation.LInf(0.9), Method.Hybrid));
        AssertUnknown(proof);
    }

    [Fact]
    public void A_row_that_is_too_short_refutes_nothing()
    {
        Proof proof = Open(Machine.Linear(2, [1, 1, 1]), [0, 0], Perturbation.LInf(2));
        Assert.False(proof.TryRow([-2]));
        Assert.True(proof.TryRow([-2, 0]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(-1)]
    public void No_multipliers_show_a_conflict_that_is_not_there(int multiplier)
    {
        // "b" wins wherever x < -1. The opposite demand would conflict, and so would the true one times zero or less.
        Proof proof = Open(Machine.Linear(2, [1, 1]) with { Rule = Machine.Saver }, [0], Perturbation.Box([-3], [-1]));
        proof.StartRefining(budget: 100);
        int asked = 0;
        proof.TryConflicts((system, _) =>
        {
            asked++;
            (system.Demands as Demand[]).AsSpan().Fill(new Demand(new Margin(0), IsStrict: true));
            return [new ConflictProposal(Multipliers: [Rational.From(multiplier)])];
        });
        Assert.NotEqual(0, asked);
        AssertUnknown(proof);
    }

    [Fact]
    public void A_split_that_fails_leaves_the_proof_at_the_part_that_was_split()
    {
        // The upper half's safe quarter is proved, and then its split breaks off.
        Proof proof = Refining(Bump, 0, 1);
        proof.TrySplit(0, upperFirst: false, () => true, () =>
        {
            int asked = 0;
            Assert.Throws<TimeoutException>(() =>
                proof.TrySplit(0, upperFirst: false, () => asked++ == 0 ? true : throw new TimeoutException(), () => { })
            );
        });
        AssertUnknown(proof);
    }

    [Fact]
    public void Another_sample_cannot_be_started_in_the_middle_of_a_step()
    {
        // Otherwise the halves of this safe region would be credited to the wider one.
        Proof proof = Refining(Cap, -0.7, 0.7);
        Assert.Throws<InvalidOperationException>(() => proof.TrySplit(0, upperFirst: false, StartAnother, () => { }));
        AssertUnknown(proof);

        proof = Refining(Machine.Linear(2, [1, 1]), -2, 2);
        Assert.Throws<InvalidOperationException>(() => proof.TryConflicts((_, _) => StartAnother() ? [] : []));
        Assert.True(StartAnother());

        bool StartAnother() => proof.Start([0], Perturbation.LInf(5), Method.Hybrid) is null;
    }

    [Fact]
    public void Steps_out_of_order_are_refused()
    {
        Proof proof = Open(Bump, [0], Perturbation.LInf(1));
        Refused(() => proof.TrySplit(0, upperFirst: false, () => true, () => { }));
        Refused(() => proof.TryConflicts((_, _) => []));
        proof.StartRefining(budget: 1);
        Refused(() => proof.StartRefining(budget: 1));

        // The bounds on rows are still those of the wider region, which holds this counterexample.
        Assert.Equal(Outcome.Robust, proof.Start([0], Perturbation.LInf(0.1), Method.Hybrid)?.Outcome);
        Refused(() => proof.TryRow([1]));
        Refused(() => proof.StartRefining(budget: 1));

        // After a start that fails, the box is still the safe one.
        Assert.Throws<ArgumentException>(() => proof.Start([0], Perturbation.Box([2], [3]).Clip(-1, 1), Method.Hybrid));
        Refused(() => proof.Claim(A, B));
        AssertUnknown(proof);

        static void Refused(Action step) => Assert.Throws<InvalidOperationException>(step);
    }

    private static Proof Open(Machine machine, double[] sample, Perturbation region)
    {
        Proof proof = new(machine.GenericEngine(), new Verdicts(["a", "b"]));
        Assert.Null(proof.Start(sample, region, Method.Interval));
        return proof;
    }

    private static Proof Refining(Machine machine, double low, double high)
    {
        Proof proof = Open(machine, [0], Perturbation.Box([low], [high]));
        proof.StartRefining(budget: 100);
        return proof;
    }

    private static void AssertUnknown(Proof proof) => Assert.Equal(Outcome.Unknown, proof.Conclude(Stage.Branching).Outcome);

    private static double[] Each(DuelProof duel, double value) => [.. Enumerable.Repeat(value, duel.Sum.Weights.Length)];

    // Each term w (z + t)^2 is its own best parabola.
    private static void SetExactParabolas(DuelProof duel)
    {
        double[] weights = duel.Sum.Weights.ToArray();
        duel.SetParabolas([.. weights.Zip(duel.Sum.Arguments.ToArray(), (w, z) => 2 * w * z)], weights);
    }

    // The margin 1 - (c + r e)^2 is least at an end of the box, where its multiplier is r (r + |c|).
    private static double? BoundByParabolas(DuelProof duel)
    {
        SetExactParabolas(duel);
        double radius = duel.Sum.Box.Radius[0];
        return duel.TryMultipliers([radius * (radius + Math.Abs(duel.Sum.Arguments[0]) + 0.01)]);
    }
}
