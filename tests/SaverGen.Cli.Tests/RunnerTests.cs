using System.Text;
using SaverGen.Cli.Commands;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Running;

namespace SaverGen.Cli.Tests;

public sealed class RunnerTests : CommandTest
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Fact]
    public void A_slow_sample_holds_up_neither_the_other_threads_nor_the_order()
    {
        // The first sample ends only once a sample several batches later has been reached.
        using var reached = new ManualResetEventSlim();
        var job = new Job(
            (sample, cancellation) =>
            {
                Assert.True(sample.Index > 0 || reached.Wait(Patience, cancellation));
                if (sample.Index == 99_999)
                {
                    reached.Set();
                }
            }
        );
        Assert.False(Run(job, rows: 100_000, threads: 2).IsPartial);
        Assert.Equal(Enumerable.Range(0, 100_000).Select(row => (long)row), job.Emitted);
    }

    [Fact]
    public void Samples_are_reused_so_memory_does_not_grow_with_the_rows()
    {
        HashSet<Sample> distinct = [];
        var job = new Job((sample, _) => distinct.Add(sample));
        Assert.Equal(300_000, Run(job, rows: 300_000, threads: 1).Samples);
        Assert.InRange(distinct.Count, 1, 100_000);
    }

    [Theory]
    [InlineData(true, new long[] { 0, 2, 3 })]
    [InlineData(false, new long[] { 0 })]
    public void An_interrupt_keeps_the_rows_that_had_finished(bool allowsGaps, long[] kept)
    {
        using var interrupt = new CancellationTokenSource();
        var job = new Job(
            (sample, cancellation) =>
            {
                Assert.True(sample.Index != 1 || cancellation.WaitHandle.WaitOne(Patience));
                if (sample.Index == 4)
                {
                    interrupt.Cancel();
                }
            },
            allowsGaps
        );
        RunResult run = Run(job, rows: 10, threads: 2, interrupt.Token);
        Assert.Equal(kept, job.Emitted);
        Assert.Equal((true, kept.Length), (run.IsPartial, (int)run.Samples));
    }

    [Fact]
    public async Task An_interrupt_does_not_wait_for_a_thread_that_ignores_it()
    {
        using var interrupt = new CancellationTokenSource();
        TaskCompletionSource released = new();
        var job = new Job(
            (sample, _) =>
            {
                if (sample.Index == 3)
                {
                    interrupt.Cancel();
                    released.Task.Wait(CancellationToken.None);
                }
            }
        );
        Task<RunResult> run = Task.Run(() => Run(job, rows: 4, threads: 2, interrupt.Token));
        Assert.True((await run.WaitAsync(Patience)).IsPartial);
        released.SetResult();
    }

    [Fact]
    public async Task An_interrupt_ends_the_wait_for_a_silent_pipe()
    {
        using var interrupt = new CancellationTokenSource();
        using var pipe = new StallingPipe(Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("up,1,0,0\n", 100_000))), interrupt);
        var output = new MemoryStream();
        var terminal = new Terminal(() => pipe, output, Stream.Null) { Interrupt = new(interrupt.Token, default) };
        Assert.Equal(130, await Task.Run(() => Tool.Program.Run(["predict", Line(), "-"], terminal)).WaitAsync(Patience));
        Assert.StartsWith("up\nup\n", Encoding.UTF8.GetString(output.ToArray()));
    }

    [Fact]
    public void A_failure_on_a_thread_reaches_the_command()
    {
        Job Failing(Exception failure) => new((sample, _) => _ = sample.Index == 6 ? throw failure : default(CancellationToken));
        Assert.Equal(
            7,
            Assert.Throws<SvmFormatException>(() => Run(Failing(new ArgumentException("bad")), rows: 10, threads: 3)).Line
        );
        Assert.Throws<InvalidOperationException>(() => Run(Failing(new InvalidOperationException()), rows: 10, threads: 3));
    }

    [Fact]
    public void An_interrupt_drops_a_sample_that_lacks_one_of_its_steps()
    {
        // One step of sample 1 stalls, and the other thread goes on to sample 3.
        using var interrupt = new CancellationTokenSource();
        int calls = 0;
        var job = new Job(
            (sample, cancellation) =>
            {
                bool stalls = sample.Index == 1 && Interlocked.Increment(ref calls) == 2;
                Assert.True(!stalls || cancellation.WaitHandle.WaitOne(Patience));
                if (sample.Index == 3)
                {
                    interrupt.Cancel();
                }
            }
        )
        {
            Steps = 3,
        };
        Assert.True(Run(job, rows: 10, threads: 2, interrupt.Token).IsPartial);
        Assert.Equal([0, 2], job.Emitted);
    }

    [Fact]
    public void A_model_that_fails_to_load_ahead_fails_the_command() =>
        Capture(terminal =>
                VerifierCommands.Run(BackgroundLoader.Load(() => throw new IOException("gone")), "v", ["predict", "-"], terminal)
            )
            .Refused("gone");

    [Theory]
    [InlineData(250, 1000L, 30, "[#####---------------]  25%  250 samples, 1 min 30 s left")]
    [InlineData(1, 1000L, 10, "[--------------------]   0%  1 sample, 2 h 46 min left")]
    [InlineData(0, 10L, 5, "[--------------------]   0%  0 samples")]
    [InlineData(1200, null, 5, "1200 samples in 5 s")]
    public void Progress_shows_the_time_left(long done, long? total, int seconds, string line) =>
        Assert.Equal(line, ProgressBar.Draw(done, total, TimeSpan.FromSeconds(seconds)));

    private RunResult Run(Job job, int rows, int threads, CancellationToken interrupt = default)
    {
        Input = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("up,1,0,0\n", rows)));
        RunResult? run = null;
        Capture(
            terminal =>
            {
                job.Verifier = SvmVerifier.Load(Line());
                using var source = new SampleSource(new("-"), new ModelSource(job.Verifier), terminal);
                run = new RowRunner<long>(job, source, terminal, writesFile: false).Run(threads);
                return 0;
            },
            interrupt: interrupt
        );
        return run!;
    }

    /// <summary>After its bytes it neither ends nor gives more, and the user interrupts.</summary>
    private sealed class StallingPipe(byte[] bytes, CancellationTokenSource interrupt) : MemoryStream(bytes)
    {
        private readonly TaskCompletionSource _closed = new();

        public override bool CanSeek => false;

        public override int Read(Span<byte> buffer)
        {
            if (Position < Length)
            {
                return base.Read(buffer);
            }

            interrupt.Cancel();
            _closed.Task.Wait();
            return 0;
        }

        protected override void Dispose(bool disposing)
        {
            _closed.TrySetResult();
            base.Dispose(disposing);
        }
    }

    private sealed class Job(Action<Sample, CancellationToken> compute, bool allowsGaps = true) : IRowJob<long>
    {
        public List<long> Emitted { get; } = [];

        public SvmVerifier? Verifier { get; set; }

        public int Steps { get; init; } = 1;

        public bool AllowsGaps => allowsGaps;

        public IEnumerable<RowResult<SampleStep, long>> Start(
            IEnumerable<SampleStep> rows,
            StreamOptions stream,
            CancellationToken stopping
        ) => Verifier!.ComputeEach(rows, Compute, stream, stopping);

        public void Emit(Sample sample, RowResult<SampleStep, long>[] results) =>
            Emitted.Add(results.All(each => each.Result == sample.Index) ? sample.Index : -1);

        private long Compute(SampleStep row, CancellationToken cancellation)
        {
            compute(row.Sample, cancellation);
            return row.Sample.Index;
        }
    }
}
