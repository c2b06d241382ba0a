namespace SaverGen.Models;

/// <summary>Reads SaverGen's own format. Its lines come in one order, and nothing unknown is allowed.</summary>
internal sealed class NativeReader(WordReader words)
{
    private readonly NativeLines _lines = new(words);

    public SvmModel Read()
    {
        int version = _lines.Line(NativeFormat.Signature, () => words.Count(words.NextOnLine(), "the format's version", int.MaxValue));
        if (version is not (NativeFormat.ScalerVersion or NativeFormat.PipelineVersion))
        {
            throw words.Error(
                $"The file has version {version} of SaverGen's format, and this release reads up to {NativeFormat.PipelineVersion}.",
                Fault.Unsupported
            );
        }

        ModelHeader header = ReadHeader(version);
        bool linear = header.Kernel.Kind == KernelKind.Linear;
        double biasScale = linear ? _lines.Number("bias-scale") : 1;
        bool weights = linear && _lines.Choice("vector-type", NativeFormat.VectorTypes);

        int count = _lines.Line("vectors", () => words.Count(words.NextOnLine(), "the number of vectors", ModelLimits.Vectors));
        SparseMatrixBuilder vectors = new(words),
            coefficients = new(words);
        for (int vector = 0; vector < count; vector++)
        {
            _lines.Key("vector");
            _lines.Row(vectors, header.FeatureCount, "features");
        }

        var biases = new List<double>();
        while (biases.Count < header.ScoreCount)
        {
            _lines.Key("score");
            biases.Add(words.Number(words.NextOnLine(), "the score's bias"));
            _lines.Row(coefficients, count, "vectors");
        }

        _lines.Key("end");
        ReadOnlySpan<char> extra = words.Next();
        return extra.IsEmpty
            ? new SvmModel(header, vectors.Build(), coefficients.Build(), [.. biases])
            {
                BiasScale = biasScale,
                VectorsAreWeights = weights,
            }
            : throw words.Expected(extra, "nothing after 'end'");
    }

    private ModelHeader ReadHeader(int version)
    {
        string source = _lines.Line("source", _lines.Text);
        string[] notes = _lines.Lines("note", ModelLimits.Notes, _lines.Text);

        int features = _lines.Line("features", () => words.FeatureCount(words.NextOnLine()));
        bool hasPipeline = version == NativeFormat.PipelineVersion && !_lines.IsNext("dimension");
        int columns = hasPipeline ? _lines.Line("columns", () => words.FeatureCount(words.NextOnLine())) : features;
        Dimension dimension = hasPipeline ? Dimension.Stated : _lines.Choice("dimension", NativeFormat.Dimensions);
        int firstIndex = _lines.Choice("first-index", [("0", 0), ("1", 1)]);
        var seenNames = new HashSet<string>();
        string[] names = _lines.NoneOrEach("name", columns, hasPipeline ? "columns" : "features", () =>
            Distinct(_lines.Text(), seenNames)
        );
        NativeMapReader mapReader = new(words);
        FeatureMap map = hasPipeline ? mapReader.ReadPipeline(columns, features) : mapReader.ReadScaler(features);

        bool numeric = _lines.Choice("label-type", NativeFormat.LabelTypes);
        var seenLabels = new HashSet<string>();
        string[] labels = _lines.Lines("label", ModelLimits.Classes, () => ReadLabel(numeric, seenLabels));
        if (labels.Length < 2)
        {
            throw words.Expected(words.Next(), "at least two 'label' lines");
        }

        DecisionRule rule = _lines.Choice("scheme", NativeFormat.Schemes) == Scheme.OneVsRest
            ? DecisionRule.OneVsRest
            : ReadVoting(version);
        return new ModelHeader(source, labels, features, ReadKernel(), rule)
        {
            NumericLabels = numeric,
            ColumnNames = names,
            FirstIndex = firstIndex,
            Dimension = dimension,
            Map = map,
            Notes = notes,
        };
    }

    private DecisionRule ReadVoting(int version)
    {
        bool zeroGoesToFirst = _lines.Choice("zero-score", NativeFormat.ZeroScores);
        (bool draw, bool confidence) = _lines.Choice("tied-votes", NativeFormat.TiedVotes(version));
        return new DecisionRule(Scheme.OneVsOne, zeroGoesToFirst, draw) { ConfidenceBreaksDraws = confidence };
    }

    private string ReadLabel(bool numeric, HashSet<string> seen)
    {
        string label = _lines.Text();
        double value = numeric ? words.Number(label.AsSpan(), "a numeric label") : 0;

        // Numbers are compared by value, and -0 equals 0.
        Distinct(numeric ? NumberText.Format(value == 0 ? 0 : value) : label, seen);
        return label;
    }

    private Kernel ReadKernel() =>
        _lines.Choice("kernel", NativeFormat.Kernels) switch
        {
            KernelKind.Linear => new Kernel(KernelKind.Linear),
            KernelKind.Rbf => new Kernel(KernelKind.Rbf, _lines.Line("gamma", () => words.RbfGamma(words.NextOnLine()))),
            KernelKind.Sigmoid => new Kernel(KernelKind.Sigmoid, _lines.Number("gamma"), _lines.Number("coef0")),
            KernelKind.Polynomial => new Kernel(
                KernelKind.Polynomial,
                _lines.Number("gamma"),
                _lines.Number("coef0"),
                _lines.Line("degree", () => words.Count(words.NextOnLine(), "the degree", ModelLimits.Degree))
            ),
            var other => throw other.Unhandled(),
        };

    private string Distinct(string text, HashSet<string> seen) =>
        seen.Add(text) ? text : throw words.Error($"{Quoting.Excerpt(text)} appears twice.");
}
