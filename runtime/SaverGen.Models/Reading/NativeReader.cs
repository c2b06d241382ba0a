namespace SaverGen.Models;

/// <summary>Reads SaverGen's own format. Its lines come in one order, and nothing unknown is allowed.</summary>
internal sealed class NativeReader(WordReader words)
{
    public SvmModel Read()
    {
        int version = Line(NativeFormat.Signature, () => words.Count(words.NextOnLine(), "the format's version", int.MaxValue));
        if (version != NativeFormat.Version)
        {
            throw words.Error(
                $"The file has version {version} of SaverGen's format, and this release reads version {NativeFormat.Version}.",
                Fault.Unsupported
            );
        }

        ModelHeader header = ReadHeader();
        bool linear = header.Kernel.Kind == KernelKind.Linear;
        double biasScale = linear ? Number("bias-scale") : 1;
        bool weights = linear && Choice("vector-type", NativeFormat.VectorTypes);

        int count = Line("vectors", () => words.Count(words.NextOnLine(), "the number of vectors", ModelLimits.Vectors));
        SparseMatrixBuilder vectors = new(words),
            coefficients = new(words);
        for (int vector = 0; vector < count; vector++)
        {
            Key("vector");
            ReadRow(vectors, header.FeatureCount, "features");
        }

        var biases = new List<double>();
        while (biases.Count < header.ScoreCount)
        {
            Key("score");
            biases.Add(words.Number(words.NextOnLine(), "the score's bias"));
            ReadRow(coefficients, count, "vectors");
        }

        Key("end");
        ReadOnlySpan<char> extra = words.Next();
        return extra.IsEmpty
            ? new SvmModel(header, vectors.Build(), coefficients.Build(), [.. biases])
            {
                BiasScale = biasScale,
                VectorsAreWeights = weights,
            }
            : throw words.Expected(extra, "nothing after 'end'");
    }

    private ModelHeader ReadHeader()
    {
        string source = Line("source", Text);
        string[] notes = Lines("note", ModelLimits.Notes, Text);

        int features = Line("features", () => words.FeatureCount(words.NextOnLine()));
        Dimension dimension = Choice("dimension", NativeFormat.Dimensions);
        int firstIndex = Choice("first-index", [("0", 0), ("1", 1)]);
        var seenNames = new HashSet<string>();
        string[] names = PerFeature("name", features, () => Distinct(Text(), seenNames));
        Scaler? scaler = ReadScaler(features);

        bool numeric = Choice("label-type", NativeFormat.LabelTypes);
        var seenLabels = new HashSet<string>();
        string[] labels = Lines("label", ModelLimits.Classes, () => ReadLabel(numeric, seenLabels));
        if (labels.Length < 2)
        {
            throw words.Expected(words.Next(), "at least two 'label' lines");
        }

        DecisionRule rule =
            Choice("scheme", NativeFormat.Schemes) == Scheme.OneVsRest
                ? DecisionRule.OneVsRest
                : new DecisionRule(
                    Scheme.OneVsOne,
                    Choice("zero-score", NativeFormat.ZeroScores),
                    Choice("tied-votes", NativeFormat.TiedVotes)
                );
        return new ModelHeader(source, labels, features, ReadKernel(), rule)
        {
            NumericLabels = numeric,
            ColumnNames = names,
            FirstIndex = firstIndex,
            Dimension = dimension,
            Map = scaler is null ? FeatureMap.Identity : new FeatureMap(scaler),
            Notes = notes,
        };
    }

    private Scaler? ReadScaler(int features)
    {
        (double Subtract, double Multiply, double Divide, double Add)[] rows = PerFeature("scale", features, () =>
        {
            (double, double, double Divide, double) row = (Next(), Next(), Next(), Next());
            return row.Divide != 0 ? row : throw words.Error($"A feature cannot be divided by zero.");
        });
        return rows.Length == 0
            ? null
            : new Scaler(
                [.. rows.Select(row => row.Subtract)],
                [.. rows.Select(row => row.Multiply)],
                [.. rows.Select(row => row.Divide)],
                [.. rows.Select(row => row.Add)]
            );

        double Next() => words.Number(words.NextOnLine(), "one of the four constants that scale a feature");
    }

    private string ReadLabel(bool numeric, HashSet<string> seen)
    {
        string label = Text();
        double value = numeric ? words.Number(label.AsSpan(), "a numeric label") : 0;

        // Numbers are compared by value, and -0 equals 0.
        Distinct(numeric ? NumberText.Format(value == 0 ? 0 : value) : label, seen);
        return label;
    }

    private Kernel ReadKernel() =>
        Choice("kernel", NativeFormat.Kernels) switch
        {
            KernelKind.Linear => new Kernel(KernelKind.Linear),
            KernelKind.Rbf => new Kernel(KernelKind.Rbf, Line("gamma", () => words.RbfGamma(words.NextOnLine()))),
            KernelKind.Sigmoid => new Kernel(KernelKind.Sigmoid, Number("gamma"), Number("coef0")),
            _ => new Kernel(
                KernelKind.Polynomial,
                Number("gamma"),
                Number("coef0"),
                Line("degree", () => words.Count(words.NextOnLine(), "the degree", ModelLimits.Degree))
            ),
        };

    private void ReadRow(SparseMatrixBuilder matrix, int width, string things)
    {
        int index = -1;
        for (ReadOnlySpan<char> word = words.NextOnLine(); !word.IsEmpty; word = words.NextOnLine())
        {
            (index, double value) = words.Entry(word, index, int.MaxValue);
            if (index < 1 || index > width)
            {
                throw words.Error($"Index {index} is outside the model's {things}, 1 to {width}.");
            }

            matrix.Add(index - 1, value);
        }

        matrix.EndRow();
    }

    private string Distinct(string text, HashSet<string> seen) =>
        seen.Add(text) ? text : throw words.Error($"{Quoting.Excerpt(text)} appears twice.");

    private string Text()
    {
        string quoted = words.Text(words.RestOfLine(), "text in double quotes");
        return Quoting.Unquote(quoted) ?? throw words.Expected(quoted.AsSpan(), "text in double quotes, with JSON's escapes");
    }

    private double Number(string key) => Line(key, () => words.Number(words.NextOnLine(), key));

    private T Choice<T>(string key, (string Word, T Value)[] choices) => Line(key, () =>
        {
            string word = words.NextOnLine().ToString();
            return Array.FindIndex(choices, choice => choice.Word == word) is int found and >= 0
                ? choices[found].Value
                : throw words.Expected(word.AsSpan(), string.Join(" or ", choices.Select(choice => $"'{choice.Word}'")));
        });

    private T[] PerFeature<T>(string key, int features, Func<T> read)
    {
        T[] values = Lines(key, ModelLimits.Features, read);
        return values.Length == 0 || values.Length == features
            ? values
            : throw words.Error($"The model has {features} features, but {values.Length} '{key}' lines come before this point.");
    }

    private T[] Lines<T>(string key, int limit, Func<T> read)
    {
        var values = new List<T>();
        while (words.Peek().Is(key))
        {
            if (values.Count == limit)
            {
                throw words.Error($"There are more '{key}' lines than the limit of {limit:N0}.", Fault.TooLarge);
            }

            values.Add(Line(key, read));
        }

        return [.. values];
    }

    private T Line<T>(string key, Func<T> read)
    {
        Key(key);
        T value = read();
        words.EndLine();
        return value;
    }

    private void Key(string key)
    {
        ReadOnlySpan<char> word = words.Next();
        if (!word.Is(key))
        {
            throw words.Expected(word, $"'{key}'");
        }
    }
}
