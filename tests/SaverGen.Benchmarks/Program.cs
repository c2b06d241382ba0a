using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;
using SaverGen.Benchmarks;

if (args is [OnnxRuntimeComparison.Command, ..])
{
    return OnnxRuntimeComparison.Run(args[1..]);
}

if (args is [UnrollingBudget.Command, ..])
{
    return UnrollingBudget.Run(args[1..]);
}

if (args is [FastPaths.Command])
{
    return FastPaths.Run();
}

// In process, because the classifiers are generated and compiled here, once each.
Job job = Job
    .Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithIterationTime(TimeInterval.FromMilliseconds(100))
    .WithWarmupCount(2)
    .WithIterationCount(7);
IConfig config = DefaultConfig
    .Instance.AddJob(job)
    .AddDiagnoser(new MemoryDiagnoser(new MemoryDiagnoserConfig(displayGenColumns: false)))
    .HideColumns(Column.StdDev, Column.RatioSD, Column.AllocRatio)
    .WithOptions(ConfigOptions.DisableLogFile);
return BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config).Any(summary => summary.HasCriticalValidationErrors)
    ? 1
    : 0;
