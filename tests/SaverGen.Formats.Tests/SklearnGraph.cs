using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Tests;

/// <summary>Builds the graph that skl2onnx writes for each step, with seeded weights. Each method returns its result's name.</summary>
internal sealed class SklearnGraph
{
    private int names;

    public GraphBuilder Builder { get; } = new() { Opset = 15, Producer = "skl2onnx" };

    public string Input(string name, DataType type = DataType.Float, int width = 1)
    {
        Builder.Input(name, type, -1, width);
        return name;
    }

    public string Op(string type, string inputs, params (string, object)[] attributes)
    {
        string output = NewName();
        Builder.Node(type, inputs, output, attributes);
        return output;
    }

    public string Floats(params float[] values) => Constant(values);

    public string Integers(params long[] values) => Constant(values);

    public string Cast(string x, DataType type = DataType.Float) => Op("Cast", x, ("to", type));

    public string Concat(params string[] parts) => Op("Concat", string.Join(' ', parts), ("axis", 1));

    public string Reshape(string x, params long[] shape) => Op("Reshape", $"{x} {Integers(shape)}");

    public string Select(string x, params long[] columns) => Op("ArrayFeatureExtractor", $"{x} {Integers(columns)}");

    public string Scaler(string x, int width) => Op("Scaler", x, ("offset", Noise(width)), ("scale", Positive(width)));

    public string MinMaxScaler(string x, int width) =>
        Op("Add", $"{Op("Mul", $"{Cast(x)} {Floats(Positive(width))}")} {Floats(Noise(width))}");

    public string Imputer(string x, params float[] fills) =>
        Op("Imputer", x, ("imputed_value_floats", fills), ("replaced_value_float", float.NaN));

    public string TextImputer(string x, string marker, string fill)
    {
        string filler = Op("LabelEncoder", Integers(0), ("keys_int64s", new long[] { 0 }), ("values_strings", new[] { fill })),
            column = Select(x, 0);
        (string, object)[] table = [("keys_strings", new[] { marker }), ("values_int64s", new long[] { 1 }), ("default_int64", 0)];
        string isMarker = Op("LabelEncoder", column, table);
        return Op("Where", $"{Cast(isMarker, DataType.Bool)} {filler} {column}");
    }

    /// <summary>One column's indicators, of shape [samples, 1, categories].</summary>
    public string Indicators(string x, Array categories, bool ignoresUnknown = false, int column = 0)
    {
        string picked = Op("Gather", $"{x} {Integers(column)}", ("axis", 1));
        return (categories is string[])
            ? Op("OneHotEncoder", picked, ("cats_strings", categories), ("zeros", ignoresUnknown ? 1 : 0))
            : Op("OneHotEncoder", Cast(picked, DataType.Int64), ("cats_int64s", categories), ("zeros", ignoresUnknown ? 1 : 0));
    }

    public string Keep(string indicators, params long[] kept) => Op("Gather", $"{indicators} {Integers(kept)}", ("axis", -1));

    public string PoolInfrequent(string indicators, int frequent, int infrequent)
    {
        (string kept, string rest) = (NewName(), NewName());
        Builder.Node("Split", $"{indicators} {Integers(frequent, infrequent)}", $"{kept} {rest}", ("axis", -1));
        return Op("Concat", $"{kept} {Op("ReduceSum", $"{rest} {Integers(-1)}", ("keepdims", 1))}", ("axis", -1));
    }

    public string OneHot(int width, params string[] indicators) =>
        Reshape(Op("Concat", string.Join(' ', indicators), ("axis", -1)), -1, width);

    public string Ordinal(string x, Array categories, params (string, object)[] more)
    {
        string keys = (categories is string[]) ? "keys_strings" : (categories is float[]) ? "keys_floats" : "keys_int64s";
        long[] codes = [.. Enumerable.Range(0, categories.Length)];
        return Cast(Reshape(Op("LabelEncoder", x, [(keys, categories), ("values_int64s", codes), .. more]), -1, 1));
    }

    public string Product(string x, int width, int outputs) => Op("MatMul", $"{x} {Constant(Noise(width * outputs), width, outputs)}");

    public string Pca(string x, int width, int outputs) => Product(Op("Sub", $"{x} {Floats(Noise(width))}"), width, outputs);

    public string Whiten(string x, int width) => Op("Div", $"{x} {Op("Sqrt", Floats(Positive(width)))}");

    /// <summary>An <c>SVC</c>, whose two-class scores are reversed unless they are raw. All of one size share their vectors.</summary>
    public (string Label, string Scores) Svc(string x, int width, int classes = 2, float gamma = 0.2f, bool rawScores = true)
    {
        const int PerClass = 3;
        (string label, string scores) = (NewName(), NewName());
        int count = classes * PerClass;
        float[] sizes = Positive(count * (classes - 1));
        Builder.Node(
            "SVMClassifier",
            x,
            $"{label} {scores}",
            ("classlabels_ints", Indices(classes)),
            ("kernel_type", "RBF"),
            ("kernel_params", new[] { gamma, 0, 3 }),
            ("vectors_per_class", Enumerable.Repeat((long)PerClass, classes).ToArray()),
            ("support_vectors", Array.ConvertAll(Graphs.Noise(count * width, 1), value => 2 * value)),
            ("coefficients", sizes.Select((size, place) => place % count / PerClass <= place / count ? size : -size).ToArray()),
            ("rho", Array.ConvertAll(Noise(classes * (classes - 1) / 2), rho => rho / 50))
        );
        return (label, classes == 2 && rawScores ? Op("Mul", $"{Cast(scores)} {Floats(-1)}") : scores);
    }

    public (string Label, string Scores) LinearSvc(string x, int width, int classes = 2)
    {
        (string label, string scores) = (NewName(), NewName());
        float[] Rows(int length) =>
            classes == 2 && Noise(length) is var row ? [.. row.Select(value => -value), .. row] : Noise(length * classes);
        Builder.Node(
            "LinearClassifier",
            x,
            $"{label} {scores}",
            ("classlabels_ints", Indices(classes)),
            ("coefficients", Rows(width)),
            ("intercepts", Rows(1)),
            ("post_transform", "NONE")
        );
        return (label, scores);
    }

    public (string Label, string Scores) Sgd(string x, int width, int classes, string loss)
    {
        int rows = classes == 2 ? 1 : classes;
        string raw = Op("Add", $"{Product(x, width, rows)} {Floats(Noise(rows))}");
        string Negated() => Op("Mul", $"{raw} {Floats(-1)}");
        string scores = loss switch
        {
            "hinge" => classes == 2 ? Concat(Negated(), raw) : Op("Identity", raw),
            "log_loss" when classes == 2 => Complete(Op("Sigmoid", raw), classes),
            "log_loss" => Complete(Op("Reciprocal", Op("Add", $"{Op("Exp", Negated())} {Floats(1)}")), classes),
            _ => Complete(
                Op("Div", $"{Op("Add", $"{Op("Clip", $"{raw} {Scalar(-1)} {Scalar(1)}")} {Floats(1)}")} {Floats(2)}"),
                classes
            ),
        };
        return (ClassOf(scores, classes), scores);
    }

    /// <summary><c>CalibratedClassifierCV</c> with a sigmoid. It has one fold unless it is an ensemble.</summary>
    public string Calibrated(int classes, params string[] folds)
    {
        string Probability(string scores, int column)
        {
            string exponent = Op(
                "Add",
                $"{Op("Mul", $"{Floats(-Positive(1)[0])} {Select(scores, column)}")} {Floats(Noise(1)[0] / 10)}"
            );
            return Op("Div", $"{Floats(1)} {Op("Add", $"{Floats(1)} {Op("Exp", exponent)}")}");
        }

        string Fold(string scores) =>
            classes == 2
                ? Complete(Probability(scores, 1), classes)
                : Complete(Concat([.. Indices(classes).Select(k => Probability(scores, (int)k))]), classes);

        return ClassOf(Op("Div", $"{Op("Sum", string.Join(' ', folds.Select(Fold)))} {Floats(folds.Length)}"), classes);
    }

    public string OneVsRest(string x, int classes, Func<string, (string Label, string Scores)> estimator) =>
        ClassOf(Concat([.. Indices(classes).Select(_ => SecondColumn(estimator(x).Scores))]), classes);

    public string OneVsOne(string x, int classes, Func<(string Label, string Scores)> estimator, float squeeze = 3)
    {
        string shape = Op("Concat", $"{Op("Gather", $"{Op("Shape", x)} {Integers(0)}")} {Integers(-1)}", ("axis", 0));
        (long First, long Second)[] pairs = [.. from i in Indices(classes) from j in Indices(classes) where i < j select (i, j)];
        (string Label, string Scores)[] parts = [.. pairs.Select(_ => estimator())];
        string labels = Concat([.. parts.Select(part => Cast(Reshape(part.Label, -1, 1)))]),
            scores = Concat([.. parts.Select(part => SecondColumn(Op("Reshape", $"{part.Scores} {shape}")))]),
            votes = Totals(labels, vote => Op("Add", $"{Op("Neg", vote)} {Floats(1)}")),
            confidence = Totals(scores, score => Op("Neg", score)),
            divisor = Op("Mul", $"{Op("Add", $"{Op("Abs", confidence)} {Floats(1)}")} {Floats(squeeze)}");
        return Op("ArgMax", Op("Add", $"{votes} {Op("Div", $"{confidence} {divisor}")}"), ("axis", 1));

        string Totals(string byPair, Func<string, string> forFirst)
        {
            IEnumerable<string> Terms(long own) =>
                from pair in pairs.Index()
                where pair.Item.First == own || pair.Item.Second == own
                select pair.Item.First == own ? forFirst(Select(byPair, pair.Index)) : Select(byPair, pair.Index);

            return Concat([.. Indices(classes).Select(own => Op("Sum", string.Join(' ', Terms(own))))]);
        }
    }

    public GraphBuilder End(string label) => Builder.Node("Identity", label, "label").Output("label", DataType.Int64);

    /// <summary>Ends the graph with a three-class SVC of these features.</summary>
    public GraphBuilder Classify(string x, int width) => End(Svc(x, width, 3).Label);

    private static long[] Indices(int count) => [.. Enumerable.Range(0, count)];

    private string NewName() => $"t{names++}";

    private float[] Noise(int count) => Graphs.Noise(count, names++);

    private float[] Positive(int count) => Array.ConvertAll(Noise(count), value => 1 + (value / 2));

    private string Constant(Array values, params long[] shape)
    {
        string name = NewName();
        Builder.Constant(name, values, shape);
        return name;
    }

    private string Scalar(float value)
    {
        string name = Floats(value);
        Builder.Graph.Initializer[^1].Dims.Clear();
        return name;
    }

    private string SecondColumn(string x) => Op("Slice", $"{x} {Integers(1)} {Integers(2)} {Integers(1)}");

    private string ClassOf(string scores, int classes) =>
        Reshape(Op("ArrayFeatureExtractor", $"{Integers(Indices(classes))} {Op("ArgMax", scores, ("axis", 1))}"), -1);

    /// <summary>Makes probabilities add up to 1. Where they are all zero, the classes share equally.</summary>
    private string Complete(string probabilities, int classes)
    {
        if (classes == 2)
        {
            return Concat(Op("Sub", $"{Floats(1)} {probabilities}"), probabilities);
        }

        string total = Op("ReduceSum", $"{probabilities} {Integers(1)}"),
            isZero = Cast(Op("Not", Cast(total, DataType.Bool)));
        return Op(
            "Div",
            $"{Op("Add", $"{probabilities} {isZero}")} {Op("Add", $"{total} {Op("Mul", $"{isZero} {Floats(classes)}")}")}"
        );
    }
}
