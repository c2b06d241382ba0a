using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Votes;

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

    private LabelProof _labels = null!;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void One_proved_half_does_not_prove_the_whole(bool upperFirst)
    {
        Proof proof = Refining(Bump, 0, 1);
        Assert.True(proof.TryCut(0));
        foreach (bool isUpper in (bool[])[upperFirst, !upperFirst])
        {
            Assert.Equal(!isUpper, proof.EnterHalf(isUpper));
            proof.LeaveHalf();
        }

        AssertUnknown();
    }

    [Fact]
    public void A_skipped_half_stays_open_however_often_the_other_is_proved()
    {
        Proof proof = Refining(Bump, 0, 1);
        proof.TryCut(0);
        for (int round = 0; round < 2; round++)
        {
            Assert.True(proof.EnterHalf(isUpper: false));
            proof.LeaveHalf();
            AssertUnknown();
        }
    }

    [Fact]
    public void Halves_of_different_cuts_do_not_add_up()
    {
        // 1 - x + y is positive where x is low and where y is high, and not in the quarter that is left.
        Proof proof = Open(Machine.Linear(2, [-1, 1, 1.1]), [0, 0], Perturbation.LInf(1));
        proof.StartRefining(budget: 100);
        foreach (int symbol in (int[])[0, 1])
        {
            proof.TryCut(symbol);
            Assert.True(proof.EnterHalf(isUpper: symbol == 1));
            proof.LeaveHalf();
        }

        AssertUnknown();
    }

    [Fact]
    public void Two_proved_halves_prove_the_whole_but_not_before_the_split_ends()
    {
        Proof proof = Refining(Cap, -0.9, 0.9);
        proof.TryCut(0);
        foreach (bool isUpper in (bool[])[false, true])
        {
            Assert.False(proof.EnterHalf(isUpper));
            Assert.True(BoundByParabolas(Ridges(A, B)) > 0);
            Assert.True(proof.IsProved);
            AssertUnknown();
            proof.LeaveHalf();
        }

        Assert.Equal(Outcome.Robust, _labels.Conclude(Stage.Branching).Outcome);
    }

    [Fact]
    public void A_claim_about_a_half_records_nothing_once_the_proof_has_left_it()
    {
        // Only the lower half is safe.
        Proof proof = Refining(Cap, -0.95, 1.05);
        proof.TryCut(0);
        proof.EnterHalf(isUpper: false);
        RidgeProof kept = Ridges(A, B);
        SetExactParabolas(kept);
        proof.LeaveHalf();
        proof.EnterHalf(isUpper: true);
        Assert.True(kept.TryMultipliers([0.5]) > 0);
        Assert.False(proof.IsProved);
        proof.LeaveHalf();
        Assert.True(kept.TryMultipliers([0.5]) > 0);
        AssertUnknown();
    }

    [Fact]
    public void A_claim_about_the_whole_records_nothing_while_a_half_is_examined()
    {
        // The claim's terms are those of the whole, and the box that it reads has shrunk to the half.
        Proof proof = Refining(Cap, -1.2, 1.2);
        RidgeProof kept = Ridges(A, B);
        proof.TryCut(0);
        foreach (bool isUpper in (bool[])[false, true])
        {
            proof.EnterHalf(isUpper);
            Assert.True(BoundByParabolas(kept) > 0);
            proof.LeaveHalf();
        }

        AssertUnknown();
    }

    [Fact]
    public void A_claim_about_one_sample_records_nothing_for_the_next()
    {
        Refining(Cap, -0.9, 0.9);
        RidgeProof kept = Ridges(A, B);
        SetExactParabolas(kept);
        Assert.Null(_labels.Start([0], Perturbation.LInf(2), Method.Hybrid));
        Assert.True(kept.TryMultipliers([0.85]) > 0);
        AssertUnknown();
    }

    [Fact]
    public void Parabolas_do_not_carry_over_to_the_next_claim()
    {
        Refining(Cap, -0.9, 0.9);
        SetExactParabolas(Ridges(A, B));
        Assert.False(Ridges(B, A).TryMultipliers([0.85]) > 0);
        Assert.True(_labels.Claim.Tally.IsOpen(A, B));
    }

    [Fact]
    public void Parabolas_that_were_cut_short_prove_nothing()
    {
        Refining(Cap, -0.9, 0.9);
        RidgeProof duel = Ridges(A, B);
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
        Assert.All([Bump, Cap], machine => Assert.All([(A, B), (B, A)], claim =>
            {
                Refining(machine, -1.01, 1.01);
                foreach (double[] pivot in (double[][])[[], [0], [value]])
                {
                    RidgeProof duel = Ridges(claim.Item1, claim.Item2);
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

                Assert.True(_labels.Claim.Tally.IsOpen(A, B));
                AssertUnknown();
            }));

    [Fact]
    public void Only_a_row_of_the_region_that_changes_the_label_refutes()
    {
        Proof proof = Refining(Bump, 0, 1);
        Assert.All<double[]>([[0.5], [1.5], [-0.9], [double.NaN], [], [0.9, 0.9]], row => Assert.False(proof.TryRow(row)));
        Assert.False(proof.TryNearest([-5]));
        Assert.False(proof.TryNoise([double.NaN]));
        AssertUnknown();

        // The first counterexample stays, whatever is proposed after it.
        Assert.True(proof.TryNoise([7]));
        Assert.True(proof.TryRow([0]) && proof.TryNearest([0]) && proof.TryNoise([-1]));
        Assert.Equal([1], _labels.Conclude(Stage.Attack).Counterexample!);

        Assert.Null(_labels.Start([0], Perturbation.LInf(0.9), Method.Hybrid));
        AssertUnknown();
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
        LinearProof linear = new(proof, _labels.Claim);
        foreach (LinearCase next in linear.Cases())
        {
            asked++;
            (next.System.Demands as Demand[]).AsSpan().Fill(new Demand(Goal.OfScore(0, 0), IsStrict: true));
            next.TryConflict([Rational.From(multiplier)]);
        }

        Assert.NotEqual(0, asked);
        Assert.Throws<InvalidOperationException>(() => linear.Cases().Count());
        AssertUnknown();
    }

    [Fact]
    public void A_split_that_breaks_off_proves_nothing()
    {
        // The lower half is proved, and then the upper half's safe quarter.
        Proof proof = Refining(Bump, 0, 1);
        proof.TryCut(0);
        Assert.True(proof.EnterHalf(isUpper: false));
        proof.LeaveHalf();
        Assert.False(proof.EnterHalf(isUpper: true));
        proof.TryCut(0);
        Assert.True(proof.EnterHalf(isUpper: false));
        for (int depth = 0; depth < 2; depth++)
        {
            AssertUnknown();
            proof.LeaveHalf();
        }

        AssertUnknown();
    }

    [Fact]
    public void Halves_of_one_sample_count_for_nothing_with_the_next()
    {
        Proof proof = Refining(Bump, 0, 1);
        proof.TryCut(0);
        Assert.True(proof.EnterHalf(isUpper: false));
        Assert.Null(_labels.Start([0], Perturbation.LInf(5), Method.Hybrid));
        proof.StartRefining(budget: 100);
        Assert.Throws<InvalidOperationException>(proof.LeaveHalf);
        Assert.Throws<InvalidOperationException>(() => proof.EnterHalf(isUpper: true));
        AssertUnknown();
    }

    [Fact]
    public void Cases_of_one_sample_count_for_nothing_with_the_next()
    {
        // The score is zero at the region's end, where the label still wins, so only the exact method proves it.
        Proof proof = Open(Machine.Linear(2, [1, 1]) with { Rule = Machine.Saver }, [0], Perturbation.Box([-1], [1]));
        proof.StartRefining(budget: 100);
        foreach (LinearCase next in new LinearProof(proof, _labels.Claim).Cases())
        {
            next.TryConflict([Rational.From(1)]);
            Assert.True(next.IsRuledOut);
            Assert.Null(_labels.Start([0], Perturbation.LInf(5), Method.Hybrid));
            proof.StartRefining(budget: 100);
        }

        AssertUnknown();
    }

    [Fact]
    public void Steps_out_of_order_are_refused()
    {
        Proof proof = Open(Bump, [0], Perturbation.LInf(1));
        Refused(() => proof.TryCut(0));
        proof.StartRefining(budget: 1);
        Refused(() => proof.StartRefining(budget: 1));
        Refused(() => proof.EnterHalf(isUpper: false));

        // The bounds on rows are still those of the wider region, which holds this counterexample.
        Assert.Equal(Outcome.Robust, _labels.Start([0], Perturbation.LInf(0.1), Method.Hybrid)?.Outcome);
        Refused(() => proof.TryRow([1]));
        Refused(() => proof.StartRefining(budget: 1));

        // After a start that fails, the box is still the safe one.
        Assert.Throws<ArgumentException>(() => _labels.Start([0], Perturbation.Box([2], [3]).Clip(-1, 1), Method.Hybrid));
        Refused(() => Ridges(A, B));
        Refused(AssertUnknown);

        static void Refused(Action step) => Assert.Throws<InvalidOperationException>(step);
    }

    private Proof Open(Machine machine, double[] sample, Perturbation region)
    {
        _labels = new(machine.GenericEngine(), new Verdicts(["a", "b"]));
        Assert.Null(_labels.Start(sample, region, Method.Interval));
        return _labels.Proof;
    }

    private Proof Refining(Machine machine, double low, double high)
    {
        Proof proof = Open(machine, [0], Perturbation.Box([low], [high]));
        proof.StartRefining(budget: 100);
        return proof;
    }

    private RidgeProof Ridges(int winner, int loser) => _labels.Proof.StartRidges(_labels.Claim.Margins.Of(winner, loser));

    private void AssertUnknown() => Assert.Equal(Outcome.Unknown, _labels.Conclude(Stage.Branching).Outcome);

    private static double[] Each(RidgeProof duel, double value) => [.. Enumerable.Repeat(value, duel.Sum.Weights.Length)];

    // Each term w (z + t)^2 is its own best parabola.
    private static void SetExactParabolas(RidgeProof duel)
    {
        double[] weights = duel.Sum.Weights.ToArray();
        duel.SetParabolas([.. weights.Zip(duel.Sum.Arguments.ToArray(), (w, z) => 2 * w * z)], weights);
    }

    // The margin 1 - (c + r e)^2 is least at an end of the box, where its multiplier is r (r + |c|).
    private static double? BoundByParabolas(RidgeProof duel)
    {
        SetExactParabolas(duel);
        double radius = duel.Sum.Region.Radius[0];
        return duel.TryMultipliers([radius * (radius + Math.Abs(duel.Sum.Arguments[0]) + 0.01)]);
    }
}
