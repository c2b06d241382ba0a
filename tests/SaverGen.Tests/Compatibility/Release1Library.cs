using System.Collections.Concurrent;
using SaverGen.Models;

namespace SaverGen.Tests.Compatibility;

/// <summary>Source that release 1 generated, compiled against today's runtime, with the model that it was generated from.</summary>
/// <param name="Compiled">The generated class's instance.</param>
/// <param name="Loaded">The same model on the generic engine.</param>
/// <param name="Machine">The same model, for the oracle.</param>
internal sealed record Release1Library(SvmVerifier Compiled, SvmVerifier Loaded, Machine Machine)
{
    private static readonly string Folder = Repository.PathOf("tests/SaverGen.Tests/Compatibility/Release1");
    private static readonly ConcurrentDictionary<string, Release1Library> Built = new();

    public static string[] Names =>
        [.. Directory.GetFiles(Folder, "*.svm").Select(path => Path.GetFileNameWithoutExtension(path)).Order()];

    public static Release1Library Named(string name) => Built.GetOrAdd(name, Build);

    private static Release1Library Build(string name)
    {
        string modelPath = Path.Combine(Folder, name + ".svm"),
            source = File.ReadAllText(Path.Combine(Folder, name + ".cs.txt"));

        // The driver has no models, so today's generator adds nothing.
        SvmVerifier compiled = Compiler.Instance(Compiler.Build(Compiler.Driver(), Compiler.Compilation(source)), "App.Classifier");
        return new(compiled, SvmVerifier.Load(modelPath), ToMachine(ModelFile.Read(modelPath, null, null, false)));
    }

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
