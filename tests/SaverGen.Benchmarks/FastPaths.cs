using SaverGen.Bounds;
using SaverGen.Compiled;
using SaverGen.Engines;
using SaverGen.Engines.Linear;
using SaverGen.Engines.Narrow;
using SaverGen.Engines.Wide;
using SaverGen.Models;

namespace SaverGen.Benchmarks;

/// <summary>
/// Shows what each fast path buys: it times a loaded model with that one part taken out of its engine, and as it is.
/// </summary>
internal static class FastPaths
{
    public const string Command = "fast-paths";

    private static readonly Row[] Rows =
    [
        new("Stack path", "iris-linear", Method.Taylor, engine => engine with { StackPath = null }),
        new("Stack path", "iris-rbf", Method.Taylor, engine => engine with { StackPath = null }),
        new("Stack path", "iris-rbf", null, engine => engine with { StackPath = null }),
        new("All margins at once", "linear-10x16x10", Method.Taylor, ByRowsAlone),
        new("Linear screen", "linear-60k", null, ByRowsAlone),
        new("Linear screen", "linear-60k", Method.Taylor, ByRowsAlone),
        new("Single-precision scores", "digits-rbf", null, WithoutQuickScores<RbfKernel>),
        new("Expanded polynomial", "poly-2x4x2000", null, WithoutQuickScores<PolynomialKernel>),
        new("Single-precision table", "rbf-3x400x900", Method.Hybrid, WithoutQuickTable),
        new("Blocks of samples", "rbf-3x400x3000", Method.Hybrid, engine => engine with { Blocks = null }, AsList: true),
    ];

    public static int Run()
    {
        Console.WriteLine("| Fast path | Model | Work | Without it, ns | Times as fast with it |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (Row row in Rows.Where(row => Workload.Reference is not null || !row.Model.EndsWith('k')))
        {
            Workload workload = Workload.Named(row.Model);
            PreparedModel model = workload.On("generic").Model;
            Engine engine = EngineFactory.Create(model, new LoadedShape(model.Header));
            string[] cells = new SideBySide([new(row.Remove(engine)), new(engine)], workload, row.Method, row.AsList).Compare();
            Console.WriteLine($"| {row.Path} | {row.Model} | {row.Method?.ToString() ?? "Predict"} | {string.Join(" | ", cells)} |");
        }

        return 0;
    }

    private static Engine ByRowsAlone(Engine engine) => EngineFactory.Linear(new LinearRows(engine.Model), createFirst: null);

    private static Engine WithoutQuickScores<TKernel>(Engine engine)
        where TKernel : struct, Kernels.IKernel<TKernel> =>
        EngineFactory.Narrow<TKernel, LoadedShape, NoQuickScores>(engine.Model, new(engine.Model.Header), default);

    private static Engine WithoutQuickTable(Engine engine) =>
        EngineFactory.Wide<RbfKernel, LoadedShape>(
            engine.Model,
            new(engine.Model.Header),
            new(() => engine.Rows!.Value with { Quick = null })
        );

    private sealed record Row(string Path, string Model, Method? Method, Func<Engine, Engine> Remove, bool AsList = false);
}
