using System.Collections.Concurrent;
using System.Reflection;
using SaverGen.Models;

namespace SaverGen.Tests.Compatibility;

/// <summary>Source that a release generated, compiled against today's runtime, with the model that it was generated from.</summary>
/// <param name="Compiled">The generated class's instance.</param>
/// <param name="Loaded">The same model on the generic engine.</param>
/// <param name="Machine">The same model, for the oracle.</param>
internal sealed record ReleasedLibrary(SvmVerifier Compiled, SvmVerifier Loaded, Machine Machine)
{
    /// <summary>The one library with categories and a typed input, which the oracle's model here does not cover.</summary>
    public const string Pipeline = "Release2/tables-pipeline";

    private static readonly string Folder = Repository.PathOf("tests/SaverGen.Tests/Compatibility");
    private static readonly ConcurrentDictionary<string, ReleasedLibrary> Built = new();

    /// <summary>The others, each as its release's folder and its name.</summary>
    public static string[] Names =>
        [
            .. Directory
                .GetFiles(Folder, "*.svm", SearchOption.AllDirectories)
                .Select(path => $"{Path.GetFileName(Path.GetDirectoryName(path))}/{Path.GetFileNameWithoutExtension(path)}")
                .Where(name => name != Pipeline)
                .Order(),
        ];

    public static ReleasedLibrary Named(string name) => Built.GetOrAdd(name, Build);

    public static string ModelPath(string name) => Path.Combine(Folder, name + ".svm");

    /// <summary>The library, with any further source. The driver has no models, so today's generator adds nothing.</summary>
    public static Assembly Compile(string name, params string[] further)
    {
        IEnumerable<string> generated = ((string[])[".cs.txt", ".input.cs.txt"])
            .Select(ending => Path.Combine(Folder, name + ending))
            .Where(File.Exists)
            .Select(File.ReadAllText);
        return Compiler.Build(Compiler.Driver(), Compiler.Compilation([.. generated, .. further]));
    }

    private static ReleasedLibrary Build(string name) =>
        new(
            Compiler.Instance(Compile(name), "App.Classifier"),
            SvmVerifier.Load(ModelPath(name)),
            ToMachine(ModelFile.Read(ModelPath(name), null, null, false))
        );

    private static Machine ToMachine(SvmModel model) =>
        new(
            model.Header.Kernel,
            model.Header.Labels.Length,
            Dense(model.Vectors, model.Header.FeatureCount),
            Dense(model.Coefficients, model.Vectors.RowCount),
            [.. model.Biases.Select(bias => model.BiasScale * bias)]
        )
        {
            Rule = model.Header.Rule,
            Scaler = model.Header.Map.Scaler,
        };

    private static double[][] Dense(SparseMatrix matrix, int width)
    {
        double[][] rows = new double[matrix.RowCount][];
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = new double[width];
            for (int entry = matrix.RowStarts[row]; entry < matrix.RowStarts[row + 1]; entry++)
            {
                rows[row][matrix.Columns[entry]] = matrix.Values[entry];
            }
        }

        return rows;
    }
}
