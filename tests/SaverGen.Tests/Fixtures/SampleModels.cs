using System.Collections.Concurrent;
using System.Globalization;

namespace SaverGen.Tests.Fixtures;

/// <summary>The models and data under samples/models.</summary>
internal static class SampleModels
{
    private static readonly ConcurrentDictionary<(string Name, string Engine), Lazy<SvmVerifier>> Built = new();

    public static string PathOf(string file) => Repository.PathOf($"samples/models/{file}");

    public static SvmVerifier On(string name, string engine) =>
        Built
            .GetOrAdd((name, engine), _ =>
                new(() =>
                    engine == "generic" ? SvmVerifier.Load(PathOf($"{name}.model")) : Compiler.Compile(PathOf($"{name}.model"), engine)
                )
            )
            .Value;

    public static double[][] Rows(string name) =>
        [
            .. File.ReadLines(PathOf(name == "digits-rbf" ? "digits-test.csv" : $"{name.Split('-')[0]}.csv"))
                .Select(line => line.Split(',').Skip(1).Select(value => double.Parse(value, CultureInfo.InvariantCulture)).ToArray()),
        ];
}
