namespace SaverGen.Formats.Onnx;

/// <summary>The operators that multiply the features by a matrix, as PCA and truncated SVD do.</summary>
internal static class Projections
{
    public static FeatureTensor MatMul(OnnxNode node, FeatureTensor input) => Multiply(node, input, isTransposed: false);

    /// <summary>The tensor of samples that <c>Gemm</c> takes. ML.NET transposes it first, and has <c>Gemm</c> undo that.</summary>
    public static string GemmInput(OnnxNode node) =>
        node.Integer("transA", 0) == 0 ? node.Input(0)
        : node.Graph.FindProducer(node.Input(0), "Transpose") is { } transpose && transpose.Integers("perm") is [] or [1, 0]
            ? transpose.Input(0)
        : throw node.Refuse($"mixes different samples.", Advice.ExportLaterSteps);

    /// <summary><c>Gemm</c>: <c>alpha x B + beta C</c>.</summary>
    public static FeatureTensor Gemm(OnnxNode node, FeatureTensor input)
    {
        FeatureTensor product = Multiply(node, input, isTransposed: node.Integer("transB", 0) != 0);
        double beta = node.Attribute("beta")?.F ?? 1;
        double[] offsets = node.HasInput(2) ? Scalings.ConstantRow(node, node.Input(2)) : [0];
        FeatureTensor scaled = Scalings.Apply(node, product, '*', [node.Attribute("alpha")?.F ?? 1]);
        return Scalings.Apply(node, scaled, '+', Array.ConvertAll(offsets, offset => beta * offset));
    }

    private static FeatureTensor Multiply(OnnxNode node, FeatureTensor input, bool isTransposed)
    {
        OnnxTensor matrix = node.ConstantInput(1);
        double[] weights = matrix.Reals();
        int width = input.KnownWidth(node);
        if (matrix.Shape is not [long rows, long columns] || (isTransposed ? columns : rows) != width)
        {
            throw node.Error($"has weights whose shape does not fit its input's {width} features.");
        }

        int count = weights.Length / width;
        SumFeature[] inputs = [.. input.AllColumns(node).Select(SumFeature.Of)];
        node.Graph.Spend(inputs.Sum(sum => (double)sum.Terms.Length) * count);
        SumFeature[] outputs = [.. Enumerable.Range(0, count).Select(Output)];
        return input with { Width = count, Column = column => outputs[column] };

        SumFeature Output(int output)
        {
            Dictionary<ColumnFeature, double> terms = new(ReferenceEqualityComparer.Instance);
            double offset = 0;
            for (int place = 0; place < width; place++)
            {
                double weight = weights[isTransposed ? (output * width) + place : (place * count) + output];
                offset += weight * inputs[place].Offset;
                foreach ((ColumnFeature feature, double inner) in inputs[place].Terms)
                {
                    terms[feature] = terms.GetValueOrDefault(feature) + (weight * inner);
                }
            }

            return new SumFeature([.. terms.Select(term => (term.Key, term.Value))], offset);
        }
    }
}
