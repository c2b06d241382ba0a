using System.Globalization;
using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>Reads the operators with which converters compute linear scores.</summary>
internal static class LinearOperators
{
    /// <summary><c>LinearClassifier</c>, which takes its label from the scores before their <c>post_transform</c>.</summary>
    public static Classifier ReadClassifier(OnnxNode node, FeatureTensor input)
    {
        OnnxLabel[] labels = node.Labels("classlabels_strings", "classlabels_ints");
        int rows = node.Floats("intercepts").Count;
        if (rows == 0)
        {
            throw node.Error($"has no 'intercepts', from which ONNX Runtime takes its number of classes.", Fault.Unsupported);
        }

        if (labels.Length != Math.Max(rows, 2))
        {
            throw node.Error($"has {labels.Length} labels for {rows} intercepts.");
        }

        Score[] scores = ReadAttributes(node, input, rows);
        return rows == 1 ? Decisions.Threshold(node, scores[0], labels, 0) : Decisions.Largest(node, scores, labels);
    }

    /// <summary>The scores of <c>LinearClassifier</c> or <c>LinearRegressor</c>.</summary>
    public static Score[] ReadAttributes(OnnxNode node, FeatureTensor input, long rows)
    {
        IReadOnlyList<float> weights = node.Floats("coefficients"),
            intercepts = node.Floats("intercepts");
        if (rows < 1 || weights.Count == 0 || weights.Count % rows != 0 || weights.Count / rows < input.Width)
        {
            string features = input.Width?.ToString(CultureInfo.InvariantCulture) ?? "unstated number of";
            throw node.Error($"has {weights.Count} coefficients, which is not {rows} rows of its input's {features} features.");
        }

        node.RequireLength("intercepts", intercepts.Count, intercepts.Count == 0 ? 0 : rows);

        // ONNX Runtime cuts the rows to the width of the input, and its own sample model depends on that.
        int width = input.Width ?? (int)(weights.Count / rows);
        long used = width * rows;
        string mismatch = string.Create(
            CultureInfo.InvariantCulture,
            $"The graph declares {width} features, but has weights for {weights.Count / rows}, so it is probably not the model "
                + $"that was trained. Like ONNX Runtime, SaverGen uses the first {used} of the {weights.Count} weights."
        );
        SparseMatrix matrix = Classifier.Matrix(node, (int)rows, width, (row, feature) => weights[(row * width) + feature]);
        return Scores(input, width, matrix, row => intercepts.ElementAtOrDefault(row), used == weights.Count ? [] : [mismatch]);
    }

    /// <summary>The scores of <c>MatMul</c>.</summary>
    public static Score[] ReadProduct(OnnxNode node, FeatureTensor input)
    {
        OnnxTensor matrix = node.ConstantInput(1);
        double[] weights = matrix.Reals();
        if (matrix.Shape is not [long width, long rows] || width != (input.Width ?? width))
        {
            throw node.Error($"has weights whose shape does not fit its input.");
        }

        SparseMatrix byRow = Classifier.Matrix(node, (int)rows, (int)width, (row, feature) => weights[(feature * rows) + row]);
        return Scores(input, (int)width, byRow, _ => 0, []);
    }

    private static Score[] Scores(FeatureTensor input, int width, SparseMatrix weights, Func<int, double> intercept, string[] notes)
    {
        var sums = new KernelSums(input, width, new Kernel(KernelKind.Linear), weights, Coefficients: null, notes);
        return [.. Enumerable.Range(0, weights.RowCount).Select(row => new Score(sums, row, 1, intercept(row)))];
    }
}
