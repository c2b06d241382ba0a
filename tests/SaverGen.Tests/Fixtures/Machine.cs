using System.Collections.Concurrent;
using SaverGen.Compiled;
using SaverGen.Engines;
using SaverGen.Models;

namespace SaverGen.Tests.Fixtures;

/// <summary>A model in plain arrays, which tests write by hand and oracles read without the product's help.</summary>
internal sealed record Machine(Kernel Kernel, int Labels, double[][] Vectors, double[][] Coefficients, double[] Biases)
{
    public static readonly string[] Engines = ["unrolled", "tables", "generic"];

    public static readonly DecisionRule LibSvm = new(Scheme.OneVsOne, ZeroGoesToFirst: false, TiesAreDraws: false);
    public static readonly DecisionRule Saver = new(Scheme.OneVsOne, ZeroGoesToFirst: true, TiesAreDraws: true);

    private static readonly ConcurrentDictionary<(string Text, string Engine), Lazy<SvmVerifier>> Built = new();

    public DecisionRule Rule { get; init; } = LibSvm;

    public Scaler? Scaler { get; init; }

    /// <summary>One for each column, in place of <see cref="Scaler"/>.</summary>
    public Encoder[]? Encoders { get; init; }

    /// <summary>For each feature, its weights on the values that <see cref="Encoders"/> give, and then its offset.</summary>
    public double[][]? Projection { get; init; }

    public string[] ColumnNames { get; init; } = [];

    public FeatureMap Map =>
        Encoders is not null
            ? FeatureMap.Of(
                [.. Encoders.Select((encoder, j) => encoder.ToEncoding(Encoders[..j].Sum(before => before.Width)))],
                Encoders.Sum(encoder => encoder.Width),
                Projection is null
                    ? null
                    : new(Sparse([.. Projection.Select(row => row[..^1])]), [.. Projection.Select(row => row[^1])])
            )
        : Scaler is null ? FeatureMap.Identity
        : new(Scaler);

    public string[]? Names { get; init; }

    public int Features => Vectors[0].Length;

    /// <summary>A linear model whose rows are its scores' weights, each followed by its bias.</summary>
    public static Machine Linear(int labels, params double[][] rows) =>
        new(
            new Kernel(KernelKind.Linear),
            labels,
            [.. rows.Select(row => row[..^1])],
            [.. rows.Select((_, score) => rows.Select((_, vector) => vector == score ? 1.0 : 0).ToArray())],
            [.. rows.Select(row => row[^1])]
        );

    public SvmModel ToModel()
    {
        string[] names = Names ?? [.. Enumerable.Range(0, Labels).Select(label => ((char)('a' + label)).ToString())];
        return new SvmModel(
            new ModelHeader("test", names, Features, Kernel, Rule) { Map = Map, ColumnNames = ColumnNames },
            Sparse(Vectors),
            Sparse(Coefficients),
            Biases
        );
    }

    public string ToText()
    {
        using StringWriter text = new() { NewLine = "\n" };
        ModelFile.Write(ToModel(), text);
        return text.ToString();
    }

    /// <summary>The model's file, compiled or loaded.</summary>
    public SvmVerifier On(string engine) =>
        Built
            .GetOrAdd((ToText(), engine), key => new(() =>
                {
                    using Scratch scratch = new();
                    string path = scratch.Write("test.svm", key.Text);
                    return engine == "generic" ? SvmVerifier.Load(path) : Compiler.Compile(path, engine);
                }))
            .Value;

    /// <summary>The engine itself, for tests of the layers under the API.</summary>
    public Engine GenericEngine()
    {
        PreparedModel model = PreparedModel.From(ToModel());
        return EngineFactory.Create(model, new LoadedShape(model.Header));
    }

    public static SparseMatrix Sparse(double[][] rows)
    {
        int count = 0;
        return new SparseMatrix(
            [0, .. rows.Select(row => count += row.Count(value => value != 0))],
            [.. rows.SelectMany(row => Enumerable.Range(0, row.Length).Where(j => row[j] != 0))],
            [.. rows.SelectMany(row => row.Where(value => value != 0))]
        );
    }
}
