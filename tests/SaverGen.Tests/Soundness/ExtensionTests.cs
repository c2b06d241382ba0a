using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Verification;

namespace SaverGen.Tests.Soundness;

/// <summary>A new kind of region, and a new kind of claim, are written here alone. No engine knows of either.</summary>
public class ExtensionTests
{
    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void A_ball_is_proved_where_its_box_is_refuted(string engine)
    {
        // x + y + 1.5 is least at -1.41 over the unit ball, and at -2 over its box.
        SvmVerifier verifier = Machine.Linear(2, [1, 1, 1.5]).On(engine);
        Assert.Equal(Outcome.Refuted, verifier.Verify([0, 0], Perturbation.LInf(1)).Outcome);
        Assert.Equal(Outcome.Robust, verifier.Verify([0, 0], BallShape.Of(1)).Outcome);
        Assert.Equal(1.5 - Math.Sqrt(2), verifier.ScoreBounds([0, 0], BallShape.Of(1))[0].Lower, 1e-6);

        double[] found = verifier.Verify([0, 0], BallShape.Of(1.1)).Counterexample!;
        Assert.InRange(double.Hypot(found[0], found[1]), 1, 1.1);
        Assert.Equal("b", verifier.Predict(found));
    }

    [Theory]
    [InlineData("rbf", 3)]
    [InlineData("poly3", 3)]
    [InlineData("rbf", 170)]
    [InlineData("sigmoid", 170)]
    public void A_kernels_bound_over_a_ball_is_true_and_tighter_than_over_its_box(string kernel, int features)
    {
        const double Radius = 0.01;
        Trial trial = Trial.Create(kernel, Hazard.None, seed: 0, features);
        SvmVerifier verifier = trial.Machine.On("generic");
        Interval ball = verifier.ScoreBounds(trial.Sample, BallShape.Of(Radius), Method.Raf)[0],
            box = verifier.ScoreBounds(trial.Sample, Perturbation.LInf(Radius), Method.Raf)[0];
        Assert.InRange(ball.Upper - ball.Lower, 0, 0.95 * (box.Upper - box.Lower));

        // To first order the score is least and greatest along its gradient.
        double[] slopes =
        [
            .. trial.Sample.Select((_, j) => ScoreAt(trial.Sample.Select((x, k) => k == j ? x + 1e-6 : x)) - ScoreAt(trial.Sample)),
        ];
        double step = 0.999 * Radius / Math.Sqrt(slopes.Sum(slope => slope * slope));
        Assert.All([step, -step], along =>
            Oracle.AssertHolds(ball, Oracle.Scores(trial.Machine, [.. trial.Sample.Zip(slopes, (x, slope) => x + (along * slope))])[0])
        );

        double ScoreAt(IEnumerable<double> row) => verifier.Scores([.. row])[0];
    }

    [Theory]
    [InlineData("linear")]
    [InlineData("rbf")]
    [InlineData("poly3")]
    [InlineData("sigmoid")]
    public void A_threshold_on_a_score_is_proved_just_below_its_least_value_and_refuted_just_above(string kernel)
    {
        Trial trial = Trial.Create(kernel, Hazard.None, seed: 0, features: 2);
        SvmVerifier verifier = trial.Machine.On("generic");
        const double Radius = 0.3;
        double[] values =
        [
            .. from i in Enumerable.Range(-50, 101)
            from j in Enumerable.Range(-50, 101)
            select verifier.Scores([trial.Sample[0] + (i * Radius / 50), trial.Sample[1] + (j * Radius / 50)])[0],
        ];
        double room = 0.01 * (values.Max() - values.Min());
        Assert.Equal((true, false), Decide(values.Min() - room));
        Assert.Equal((false, true), Decide(values.Min() + room));

        (bool IsProved, bool IsRefuted) Decide(double threshold)
        {
            Engine engine = trial.Machine.GenericEngine();
            ScoreAbove claim = new(engine, threshold);
            Proof proof = new(engine, claim);
            proof.Budget.Begin(1000, default);
            proof.Start(trial.Sample, Perturbation.LInf(Radius), Method.Refined);
            if (!proof.TryBounds())
            {
                proof.Open(trial.Sample, Perturbation.LInf(Radius));
                new RegionStages(engine, proof, claim).Run(trial.Sample, Method.Refined, budget: 1000);
            }

            return (proof.IsWhollyProved, proof.IsRefuted);
        }
    }

    /// <summary>The claim that the first score exceeds a threshold.</summary>
    private sealed class ScoreAbove(Engine engine, double threshold) : Claim, ILedger
    {
        private readonly Goal[] _goals = [Goal.Of(engine.Model, [new(0, 1)], -threshold)!];
        private readonly Stack<bool> _around = [];

        public bool IsProved { get; private set; }

        public bool IsWideOpen { get; private set; }

        public override ReadOnlySpan<Goal> Goals => _goals;

        public override int SignOf(Goal goal) => goal == _goals[0] && IsProved ? 1 : 0;

        public void Clear()
        {
            _around.Clear();
            IsProved = false;
        }

        public bool Settle(GoalBounds bounds) => IsProved |= bounds.Bound(_goals[0]).Lower > 0;

        public void Record(Goal goal) => IsProved |= goal == _goals[0];

        public void EnterPart() => _around.Push(IsProved);

        public void LeavePart() => IsProved = _around.Pop();

        public void LeaveOpen() => IsWideOpen = true;

        public bool FailsAt(ReadOnlySpan<double> row) =>
            engine
                .BoundsOver(new Box(row.Length).Enclose(row, default, engine.Model.Header.Map), Method.Interval)
                .Bound(_goals[0])
                .Upper < 0;
    }

    /// <summary>A Euclidean ball under the identity map, with a crude allowance for rounding.</summary>
    private sealed class BallShape : RegionShape
    {
        private const double Slack = 1 + 1e-9;

        public override long? ColumnCount => null;

        public static Perturbation Of(double radius) => new(radius, new BallShape());

        public override (double Low, double High, double Radius) Allow(
            int column,
            double value,
            in Perturbation perturbation,
            FeatureMap map,
            bool outward
        ) => (value, value, perturbation.Radius);

        public override Outline OutlineAround(ReadOnlySpan<double> sample, in Perturbation perturbation, FeatureMap map) =>
            new BallOutline(sample.ToArray(), perturbation.Radius);

        public override string Describe(double radius) => $"ball {radius}";

        private sealed class BallOutline(double[] centre, double radius) : Outline
        {
            // A part of the box has another centre, and keeps the box's own answers.
            public override FeatureRegion Within(FeatureRegion enclosure) =>
                DistanceTo(enclosure.Centre) < radius * (Slack - 1) / 2 ? new Ball(enclosure, radius * Slack) : enclosure;

            public override bool Contains(ReadOnlySpan<double> row) => DistanceTo(row) * Slack <= radius;

            public override void Pull(Span<double> row)
            {
                double share = Math.Min(1, radius / (DistanceTo(row) * Slack * Slack));
                for (int j = 0; j < row.Length; j++)
                {
                    row[j] = centre[j] + (share * (row[j] - centre[j]));
                }
            }

            private double DistanceTo(ReadOnlySpan<double> row) =>
                Math.Sqrt(centre.Zip(row.ToArray(), (c, x) => (x - c) * (x - c)).Sum());
        }

        private sealed class Ball(FeatureRegion enclosure, double radius) : FeatureRegion(enclosure)
        {
            public override double LargestSquare => radius * radius;

            public override double Reach(ReadOnlySpan<double> slopes, double overBox) => radius * Math.Sqrt(Spans.Dot(slopes, slopes));
        }
    }
}
