using System.Collections.Concurrent;
using System.Globalization;
using System.IO.Compression;
using System.Reflection;
using SaverGen.Models;
using SaverGen.Testing;

namespace SaverGen.Benchmarks;

/// <summary>A model's text, with samples and a region to time it on.</summary>
internal sealed record Workload(string Text, double[][] Samples, Perturbation Region)
{
    public const int SampleCount = 100;

    private static readonly ConcurrentDictionary<string, Workload> Known = new();
    private static readonly string SampleModels = typeof(Workload)
        .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(attribute => attribute.Key == "SampleModels")
        .Value!;

    private readonly ConcurrentDictionary<string, SvmVerifier> _engines = new();

    public static string? Reference => Environment.GetEnvironmentVariable("SAVERGEN_REFERENCE");

    public static Workload Named(string name) => Known.GetOrAdd(name, _ =>
        {
            if (name.Contains('x'))
            {
                return Clusters.Create(name);
            }

            if (name.EndsWith('k'))
            {
                string Unzip(string file)
                {
                    using ZipArchive archive = ZipFile.OpenRead(Path.Combine(Reference!, "saver-data", "mnist", file + ".zip"));
                    using StreamReader reader = new(archive.Entries[0].Open());
                    return reader.ReadToEnd();
                }

                return new(
                    Unzip(name + ".dat"),
                    Choose(Unzip("toy-set-normalized.csv")),
                    Perturbation.LInf(name == "linear-60k" ? 0.01 : 0.05).Clip(0, 1)
                );
            }

            string data = name == "digits-rbf" ? "digits-test.csv" : name.Split('-')[0] + ".csv";
            return new(
                File.ReadAllText(Path.Combine(SampleModels, name + ".model")),
                Choose(File.ReadAllText(Path.Combine(SampleModels, data))),
                Perturbation.LInf(0.01).Clip(0, 1)
            );
        });

    public SvmVerifier On(string engine) =>
        _engines.GetOrAdd(engine, _ =>
            engine == "generic"
                ? SvmVerifier.From(ModelReader.Read(new StringReader(Text), "model", new ReadOptions(), default))
                : Compiler.Instance(
                    Compiler.Build(new ModelText("model", Text, ("SvmClass", "Classifier"), ("SvmStrategy", engine))),
                    "App.Classifier"
                )
        );

    /// <summary>The features of each line of a CSV file whose first column is the label.</summary>
    public static IEnumerable<double[]> Rows(IEnumerable<string> lines) =>
        lines
            .Where(line => line is not ("" or ['#', ..]))
            .Select(line => line.Split(',').Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray());

    // Shuffled, since the files are sorted by class and a branch predictor would learn that.
    private static double[][] Choose(string csv)
    {
        double[][] rows = [.. Rows(csv.Split('\n'))];
        new Random(0).Shuffle(rows);
        return rows[..SampleCount];
    }
}
