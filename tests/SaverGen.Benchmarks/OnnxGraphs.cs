using SaverGen.Formats.Tests;
using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Benchmarks;

/// <summary>Writes a one-vs-one kernel model as skl2onnx would: one <c>SVMClassifier</c>, here with positions for labels.</summary>
internal static class OnnxGraphs
{
    public const string Input = "features",
        Output = "label";

    public static byte[] Of(SvmModel model)
    {
        ModelHeader header = model.Header;
        if (header.Rule.Scheme != Scheme.OneVsOne || header.Kernel.Kind == KernelKind.Linear)
        {
            throw new InvalidDataException("Only a one-vs-one kernel model can be compared.");
        }

        int labels = header.Labels.Length,
            count = model.Vectors.RowCount,
            features = header.FeatureCount;
        (int First, int Second)[] pairs =
        [
            .. from first in Enumerable.Range(0, labels)
            from second in Enumerable.Range(first + 1, labels - first - 1)
            select (first, second),
        ];
        SparseMatrix byVector = model.Coefficients.Transpose(count);
        int[] owners = [.. Enumerable.Range(0, count).Select(Owner)];

        // The operator takes dense vectors grouped by label, each with a coefficient for every label but its own.
        float[] vectors = new float[count * features],
            coefficients = new float[(labels - 1) * count];
        foreach ((int place, int vector) in Enumerable.Range(0, count).OrderBy(vector => owners[vector]).Index())
        {
            foreach ((int feature, double value) in Entries(model.Vectors, vector))
            {
                vectors[(place * features) + feature] = (float)value;
            }

            foreach ((int pair, double value) in Entries(byVector, vector))
            {
                (int first, int second) = pairs[pair];
                coefficients[((owners[vector] == first ? second - 1 : first) * count) + place] = (float)value;
            }
        }

        Kernel kernel = header.Kernel;
        return new GraphBuilder()
            .Input(Input, DataType.Float, -1, features)
            .Node(
                "SVMClassifier",
                Input,
                $"{Output} scores",
                ("classlabels_ints", Enumerable.Range(0, labels).Select(label => (long)label).ToArray()),
                ("kernel_type", kernel.Kind == KernelKind.Polynomial ? "POLY" : kernel.Kind.ToString().ToUpperInvariant()),
                ("kernel_params", new[] { (float)kernel.Gamma, (float)kernel.Coef0, kernel.Degree }),
                ("vectors_per_class", Enumerable.Range(0, labels).Select(label => owners.LongCount(label.Equals)).ToArray()),
                ("support_vectors", vectors),
                ("coefficients", coefficients),
                ("rho", Array.ConvertAll(model.Biases, bias => (float)bias))
            )
            .Output(Output, DataType.Int64)
            .Build();

        // A label that is in every pair that uses the vector. Where two are, it is the one that the vector votes for.
        int Owner(int vector)
        {
            (int Pair, double Weight)[] uses = [.. Entries(byVector, vector)];
            if (uses is not [(int pair, double weight), ..])
            {
                return 0;
            }

            int owner = weight > 0 ? pairs[pair].First : pairs[pair].Second;
            return uses.All(use => pairs[use.Pair].First == owner || pairs[use.Pair].Second == owner)
                ? owner
                : throw new InvalidDataException($"Support vector {vector} belongs to no one label, which ONNX requires.");
        }
    }

    private static IEnumerable<(int Column, double Value)> Entries(SparseMatrix matrix, int row) =>
        matrix.ColumnsOf(row).ToArray().Zip(matrix.ValuesOf(row).ToArray());
}
