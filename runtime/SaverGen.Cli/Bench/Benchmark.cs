using System.Diagnostics;
using System.Runtime.CompilerServices;
using SaverGen.Cli.Data;
using SaverGen.Cli.Hosting;
using SaverGen.Cli.Regions;

namespace SaverGen.Cli.Bench;

/// <summary>Times the engines in alternating rounds, so that a machine whose speed drifts favours neither.</summary>
internal sealed class Benchmark(
    SvmVerifier compiled,
    SvmVerifier generic,
    Sample[] samples,
    StatedRegion region,
    VerifyOptions options,
    Terminal terminal
)
{
    // The runtime optimises hot code only after start-up has been quiet for 100 ms, and then in two steps.
    private static readonly TimeSpan WarmUp = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan Round = TimeSpan.FromMilliseconds(50);

    private readonly double[][] _values = Array.ConvertAll(samples, sample => sample.Values);
    private readonly VerifyOptions _oneThread = options with { Threads = 1 };

    public BenchResult Run(int rounds, SaverPeer? saver)
    {
        Status("checking that the engines agree");
        var agreement = new Agreement();
        Verdict[] verdicts = Array.ConvertAll(samples, sample => agreement.Compare(sample, compiled, generic, region, options));

        Timings compiledTimes = new(compiled.Engine),
            genericTimes = new(generic.Engine);
        Series? saverTimes = saver is null ? null : new();
        (SvmVerifier Engine, Timings Times)[] sides = [(compiled, compiledTimes), (generic, genericTimes)];
        Status("warming up");
        foreach ((SvmVerifier engine, _) in sides)
        {
            // The verifier sets up its blocks during this, once the samples so far would repay that.
            Time(engine, verify: false, WarmUp, wholePasses: TakesBlocks(engine));
            Time(engine, verify: true, WarmUp, wholePasses: TakesBlocks(engine));
        }

        for (int round = 1; round <= rounds; round++, Array.Reverse(sides))
        {
            Status($"round {round} of {rounds}");
            foreach ((SvmVerifier engine, Timings times) in sides)
            {
                times.Predict.Add(Time(engine, verify: false, Round, wholePasses: true));
                times.Verify.Add(Time(engine, verify: true, Round, wholePasses: true));
            }

            if (saver?.Run(samples, terminal.Interrupt) is (double milliseconds, string[] labels))
            {
                saverTimes!.Add(milliseconds);
                agreement.CompareWithSaver(samples, verdicts, labels);
            }
        }

        terminal.ClearStatus();
        return new BenchResult(
            samples.Length,
            region.Description,
            options.Method,
            compiledTimes,
            genericTimes,
            agreement,
            saver,
            saverTimes
        );
    }

    /// <summary>Milliseconds a sample, over at least <paramref name="least"/>.</summary>
    private double Time(SvmVerifier engine, bool verify, TimeSpan least, bool wholePasses)
    {
        bool inBlocks = TakesBlocks(engine);
        long start = Stopwatch.GetTimestamp(),
            calls = 0;
        int next = 0,
            repeats = 1;
        do
        {
            // Reading the clock costs as much as a small model's verdict, so it is read ever more rarely.
            for (int i = 0; i < repeats; i++)
            {
                ReadOnlySpan<Sample> part = wholePasses ? samples : samples.AsSpan(next++ % samples.Length, 1);
                if (inBlocks)
                {
                    PassInBlocks(engine, verify);
                }
                else
                {
                    Pass(engine, part, verify);
                }

                calls += part.Length;
            }

            repeats += (repeats / 4) + 1;
        } while (Stopwatch.GetElapsedTime(start) < least);
        return 1000.0 * (Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency / calls;
    }

    private static bool TakesBlocks(SvmVerifier engine) => engine.BlockSize > 1;

    private void PassInBlocks(SvmVerifier engine, bool verify)
    {
        if (!verify)
        {
            engine.PredictAll(_values, threads: 1);
        }
        else if (region.Perturbation is Perturbation shared)
        {
            engine.VerifyAll(_values, shared, _oneThread);
        }
        else
        {
            _ = engine.VerifyEach(samples, sample => sample.Values, region.Around, _oneThread).Count();
        }
    }

    // Without a profile, so that neither engine is inlined into this loop at the other's cost.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Pass(SvmVerifier engine, ReadOnlySpan<Sample> part, bool verify)
    {
        Perturbation? shared = region.Perturbation;
        Perturbation perturbation = shared.GetValueOrDefault();
        foreach (Sample sample in part)
        {
            if (!verify)
            {
                engine.PredictIndex(sample.Values);
            }
            else if (shared.HasValue)
            {
                engine.Verify(sample.Values, perturbation, options);
            }
            else
            {
                engine.Verify(sample.Values, sample.Box, options);
            }
        }
    }

    private void Status(string text)
    {
        if (terminal.IsInteractive)
        {
            terminal.ShowStatus(text);
        }
    }
}
