using System.Diagnostics;
using System.Globalization;
using System.Runtime;
using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Benchmarks;

/// <summary>Shows where unrolling stops paying: it times the three engines in alternating rounds, one sample at a time.</summary>
internal static class UnrollingBudget
{
    public const string Command = "unrolling-budget";

    private const int Rounds = 11;

    private static readonly TimeSpan Round = TimeSpan.FromMilliseconds(2);

    // Tiered compilation works in the background, and has finished when this passes without a new method.
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(250);

    private static readonly string[] Engines = ["generic", "tables", "unrolled"];
    private static readonly Method?[] Operations = [null, Method.Hybrid, Method.Taylor];

    // The small sample models, and synthetic ones on both sides of each limit, named KERNEL-CLASSESxFEATURESxVECTORS.
    private static readonly string[] UsualModels =
    [
        "iris-linear",
        "iris-poly",
        "iris-rbf",
        "wine-poly",
        "wine-rbf",
        "linear-3x16x3",
        "linear-3x32x3",
        "linear-3x64x3",
        "linear-6x4x6",
        "linear-10x4x10",
        "linear-10x16x10",
        "rbf-2x4x16",
        "rbf-2x32x16",
        "rbf-2x96x8",
        "rbf-3x4x12",
        "rbf-3x4x24",
        "rbf-3x4x96",
        "rbf-3x64x12",
        "rbf-10x4x20",
        "poly-3x4x48",
        "poly-3x30x24",
    ];

    public static int Run(string[] names)
    {
        string[] headings =
        [
            .. Operations.SelectMany(method => Engines.Select(engine => $"{method?.ToString() ?? "Predict"}, {engine}")),
        ];
        Console.WriteLine("The generic engine's time in nanoseconds, and how many times as fast the others are.");
        Console.WriteLine($"| Model | Constants | auto | {string.Join(" | ", headings)} |");
        Console.WriteLine(string.Concat(Enumerable.Repeat("|---", headings.Length + 3)) + "|");
        foreach (string name in names.Length > 0 ? names : UsualModels)
        {
            Workload workload = Workload.Named(name);
            SvmVerifier[] verifiers = Array.ConvertAll(Engines, workload.On);
            PreparedModel model = verifiers[0].Model;
            Settle(() => Array.ForEach(Operations, method => TimeEach(verifiers, workload, method)));
            IEnumerable<string> cells = Operations.SelectMany(method => Compare(verifiers, workload, method));
            string plan = $"{StrategyPlanner.UnrolledConstants(model)} | {StrategyPlanner.Choose(model).Strategy}";
            Console.WriteLine($"| {name} | {plan} | {string.Join(" | ", cells)} |");
        }

        return 0;
    }

    private static void Settle(Action work)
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

    private static IEnumerable<string> Compare(SvmVerifier[] verifiers, Workload workload, Method? method)
    {
        double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => TimeEach(verifiers, workload, method))];
        return verifiers.Select((_, k) => k == 0 ? Median(times => times[0], "0.0") : Median(times => times[0] / times[k], "0.00"));

        string Median(Func<double[], double> of, string format) =>
            rounds.Select(of).Order().ElementAt(Rounds / 2).ToString(format, CultureInfo.InvariantCulture);
    }

    private static double[] TimeEach(SvmVerifier[] verifiers, Workload workload, Method? method) =>
        Array.ConvertAll(verifiers, verifier => Time(verifier, workload.Samples, workload.Region, method));

    /// <summary>Nanoseconds a sample. It has no profile, so that no engine is inlined into the loop at the others' cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double Time(SvmVerifier verifier, double[][] samples, in Perturbation region, Method? method)
    {
        long start = Stopwatch.GetTimestamp(),
            calls = 0;
        for (; Stopwatch.GetElapsedTime(start) < Round; calls += samples.Length)
        {
            foreach (double[] sample in samples)
            {
                _ = method is { } known ? verifier.Verify(sample, region, known).LabelIndex : verifier.PredictIndex(sample);
            }
        }

        return Stopwatch.GetElapsedTime(start).TotalNanoseconds / calls;
    }
}
