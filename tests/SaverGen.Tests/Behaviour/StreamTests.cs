using System.Diagnostics;

namespace SaverGen.Tests.Behaviour;

/// <summary>Rows of any number, through <c>PredictEach</c>, <c>VerifyEach</c> and <c>ComputeEach</c>.</summary>
public class StreamTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    // The first label holds where x is positive, so a row is robust up to the radius |x|.
    private static readonly Machine Sign = Machine.Linear(2, [1, 0]);

    public static TheoryData<string, int> EnginesAndThreads => Theories.Cross(Machine.Engines, [1, 3]);

    [Theory]
    [MemberData(nameof(EnginesAndThreads))]
    public void Each_row_gets_its_own_region_s_verdict_in_order(string engine, int threads)
    {
        SvmVerifier verifier = Sign.On(engine);
        (double[] Sample, double Radius)[] rows = [.. Enumerable.Range(0, 70_000).Select(k => (new[] { (k % 7) - 3.5 }, k % 5 * 1.0))];
        var results = verifier
            .VerifyEach(rows, row => row.Sample, row => Perturbation.LInf(row.Radius), stream: new() { Threads = threads })
            .ToList();
        Assert.Equal(rows, results.Select(each => each.Row));
        Assert.Equal(Enumerable.Range(0, rows.Length), results.Select(each => (int)each.Index));
        Assert.Equal(
            rows.Select(row => row.Radius < Math.Abs(row.Sample[0]) ? Outcome.Robust : Outcome.Refuted),
            results.Select(each => each.Result.Outcome)
        );
        Assert.All(results.Where(each => each.Result.Outcome == Outcome.Refuted), each => Assert.Single(each.Result.Counterexample!));
    }

    [Theory]
    [MemberData(nameof(Theories.Engines), MemberType = typeof(Theories))]
    public void Labels_tell_of_draws(string engine)
    {
        // Where x is positive a beats b, b beats c and c beats a.
        SvmVerifier verifier = (Machine.Linear(3, [0, 1], [-1, 0], [0, 1]) with { Rule = Machine.Saver }).On(engine);
        double[][] rows = [[-1], [1]];
        PredictedLabel[] expected = [new("a", 0, IsDraw: false), new("a", 0, IsDraw: true)];
        Assert.Equal(expected, verifier.PredictEach(rows, row => row).Select(each => each.Result));
        Assert.Equal(expected, rows.Select(row => verifier.PredictLabel(row)));
        Assert.Equal([[0], [0, 1, 2]], rows.Select(row => verifier.Winners(row)));
    }

    [Theory]
    [InlineData("generic", Method.Hybrid)]
    [InlineData("tables", Method.Refined)]
    public void Blocks_of_mixed_regions_give_what_lone_calls_give(string engine, Method method)
    {
        (Machine machine, double[][] samples) = BlockModels.Create("poly3", Machine.LibSvm, isSparse: true, samples: 40);
        SvmVerifier verifier = machine.InBlocks(engine);
        VerifyOptions options = new() { Method = method, Budget = 5, Threads = 2 };
        Perturbation[] regions = [Perturbation.LInf(0.001), Perturbation.LInf(0.03)];
        var rows = samples.SelectMany(_ => regions, (sample, region) => (Sample: sample, Region: region));
        Outcome[] alone = [.. rows.Select(row => verifier.Verify(row.Sample, row.Region, options).Outcome)];
        Assert.True(verifier.BlockSize > 1 && alone.Contains(Outcome.Robust) && alone.Distinct().Count() > 1);
        var together = verifier.VerifyEach(rows, row => row.Sample, row => row.Region, options);
        Assert.Equal(alone, together.Select(each => each.Result.Outcome));
        Assert.Equal(
            samples.Select(sample => verifier.Predict(sample)),
            verifier.PredictEach(samples, sample => sample, new() { Threads = 1 }).Select(each => each.Result.Label)
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void An_endless_source_is_read_only_so_far_ahead_and_is_closed(int threads)
    {
        (long read, long mostAhead, bool isClosed) = (0, 0, false);
        foreach (var each in Sign.On("generic").PredictEach(Endless(), row => row, new() { Threads = threads }).Take(1_500_000))
        {
            mostAhead = Math.Max(mostAhead, read - each.Index);
        }

        Assert.InRange(mostAhead, 1, 500_000);
        Assert.True(isClosed);

        IEnumerable<double[]> Endless()
        {
            try
            {
                for (double[] row = [1]; ; read++)
                {
                    yield return row;
                }
            }
            finally
            {
                isClosed = true;
            }
        }
    }

    [Theory]
    [InlineData(true, new[] { 0, 2, 3 })]
    [InlineData(false, new int[0])]
    public void Cancellation_throws_and_keeps_rows_past_a_gap_only_on_request(bool keeps, int[] pastFirst)
    {
        using CancellationTokenSource stop = new();
        List<int> yielded = [];
        var stream = Sign.On("generic")
            .ComputeEach(Enumerable.Range(0, 10), Compute, new() { Threads = 2, KeepsFinishedRows = keeps }, stop.Token);
        Assert.Throws<OperationCanceledException>(() => yielded.AddRange(stream.Select(each => each.Result)));

        // Row 0 may be yielded before the cancellation in either case.
        Assert.Equal(pastFirst, keeps ? yielded : yielded.Except([0]));

        int Compute(int row, CancellationToken cancellation)
        {
            Assert.True(row != 1 || cancellation.WaitHandle.WaitOne(Patience));
            if (row == 4)
            {
                stop.Cancel();
            }

            return row;
        }
    }

    [Fact]
    public void A_faulty_row_is_named_and_a_source_s_own_error_passes_through()
    {
        SvmVerifier verifier = Sign.On("generic");
        double[][] rows = [.. Enumerable.Range(0, 50_000).Select(k => new[] { k == 40_000 ? double.NaN : 1 })];
        SampleException fault = Assert.Throws<SampleException>(() => verifier.PredictEach(rows, row => row).Count());
        Assert.Equal((40_000L, rows[40_000]), (fault.Index, fault.Row));
        Assert.StartsWith("Sample 40000: ", fault.Message);
        IEnumerable<double[]> unreadable = rows.Select<double[], double[]>(_ => throw new IOException());
        Assert.Throws<IOException>(() => verifier.PredictEach(unreadable, row => row).Count());
        Assert.Throws<ArgumentNullException>("rows", () => verifier.PredictEach<double[]>(null!, row => row));
        Assert.Throws<ArgumentOutOfRangeException>(() => new StreamOptions { Threads = 0 });
        Assert.Empty(verifier.PredictEach<double[]>([], row => row));
    }

    [Fact]
    public void Progress_counts_the_rows_behind_a_slow_one_and_time_is_measured_on_request()
    {
        // The first row ends only once the other four have been reported.
        using ManualResetEventSlim reported = new();
        StreamOptions options = new() { Threads = 2, TimesRows = true, Clock = new Stopwatch(), Progress = new Signal(4, reported) };
        var results = Sign.On("generic")
            .ComputeEach(Enumerable.Range(0, 5), (row, token) => row > 0 || reported.Wait(Patience, token), options)
            .ToList();
        Assert.Equal([true, true, true, true, true], results.Select(each => each.Result));
        Assert.InRange(results[0].Seconds, double.Epsilon, options.Clock.Elapsed.TotalSeconds + 1e-6);
        Assert.False(options.Clock.IsRunning);
    }

    private sealed class Signal(long count, ManualResetEventSlim reached) : IProgress<long>
    {
        public void Report(long value)
        {
            if (value == count)
            {
                reached.Set();
            }
        }
    }
}
