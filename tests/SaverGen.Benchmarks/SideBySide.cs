using System.Diagnostics;
using System.Globalization;
using System.Runtime;
using System.Runtime.CompilerServices;

namespace SaverGen.Benchmarks;

/// <summary>Times verifiers on one workload in alternating rounds, so that the machine's drift falls on all of them alike.</summary>
/// <param name="Verifiers">The first is the baseline.</param>
/// <param name="Workload">Their samples and region.</param>
/// <param name="Method">Null to predict.</param>
/// <param name="AsList">Whether the samples are passed together, on one thread, and not one at a time.</param>
internal sealed record SideBySide(SvmVerifier[] Verifiers, Workload Workload, Method? Method, bool AsList = false)
{
    private const int Rounds = 11;

    private static readonly TimeSpan Round = TimeSpan.FromMilliseconds(2);

    // Tiered compilation works in the background, and has finished when this passes without a new method.
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(250);

    public static void Settle(Action work)
    {
        for (long compiled = -1; compiled != JitInfo.GetCompiledMethodCount();)
        {
            compiled = JitInfo.GetCompiledMethodCount();
            for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < Settling;)
            {
                work();
            }
        }
    }

    /// <summary>The baseline's nanoseconds a sample, and how many times as fast each other is. All are medians.</summary>
    public string[] Compare()
    {
        Settle(() => TimeEach());
        double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => TimeEach())];
        return
        [
            .. Verifiers.Select((_, k) => k == 0 ? Median(times => times[0], "0.0") : Median(times => times[0] / times[k], "0.00")),
        ];

        string Median(Func<double[], double> of, string format) =>
            rounds.Select(of).Order().ElementAt(Rounds / 2).ToString(format, CultureInfo.InvariantCulture);
    }

    private double[] TimeEach() => Array.ConvertAll(Verifiers, verifier => Time(verifier, Workload.Samples, Workload.Region, Method));

    /// <summary>Nanoseconds a sample. It has no profile, so that no engine is inlined into the loop at the others' cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private double Time(SvmVerifier verifier, double[][] samples, in Perturbation region, Method? method)
    {
        long start = Stopwatch.GetTimestamp(),
            calls = 0;
        for (; Stopwatch.GetElapsedTime(start) < Round; calls += samples.Length)
        {
            if (AsList)
            {
                verifier.VerifyAll(samples, region, new VerifyOptions { Method = method ?? default, Threads = 1 });
                continue;
            }

            foreach (double[] sample in samples)
            {
                _ = method is { } known ? verifier.Verify(sample, region, known).LabelIndex : verifier.PredictIndex(sample);
            }
        }

        return Stopwatch.GetElapsedTime(start).TotalNanoseconds / calls;
    }
}
