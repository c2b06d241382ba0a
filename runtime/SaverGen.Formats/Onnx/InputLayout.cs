using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>Restates a model over what a user feeds the graph: the inputs that it uses, in the graph's order.</summary>
internal static class InputLayout
{
    public static SvmModel Apply(OnnxGraph graph, FeatureTensor tensor, SvmModel model)
    {
        FeatureColumn[] columns = [.. Enumerable.Range(0, model.Header.FeatureCount).Select(tensor.Column)];
        int[] inputs = [.. columns.Select(column => column.Input).Distinct().Order()];

        // An input of unstated width is the only one, and reaches the classifier whole.
        Dictionary<int, int> starts = [];
        long count = 0;
        foreach (int input in inputs)
        {
            starts[input] = (int)count;
            count += FeaturePath.WidthOf(graph, graph.Inputs[input]) ?? columns.Length;
            if (count > ModelLimits.Features)
            {
                throw graph.Error($"{ModelLimits.Exceeded("features or more", count, ModelLimits.Features)}", Fault.TooLarge);
            }
        }

        int[] places = [.. columns.Select(column => starts[column.Input] + column.Index)];
        if (places.Distinct().Count() < places.Length)
        {
            throw graph.Error($"The classifier is given the same input value twice, as two features.", Fault.Unsupported);
        }

        string[] names = [.. inputs.Select(input => graph.Inputs[input].Name)];
        bool named = names.Length > 1 && names.Length == count;
        ModelHeader header = model.Header with
        {
            FeatureCount = (int)count,
            ColumnNames = named ? names : [],
            Map =
                count == columns.Length && columns.All(column => column.IsRaw)
                    ? FeatureMap.Identity
                    : new FeatureMap(ScalerOf(columns, places, (int)count)),
            Notes =
                named || names.Length == 1
                    ? model.Header.Notes
                    :
                    [
                        .. model.Header.Notes,
                        $"A sample is these inputs, one after another: {string.Join(", ", names.Select(Quoting.Excerpt))}.",
                    ],
        };
        return model with { Header = header, Vectors = Rearrange(model.Vectors, places) };
    }

    /// <summary>A feature that the graph drops is multiplied by zero, so that no kernel sees it.</summary>
    private static Scaler ScalerOf(FeatureColumn[] columns, int[] places, int count)
    {
        var scaler = Scaler.Zeroing(count);
        foreach ((FeatureColumn column, int place) in columns.Zip(places))
        {
            (scaler.Subtract[place], scaler.Multiply[place]) = (column.Subtract, column.Multiply);
            (scaler.Divide[place], scaler.Add[place]) = (column.Divide, column.Add);
        }

        return scaler;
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
}
