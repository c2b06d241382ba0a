using SaverGen.Models;
using SaverGen.Verification;

namespace SaverGen.Tests.Behaviour;

/// <summary>A batch gives each sample what it would get alone.</summary>
[Trait("Size", "Large")]
public sealed class BlockTests
{
    private static readonly Dictionary<string, DecisionRule> Rules = new()
    {
        ["libsvm"] = Machine.LibSvm,
        ["saver"] = Machine.Saver,
        ["rest"] = DecisionRule.OneVsRest,
    };

    [Theory]
    [InlineData("rbf", "saver", true, "generic")]
    [InlineData("rbf", "rest", false, "generic")]
    [InlineData("poly3", "libsvm", true, "tables")]
    [InlineData("poly2", "rest", true, "generic")]
    [InlineData("sigmoid", "saver", false, "generic")]
    public void Verdicts_and_labels_are_those_of_lone_calls_in_any_order_and_on_any_threads(
        string kernel,
        string rule,
        bool isSparse,
        string engine
    )
    {
        (Machine machine, double[][] samples) = BlockModels.Create(kernel, Rules[rule], isSparse, samples: 150);
        SvmVerifier verifier = machine.InBlocks(engine);
        string[] labels = [.. samples.Select(sample => verifier.Predict(sample))];
        Assert.Equal(labels, verifier.PredictAll(samples, threads: 1));
        Assert.Equal(labels[7..].Reverse(), verifier.PredictAll([.. samples[7..].Reverse()], threads: 3));
        (Method, double)[] cases = [(Method.Hybrid, 0.02), (Method.Taylor, 0.03), (Method.Raf, 0.04), (Method.Interval, 0.004)];
        foreach ((Method method, double radius) in cases)
        {
            Perturbation region = Perturbation.LInf(radius);
            Verdict[] alone = [.. samples.Select(sample => verifier.Verify(sample, region, method))];
            Assert.Contains(alone, verdict => verdict.Outcome == Outcome.Robust);
            Assert.Contains(alone, verdict => verdict.Outcome == Outcome.Unknown);
            AssertSame(alone, verifier.VerifyAll(samples, region, new() { Method = method, Threads = 1 }));
            AssertSame(
                alone[7..].Reverse(),
                verifier.VerifyAll([.. samples[7..].Reverse()], region, new() { Method = method, Threads = 3 })
            );
        }
    }

    [Theory]
    [InlineData("rbf", Method.Hybrid)]
    [InlineData("rbf", Method.Interval)]
    [InlineData("poly3", Method.Hybrid)]
    public void They_agree_at_the_very_edge_of_a_proof(string kernel, Method method)
    {
        (Machine machine, double[][] samples) = BlockModels.Create(kernel, Machine.LibSvm, isSparse: true, samples: 4);
        SvmVerifier verifier = machine.InBlocks();
        Assert.All(samples, sample => AssertSameAtTheEdge(verifier, sample, method, radius => Perturbation.LInf(radius)));
    }

    [Fact]
    public void They_agree_at_the_edge_where_every_line_is_flat()
    {
        // Around zero an even power's line has no slope, and yet rounding moves its range.
        Random random = new(1);
        double[] Draw() => [.. Enumerable.Range(0, 150).Select(_ => random.NextDouble())];
        double[][] vectors = [.. Enumerable.Range(0, 900).Select(_ => Draw())];
        Machine machine = new(new(KernelKind.Polynomial, 0.2, 0, 4), 2, vectors, [[.. vectors.Select(_ => -1e-3)]], [1]);

        // Equal radii would all step to the next float at once, which would hide a smaller difference.
        double[] shares = Draw();
        Perturbation RegionOf(double size) => Perturbation.LInf([.. shares.Select(share => share * size)]);
        AssertSameAtTheEdge(machine.InBlocks(), new double[150], Method.Hybrid, RegionOf);
    }

    [Fact]
    public void Labels_agree_at_the_very_edge_of_a_class()
    {
        (Machine machine, double[][] samples) = BlockModels.Create("poly3", Machine.Saver, isSparse: true, samples: 20);
        SvmVerifier verifier = machine.InBlocks();
        string label = verifier.Predict(samples[0]);
        (double[] inside, double[] outside) = (samples[0], samples.First(sample => verifier.Predict(sample) != label));
        List<double[]> steps = [];
        while (steps.Count < 60)
        {
            steps.Add([.. inside.Zip(outside, (a, b) => (a + b) / 2)]);
            (inside, outside) = verifier.Predict(steps[^1]) == label ? (steps[^1], outside) : (inside, steps[^1]);
        }

        Assert.Equal(steps.Select(step => verifier.Predict(step)), verifier.PredictAll(steps, threads: 1));
    }

    [Fact]
    public void Draws_scalers_and_boxes_apart_from_the_sample_are_as_they_are_alone()
    {
        (Machine machine, double[][] samples) = BlockModels.Create("rbf", Machine.Saver, isSparse: true, samples: 40);
        double[] Each(double value) => [.. Enumerable.Repeat(value, BlockModels.Features)];

        // Far from every support vector the biases decide, and these make each label beat the next two.
        double[] biases = [.. new double[] { 1, 1, -1, -1, 1, 1, -1, 1, 1, 1 }.Select(sign => sign / 100)];
        SvmVerifier verifier = (machine with { Biases = biases, Scaler = new(Each(0.01), Each(3), Each(2.5), Each(0)) }).InBlocks();
        (samples[3], samples[20]) = (Each(9), Each(1e30));
        Perturbation box = Perturbation.Box([.. samples[0].Select(x => x - 0.001)], [.. samples[0].Select(x => x + 0.001)]);
        foreach (Perturbation region in new[] { Perturbation.LInf(0.01), box })
        {
            Verdict[] alone = [.. samples.Select(sample => verifier.Verify(sample, region, Method.Hybrid))];
            Assert.True(alone[3].IsDraw);
            Assert.Contains(alone, verdict => verdict.Outcome == Outcome.Refuted);
            AssertSame(alone, verifier.VerifyAll(samples, region, new() { Method = Method.Hybrid, Threads = 1 }));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Refined_verdicts_are_those_of_lone_calls(int threads)
    {
        (Machine machine, double[][] samples) = BlockModels.Create("rbf", Machine.LibSvm, isSparse: true, samples: 48);
        SvmVerifier verifier = machine.InBlocks();
        VerifyOptions options = new() { Method = Method.Refined, Budget = 20, Threads = threads };
        Perturbation region = Perturbation.LInf(0.02);
        Verdict[] alone = [.. samples.Select(sample => verifier.Verify(sample, region, options))];
        Assert.Contains(alone, verdict => verdict.Stage == Stage.Hybrid);
        Assert.Contains(alone, verdict => verdict.Stage == Stage.Attack);
        AssertSame(alone, verifier.VerifyAll(samples, region, options));
    }

    [Fact]
    public void A_region_with_choices_goes_alone()
    {
        (Machine machine, double[][] samples) = BlockModels.Create("rbf", Machine.LibSvm, isSparse: true, samples: 30);
        SvmVerifier verifier = machine.InBlocks();
        Array.ForEach(samples, sample => (sample[0], sample[1]) = (1, 0));
        Perturbation region = Perturbation.LInf(0.01).Group([0, 1], free: true);
        Assert.Null(verifier.BlockPlanFor(region));
        AssertSame(samples.Select(sample => verifier.Verify(sample, region)), verifier.VerifyAll(samples, region));

        Verdict?[] together = new Verdict?[samples.Length];
        verifier.Blocks.Verify(place => samples[place], _ => region, new VerifyOptions(), together, default);
        Assert.All(together, verdict => Assert.Null(verdict));
    }

    [Fact]
    public void A_faulty_sample_has_its_own_error_and_its_row()
    {
        (Machine machine, double[][] samples) = BlockModels.Create("poly2", Machine.LibSvm, isSparse: true, samples: 40);
        SvmVerifier verifier = machine.InBlocks();
        Perturbation region = Perturbation.LInf(0.001).Clip(-9, 9);
        foreach (double[] faulty in new double[][] { null!, [1, 2], [double.NaN, .. samples[0][1..]], [10, .. samples[0][1..]] })
        {
            samples[21] = samples[30] = faulty;
            string Expected(Action alone) => "Sample 21: " + Assert.Throws<ArgumentException>(alone).Message;
            foreach (Method method in new[] { Method.Hybrid, Method.Refined })
            {
                VerifyOptions options = new() { Method = method, Budget = 0, Threads = 1 };
                Assert.Equal(
                    Expected(() => verifier.Verify(faulty, region)),
                    Assert.Throws<ArgumentException>(() => verifier.VerifyAll(samples, region, options)).Message
                );
            }

            if (faulty is not [10, ..])
            {
                Assert.Equal(
                    Expected(() => verifier.Predict(faulty)),
                    Assert.Throws<ArgumentException>(() => verifier.PredictAll(samples, threads: 1)).Message
                );
            }
        }

        Assert.Throws<ArgumentException>(() => verifier.VerifyAll(samples[..20], region, new() { Method = (Method)99 }));
    }

    [Theory]
    [InlineData("rbf")]
    [InlineData("sigmoid")]
    public void Lone_calls_on_a_wide_model_allocate_nothing_once_warm(string kernel)
    {
        (Machine machine, double[][] samples) = BlockModels.Create(kernel, Machine.LibSvm, isSparse: true, samples: 20);
        SvmVerifier verifier = machine.InBlocks();
        double[] robust = samples.First(sample => verifier.Verify(sample, Perturbation.LInf(0.01)).Outcome == Outcome.Robust);
        Allocations.AssertNone(() =>
        {
            verifier.Predict(robust);
            verifier.Verify(robust, Perturbation.LInf(0.01));
        });
    }

    [Fact]
    public void PredictAll_serves_a_small_model_and_checks_its_arguments()
    {
        SvmVerifier verifier = Machine.Linear(2, [1, 0]).On("generic");
        double[][] samples = [.. Enumerable.Range(0, 500).Select(row => new[] { row % 3 - 0.5 })];
        Assert.Equal(samples.Select(sample => sample[0] > 0 ? "a" : "b"), verifier.PredictAll(samples));
        Assert.Empty(verifier.PredictAll([]));
        Assert.Throws<ArgumentOutOfRangeException>("threads", () => verifier.PredictAll(samples, threads: 0));
        Assert.Throws<OperationCanceledException>(() => verifier.PredictAll(samples, threads: 1, new CancellationToken(true)));
    }

    [Fact]
    public void Blocks_start_once_enough_samples_have_come_and_are_shared_evenly()
    {
        SvmVerifier verifier = SvmVerifier.From(
            BlockModels.Create("rbf", Machine.LibSvm, isSparse: true, samples: 0).Machine.ToModel()
        );
        Schedule For(int samples, int threads, Method method = Method.Hybrid) =>
            Schedule.Of(verifier.BlockPlan, method, samples, threads);

        Assert.Equal(Schedule.Singly, For(20, threads: 1));
        Assert.Equal(new Schedule(128, BlockUse.Together), For(100_000, threads: 1));
        Assert.Equal(new Schedule(32, BlockUse.Together), For(128, threads: 4));
        Assert.Equal(new Schedule(80, BlockUse.EasyFirst), For(160, threads: 1, Method.Refined));
        Assert.Equal(Schedule.Singly, For(1, threads: 1));
        Assert.Equal(Schedule.Singly, For(100, threads: 50));
    }

    [Fact]
    public void The_samples_that_a_block_leaves_spread_over_threads_and_each_finishes_once()
    {
        // One block holds both hard samples, and neither ends until the other has begun.
        using Barrier both = new(2);
        EasyFirst job = new(row => Assert.True(row is not (5 or 9) || both.SignalAndWait(TimeSpan.FromMinutes(1))));
        int finished = 0;
        Batch<int, int> batch = new(job, (_, fault) => fault) { OnFinished = () => Interlocked.Increment(ref finished) };
        batch.Begin([.. Enumerable.Range(0, 50)], threads: 2);
        batch.RunToEnd(threads: 2, default);
        Assert.Equal(Enumerable.Range(0, 50), batch.Results);
        Assert.Equal(50, finished);
    }

    private static void AssertSameAtTheEdge(SvmVerifier verifier, double[] sample, Method method, Func<double, Perturbation> region)
    {
        // Each step of the bisection is nearer the edge, so some fall within every size of rounding term.
        List<(Perturbation Region, Verdict Verdict)> steps = [];
        for ((double low, double high) = (0, 0.25); steps.Count < 40;)
        {
            double radius = (low + high) / 2;
            steps.Add((region(radius), verifier.Verify(sample, region(radius), method)));
            (low, high) = steps[^1].Verdict.Outcome == Outcome.Robust ? (radius, high) : (low, radius);
        }

        Verdict?[] together = new Verdict?[steps.Count];
        verifier.Blocks.Verify(_ => sample, place => steps[place].Region, new() { Method = method }, together, default);
        Assert.Equal(2, steps[20..].DistinctBy(step => step.Verdict.Outcome).Count());
        AssertSame(steps.Select(step => step.Verdict), together.Select(verdict => verdict!.Value));
    }

    private static void AssertSame(IEnumerable<Verdict> expected, IEnumerable<Verdict> actual)
    {
        Assert.Equal(expected.Select(Describe), actual.Select(Describe));

        static string Describe(Verdict verdict) =>
            $"{verdict} {verdict.Stage} {verdict.IsDraw} {string.Concat(verdict.Possible)} "
                + $"{string.Join(' ', verdict.Counterexample ?? [])}";
    }

    private sealed class EasyFirst(Action<int> compute) : RowJob<int, int>
    {
        public override Schedule ScheduleFor(int first, int rows, int threads) => new(32, BlockUse.EasyFirst);

        public override List<(int Place, int Result)> ComputeBlock(Func<int, int> rowAt, int count, CancellationToken cancellation) =>
            [.. Enumerable.Range(0, count).Where(place => rowAt(place) is not (5 or 9)).Select(place => (place, rowAt(place)))];

        public override int Compute(int row, CancellationToken cancellation)
        {
            compute(row);
            return row;
        }
    }
}
