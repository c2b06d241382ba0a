using System.Globalization;
using Onnx;
using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>Reads the ways in which converters spell a linear classifier.</summary>
internal sealed class LinearOperators(OnnxGraph graph, FeaturePath features)
{
    /// <summary><c>LinearClassifier</c>, which takes its label from the scores before their <c>post_transform</c>.</summary>
    public Classifier ReadClassifier(OnnxNode node)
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

        Scores scores = ReadAttributes(node, rows);
        return rows == 1 ? Threshold(node, scores, labels, 0) : Largest(node, scores, labels);
    }

    /// <summary><c>ArgMax</c> of linear scores: skl2onnx in double precision, and ML.NET's one-versus-all.</summary>
    public Classifier ReadArgMax(OnnxNode node, int depth)
    {
        if (node.Integer("axis", 0) is not (1 or -1) || node.Integer("select_last_index", 0) != 0)
        {
            throw node.Error($"must pick the first largest score of each sample.", Fault.Unsupported);
        }

        Scores scores = Trace(node.Input(0), depth, mayJoin: true);
        return Largest(node, scores, [.. Enumerable.Range(0, scores.Rows.Length).Select(index => OnnxLabel.Of(index + 0L))]);
    }

    /// <summary><c>Binarizer</c> of one linear score, as ML.NET writes its binary classifiers.</summary>
    public Classifier ReadBinarizer(OnnxNode node, int depth)
    {
        Scores scores = Trace(node.Input(0), depth, mayJoin: false);
        return scores.Rows.Length == 1
            ? Threshold(node, scores, [OnnxLabel.Of(0f), OnnxLabel.Of(1f)], node.Attribute("threshold")?.F ?? 0)
            : throw node.Error(
                $"gives {scores.Rows.Length} labels for each sample, so there is no single one to verify.",
                Fault.Unsupported
            );
    }

    /// <summary>The second label wins only above the threshold.</summary>
    private static Classifier Threshold(OnnxNode node, Scores scores, OnnxLabel[] labels, double threshold)
    {
        double intercept = scores.Rows[0].Intercept,
            bias = threshold - intercept;
        return double.IsFinite(bias) && bias + intercept == threshold && threshold - bias == intercept
            ? Build(node, scores, labels, Pair, sign: -1, [bias])
            : throw node.Error($"has a threshold that cannot be merged with the intercept without rounding.", Fault.Unsupported);
    }

    private static Classifier Largest(OnnxNode node, Scores scores, OnnxLabel[] labels)
    {
        // skl2onnx writes a binary model as a score and its negation, so the first wins when it is not negative.
        if (
            scores.Rows is [Row first, Row second]
            && first.Intercept == -second.Intercept
            && first.Weights.SequenceEqual(second.Weights.Select(weight => -weight))
        )
        {
            return Build(node, scores with { Rows = [first] }, labels, Pair, sign: 1, [first.Intercept]);
        }

        return Build(node, scores, labels, DecisionRule.OneVsRest, sign: 1, [.. scores.Rows.Select(row => row.Intercept)]);
    }

    private static DecisionRule Pair => new(Scheme.OneVsOne, ZeroGoesToFirst: true, TiesAreDraws: false);

    private static Classifier Build(OnnxNode node, Scores scores, OnnxLabel[] labels, DecisionRule rule, double sign, double[] biases)
    {
        int width = scores.Rows[0].Weights.Length;
        ModelHeader header = Classifier.Header(node, labels.Length, width, new Kernel(KernelKind.Linear), rule) with
        {
            Notes = scores.Notes,
        };
        SparseMatrix weights = Classifier.Matrix(node, biases.Length, width, (row, feature) => scores.Rows[row].Weights[feature]);
        var model = new SvmModel(header, weights, SparseMatrixBuilder.Diagonal(biases.Length, sign), biases)
        {
            VectorsAreWeights = true,
        };
        return new Classifier(node, model, labels, scores.Features);
    }

    private Scores Trace(string tensor, int depth, bool mayJoin)
    {
        OnnxNode node = graph.Producer(tensor, ++depth);
        return node.Operator switch
        {
            "Identity" => Trace(node.Input(0), depth, mayJoin),
            "Cast" when node.Integer("to", 0) is (long)TensorProto.Types.DataType.Float or (long)TensorProto.Types.DataType.Double =>
                Trace(node.Input(0), depth, mayJoin),
            "LinearRegressor" when node.Word("post_transform", "NONE") == "NONE" => ReadAttributes(node, node.Integer("targets", 1)),
            "Concat" when mayJoin && node.Integer("axis", 0) is 1 or -1 => Join(node, depth),
            "MatMul" => ReadProduct(node, [0]),
            "Add"
                when node.Operands() is var (product, intercepts)
                    && intercepts.IsRow
                    && graph.Producer(product, depth) is { Operator: "MatMul" } matMul => ReadProduct(matMul, intercepts.Reals()),
            _ => throw node.Error(
                $"computes the scores that decide the label, and they are not those of a single SVM.",
                Fault.Unsupported
            ),
        };
    }

    private Scores Join(OnnxNode node, int depth)
    {
        Classifier.CheckClasses(node, Math.Max(node.Inputs.Count, 2));
        Scores[] parts =
        [
            Trace(node.Input(0), depth, mayJoin: false),
            .. node.Inputs.Skip(1).Select(input => Trace(input, depth, mayJoin: false)),
        ];
        int width = parts[0].Rows[0].Weights.Length;
        return parts.All(part => ReferenceEquals(part.Features, parts[0].Features) && part.Rows[0].Weights.Length == width)
            ? new Scores(
                [.. parts.SelectMany(part => part.Rows)],
                parts[0].Features,
                [.. parts.SelectMany(part => part.Notes).Distinct()]
            )
            : throw node.Error($"joins scores of different features, so they are not those of a single SVM.", Fault.Unsupported);
    }

    private Scores ReadAttributes(OnnxNode node, long rows)
    {
        FeatureTensor input = features.Trace(node);
        IReadOnlyList<float> weights = node.Floats("coefficients"),
            intercepts = node.Floats("intercepts");
        if (rows < 1 || weights.Count == 0 || weights.Count % rows != 0 || weights.Count / rows < input.Width)
        {
            throw node.Error(
                $"has {weights.Count} coefficients, which is not {rows} rows of its input's {(object?)input.Width ?? "unstated number of"} features."
            );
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
        return new Scores(
            [.. weights.Take((int)used).Chunk(width).Select((row, index) => new Row([.. row], intercepts.ElementAtOrDefault(index)))],
            input,
            used == weights.Count ? [] : [mismatch]
        );
    }

    private Scores ReadProduct(OnnxNode node, double[] intercepts)
    {
        FeatureTensor input = features.Trace(node);
        OnnxTensor matrix = node.ConstantInput(1);
        double[] weights = matrix.Reals();
        if (
            matrix.Shape is not [long width, long rows]
            || width != (input.Width ?? width)
            || (intercepts.Length != 1 && intercepts.Length != rows)
        )
        {
            throw node.Error($"has weights whose shape does not fit its input and the intercepts.");
        }

        Row RowAt(int row) =>
            new(
                [.. Enumerable.Range(0, (int)width).Select(feature => weights[(feature * rows) + row])],
                intercepts[row % intercepts.Length]
            );
        return new Scores([.. Enumerable.Range(0, (int)rows).Select(RowAt)], input, []);
    }

    private sealed record Row(double[] Weights, double Intercept);

    private sealed record Scores(Row[] Rows, FeatureTensor Features, string[] Notes);
}
