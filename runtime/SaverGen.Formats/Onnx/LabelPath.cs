using Onnx;
using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>The way from a classifier to an output of the graph, along which labels may only be renamed.</summary>
/// <param name="Classifier">Where scores become a label.</param>
/// <param name="Labels">What each of its classes is called at the end of the path.</param>
/// <param name="Renamings">How many operators on the way give labels other values.</param>
internal sealed record LabelPath(Classifier Classifier, OnnxLabel[] Labels, int Renamings = 0)
{
    public string[] Notes { get; private init; } = [];

    /// <summary>Finds the graph's one label. ML.NET also puts out its key, so the most renamed output is taken.</summary>
    public static LabelPath Find(OnnxGraph graph, FeaturePath features)
    {
        OnnxNode[] models =
        [
            .. graph.Nodes.Where(node => node.Operator is "SVMClassifier" or "LinearClassifier" or "LinearRegressor" or "MatMul"),
        ];
        HashSet<string> dependent = graph.Downstream(models);
        var tracer = new Tracer(graph, features);
        (string Output, LabelPath Path)[] found =
        [
            .. graph
                .Outputs.Where(output => dependent.Contains(output.Name) && IsLabel(graph, output))
                .Select(output => (Output: output.Name, Path: tracer.Trace(output.Name, 0)))
                .OrderByDescending(each => each.Path.Renamings),
        ];
        if (found is not [var (name, path), ..])
        {
            throw NoLabel(graph);
        }

        if (found.FirstOrDefault(each => each.Path.Classifier.Node != path.Classifier.Node).Output is string other)
        {
            throw graph.Error(
                $"The outputs {Quoting.Excerpt(name)} and {Quoting.Excerpt(other)} are labels from two classifiers. Export each alone.",
                Fault.Unsupported
            );
        }

        if (path.Labels.CountBy(label => label.Text).FirstOrDefault(label => label.Value > 1).Key is string repeated)
        {
            throw graph.Error($"Two classes have the same label, {Quoting.Excerpt(repeated)}.", Fault.Unsupported);
        }

        return found.All(each => each.Path.Renamings == path.Renamings)
            ? path
            : path with
            {
                Notes = [$"The labels are those of the output {Quoting.Excerpt(name)}."],
            };
    }

    /// <summary>Whether a label operator computes the tensor, but for casts and changes of shape.</summary>
    public static bool HoldsLabels(OnnxGraph graph, string tensor)
    {
        OnnxNode node = graph.Producer(tensor, 0);
        for (int depth = 1; node.Operator is "Cast" || KeepsValues(node); depth++)
        {
            tensor = node.Input(0);
            node = graph.Producer(tensor, depth);
        }

        return node.Operator is "LabelEncoder" or "ArgMax" or "Binarizer"
            || (node.Operator is "SVMClassifier" or "LinearClassifier" && tensor == node.Outputs[0])
            || (node.Operator is "ArrayFeatureExtractor" or "Gather" && graph.Constant(node.Input(0)) is not null);
    }

    /// <summary>Integers and strings are labels. Anything else is a score, unless a label operator computes it.</summary>
    private static bool IsLabel(OnnxGraph graph, ValueInfoProto output) =>
        (DataType)(output.Type?.TensorType?.ElemType ?? 0)
            is not (DataType.Undefined or DataType.Float or DataType.Double or DataType.Float16)
        || HoldsLabels(graph, output.Name);

    private static bool KeepsValues(OnnxNode node) =>
        node.Operator is "Identity" or "Reshape" or "Squeeze" or "Unsqueeze" or "Flatten";

    private static SvmFormatException NoLabel(OnnxGraph graph)
    {
        string[] operators = [.. graph.Nodes.Select(node => node.Operator).Distinct()];
        string listed = string.Join(", ", operators.Take(8).Select(Quoting.Excerpt)) + (operators.Length > 8 ? " and more" : "");
        string cause = operators.FirstOrDefault(name => name is "SVMRegressor" or "LinearRegressor") is string regressor
            ? $"The graph holds a regression ('{regressor}'), so there is no label to prove stable. "
                + "A scikit-learn OneClassSVM is written this way too: export it with savergen_export.py."
            : $"No output of the graph is the label of an SVMClassifier or a LinearClassifier. Its operators are: {listed}.";
        return graph.Error($"{cause}", Fault.Unsupported);
    }

    private LabelPath Map(OnnxNode node, int renamings, Func<OnnxLabel, OnnxLabel?> map) =>
        this with
        {
            Labels =
            [
                .. Labels.Select(label =>
                    map(label) ?? throw node.Error($"loses the label {Quoting.Excerpt(label.Text)}.", Fault.Unsupported)
                ),
            ],
            Renamings = Renamings + renamings,
        };

    private sealed class Tracer
    {
        private readonly OnnxGraph graph;
        private readonly FeaturePath features;
        private readonly ScorePath scores;
        private readonly Dictionary<OnnxNode, LabelPath> paths = [];

        public Tracer(OnnxGraph graph, FeaturePath features) =>
            (this.graph, this.features, scores) = (graph, features, new ScorePath(graph, features, Trace));

        public LabelPath Trace(string tensor, int depth)
        {
            OnnxNode node = graph.Producer(tensor, ++depth);
            if (tensor != node.Outputs[0])
            {
                throw node.Refuse(
                    $"gives scores that the graph turns into a label of its own, which is not the classifier's.",
                    Advice.ExportClassifier
                );
            }

            return paths[node] = paths.GetValueOrDefault(node)
                ?? node.Operator switch
                {
                    "SVMClassifier" => Start(SvmOperator.Read(node, features.Trace(node))),
                    "LinearClassifier" => Start(LinearOperators.ReadClassifier(node, features.Trace(node))),
                    "ArgMax" => Start(Decisions.ArgMax(node, scores.Trace(node, node.Input(0), depth))),
                    "Binarizer" => Start(Decisions.Binarizer(node, scores.Trace(node, node.Input(0), depth))),
                    "Cast" => Trace(node.Input(0), depth).Map(node, 0, label => label.CastTo((DataType)node.Integer("to", 0))),
                    "LabelEncoder" => Encode(node, Trace(node.Input(0), depth)),
                    "ArrayFeatureExtractor" or "Gather" when graph.Constant(node.Input(0)) is { Shape.Count: 1 } table => LookUp(
                        node,
                        Trace(node.Input(1), depth),
                        table.Labels()
                    ),
                    "Add" when node.Operands() is var (computed, constant) => Shift(node, Trace(computed, depth), constant),
                    _ when KeepsValues(node) => Trace(node.Input(0), depth),
                    _ => throw node.Refuse(
                        $"lies between the classifier and the label, so the label is not the classifier's.",
                        Advice.ExportClassifier
                    ),
                };
        }

        private static LabelPath Start(Classifier classifier) => new(classifier, classifier.Labels);

        private static LabelPath LookUp(OnnxNode node, LabelPath path, OnnxLabel[] table) =>
            path.Map(node, 1, label =>
                label is { IsInteger: true, Number: double index } && index >= 0 && index < table.Length ? table[(int)index] : null
            );

        private static LabelPath Shift(OnnxNode node, LabelPath path, OnnxTensor constant) =>
            path.Map(node, 1, label =>
                label is { IsInteger: true, Number: double value }
                && constant.Integers() is [long step]
                && Math.Abs(value + step) < int.MaxValue
                    ? OnnxLabel.Of((long)value + step)
                    : null
            );

        private static LabelPath Encode(OnnxNode node, LabelPath path)
        {
            // The operator's first version has only a list of names, which an integer indexes.
            if (node.Labels("classes_strings") is { Length: > 0 } names)
            {
                return LookUp(node, path, names);
            }

            OnnxLabel[] keys = node.Labels("keys_strings", "keys_int64s", "keys_floats");
            OnnxLabel[] values = node.Labels("values_strings", "values_int64s", "values_floats");
            return keys.Length == values.Length && keys.Distinct().Count() == keys.Length
                ? path.Map(node, 1, label => Array.IndexOf(keys, label) is int found and >= 0 ? values[found] : null)
                : throw node.Error($"does not give exactly one value for each key.");
        }
    }
}
