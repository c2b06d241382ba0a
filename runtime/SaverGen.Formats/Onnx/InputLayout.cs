using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>Restates a model over what a user feeds the graph: the inputs that it uses, in the graph's order.</summary>
internal sealed class InputLayout
{
    private const string ImputerNote =
        "The graph fills in missing cells, but is read without that step, so that its hash stays the same in every release. "
        + "A missing cell is an error. For such rows, export a scikit-learn pipeline with savergen_export.py.";

    private readonly OnnxGraph graph;
    private readonly Feature[] features;

    // Each used input's position among the graph's, and that of its first column in a row.
    private readonly SortedDictionary<int, int> starts = [];
    private readonly int columnCount;

    private InputLayout(OnnxGraph graph, Feature[] features)
    {
        (this.graph, this.features) = (graph, features);
        long count = 0;
        IEnumerable<ColumnFeature> used = features.SelectMany(feature => SumFeature.Of(feature).Terms, (_, term) => term.Feature);
        foreach (int input in used.Select(feature => feature.Source.Input).Distinct().Order())
        {
            // An input of unstated width is the only one, and reaches the classifier whole.
            starts[input] = (int)count;
            count += FeaturePath.WidthOf(graph, graph.Inputs[input]) ?? features.Length;
            if (count > ModelLimits.Features)
            {
                throw graph.Error($"{ModelLimits.Exceeded("features or more", count, ModelLimits.Features)}", Fault.TooLarge);
            }
        }

        columnCount = (int)count;
    }

    public static SvmModel Apply(OnnxGraph graph, Encoders encoders, Classifier classifier, SvmModel model)
    {
        Feature[] features = new Feature[model.Header.FeatureCount];
        for (int place = 0; place < features.Length; place++)
        {
            features[place] = classifier.Features.Column(place);
            graph.Spend((features[place] as SumFeature)?.Terms.Length ?? 1);
        }

        var layout = new InputLayout(graph, features);
        NumberFeature[] numbers = [.. features.OfType<NumberFeature>().Where(x => !x.IsMerged).DistinctBy(x => x.Source)];
        bool imputes = numbers.Any(number => number.Missing is not null);

        // Release 1 read a plain classifier behind one scaler, and passed over imputers. Those graphs keep their hashes.
        return layout.Named(
            numbers.Length == features.Length && (classifier.IsPlain || !imputes)
                ? layout.WithScaler(model, numbers, imputes ? [ImputerNote] : [])
                : model with { Header = model.Header with { Map = layout.Pipeline(new ColumnEncodings(graph, encoders)) } }
        );
    }

    private static SparseMatrix Rearrange(SparseMatrix vectors, int[] places)
    {
        SparseMatrix moved = vectors with
        {
            Columns = [.. vectors.Columns.Select(column => places[column])],
            Values = [.. vectors.Values],
        };
        for (int row = 0; row < moved.RowCount; row++)
        {
            Array.Sort(moved.Columns, moved.Values, moved.RowStarts[row], moved.ColumnsOf(row).Length);
        }

        return moved;
    }

    private int PlaceOf(Source source) => starts[source.Input] + source.Index;

    private SvmModel Named(SvmModel model)
    {
        string[] names = [.. starts.Keys.Select(input => graph.Inputs[input].Name)];
        bool named = names.Length > 1 && names.Length == columnCount;
        string[] notes =
            named || names.Length == 1
                ? []
                : [$"A sample is these inputs, one after another: {string.Join(", ", names.Select(Quoting.Excerpt))}."];
        return model with
        {
            Header = model.Header with { ColumnNames = named ? names : [], Notes = [.. model.Header.Notes, .. notes] },
        };
    }

    /// <summary>Makes each column a feature. One that the graph drops is multiplied by zero, so that no kernel sees it.</summary>
    private SvmModel WithScaler(SvmModel model, NumberFeature[] numbers, string[] notes)
    {
        int[] places = [.. numbers.Select(number => PlaceOf(number.Source))];
        var scaler = Scaler.Zeroing(columnCount);
        foreach ((NumberFeature number, int place) in numbers.Zip(places))
        {
            (scaler.Subtract[place], scaler.Multiply[place]) = (number.Subtract, number.Multiply);
            (scaler.Divide[place], scaler.Add[place]) = (number.Divide, number.Add);
        }

        bool isIdentity = columnCount == numbers.Length && !numbers.Any(number => number.IsScaled);
        ModelHeader header = model.Header with
        {
            FeatureCount = columnCount,
            Map = isIdentity ? FeatureMap.Identity : new FeatureMap(scaler),
            Notes = [.. model.Header.Notes, .. notes],
        };
        return model with { Header = header, Vectors = Rearrange(model.Vectors, places) };
    }

    private FeatureMap Pipeline(ColumnEncodings encodings)
    {
        (ColumnFeature[] encoded, Projection? projection) = features.Any(feature => feature is SumFeature)
            ? Project()
            : ([.. features.Cast<ColumnFeature>()], null);
        ColumnEncoding[] columns = [.. Enumerable.Repeat(ColumnEncoding.Unused, columnCount)];
        foreach (var uses in encoded.Select((feature, target) => (target, feature)).GroupBy(use => use.feature.Source))
        {
            columns[PlaceOf(uses.Key)] = encodings.Of(uses.Key, [.. uses]);
        }

        return FeatureMap.Of(columns, encoded.Length, projection);
    }

    /// <summary>The encoded values are the distinct terms of the features' sums.</summary>
    private (ColumnFeature[] Encoded, Projection Projection) Project()
    {
        SumFeature[] sums = Array.ConvertAll(features, SumFeature.Of);
        ColumnFeature[] encoded = [.. sums.SelectMany(sum => sum.Terms, (_, term) => term.Feature).Distinct()];
        if (encoded.Length > ModelLimits.Features)
        {
            throw graph.Error($"{ModelLimits.Exceeded("encoded values", encoded.Length, ModelLimits.Features)}", Fault.TooLarge);
        }

        Dictionary<ColumnFeature, int> targets = Enumerable.Range(0, encoded.Length).ToDictionary(target => encoded[target]);
        SparseMatrixBuilder weights = graph.NewMatrix();
        foreach (SumFeature sum in sums)
        {
            foreach (var terms in sum.Terms.GroupBy(term => targets[term.Feature], term => term.Weight).OrderBy(terms => terms.Key))
            {
                weights.Add(terms.Key, graph.Finite(terms.Sum()));
            }

            weights.EndRow();
        }

        return (encoded, new Projection(weights.Build(), [.. sums.Select(sum => graph.Finite(sum.Offset))]));
    }
}
