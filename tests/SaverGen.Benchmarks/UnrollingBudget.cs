using SaverGen.Models;

namespace SaverGen.Benchmarks;

/// <summary>Shows where unrolling stops paying: it times the three engines in alternating rounds, one sample at a time.</summary>
internal static class UnrollingBudget
{
    public const string Command = "unrolling-budget";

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
            IEnumerable<string> cells = Operations.SelectMany(method => new SideBySide(verifiers, workload, method).Compare());
            string plan = $"{StrategyPlanner.UnrolledConstants(model)} | {StrategyPlanner.Choose(model).Strategy}";
            Console.WriteLine($"| {name} | {plan} | {string.Join(" | ", cells)} |");
        }

        return 0;
    }
}
