using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>The operators that turn categories into numbers. It remembers the values that each column is compared with.</summary>
internal sealed class Encoders
{
    private readonly Dictionary<Source, List<Cell>> keys = [];

    /// <summary><c>ReduceSum</c>, with which skl2onnx pools the indicators of a column's infrequent categories.</summary>
    public static FeatureTensor Pool(OnnxNode node, FeatureTensor input)
    {
        Feature[] all = input.AllColumns(node);
        CategoryFeature[] parts = [.. all.OfType<CategoryFeature>()];
        if (
            node.SummedAxis() is not long axis
            || !input.RunsAlong(axis)
            || parts.Length != all.Length
            || parts.DistinctBy(part => part.Source).Count() != 1
        )
        {
            throw node.Refuse($"adds up more than the indicators of one column's categories.", Advice.ExportLaterSteps);
        }

        var total = new CategoryFeature(parts[0].Source, parts[0].Origin, Total, IsScaled: true, parts.Sum(part => part.Cost));
        return input with { Width = 1, Column = _ => total };

        Cell? Total(Cell cell)
        {
            double sum = parts.Sum(part => part.At(cell) is { IsNumber: true } value ? value.Number : double.NaN);
            return double.IsFinite(sum) ? Cell.Of(sum) : null;
        }
    }

    /// <summary>Every value that an encoder compares the column with. All others take the same way through the graph.</summary>
    public IEnumerable<Cell> KeysOf(Source source) => keys.GetValueOrDefault(source) ?? [];

    /// <summary><c>OneHotEncoder</c>. It truncates numbers, and fails on an unknown category unless <c>zeros</c> is set.</summary>
    public FeatureTensor OneHot(OnnxNode node, FeatureTensor input)
    {
        Cell[] categories = LookUpTable.Cells(node, "cats_strings", "cats_int64s");
        Dictionary<Cell, int> positions = LookUpTable.Positions(node, categories);
        Cell? unlisted = node.Integer("zeros", 1) != 0 ? Cell.Of(0) : null;
        int count = categories.Length;
        if ((long)input.KnownWidth(node) * count > ModelLimits.Features)
        {
            throw node.Error($"makes more than the limit of {ModelLimits.Features:N0} features.", Fault.TooLarge);
        }

        FeatureTensor compared = input.Type == DataType.String ? input : Casts.Apply(node, input, DataType.Int64);
        ColumnFeature[] columns = Compare(node, compared, categories);
        return new FeatureTensor(
            columns.Length * count,
            place => CategoryFeature.After(columns[place / count], node, cell => Indicator(cell, place % count)),
            DataType.Float,
            columns.Length == 1 ? SampleShape.NestedRow : SampleShape.Other
        );

        Cell? Indicator(Cell cell, int own) =>
            cell.IsMissing ? null
            : positions.TryGetValue(cell, out int position) ? Cell.Of(position == own ? 1 : 0)
            : unlisted;
    }

    /// <summary><c>LabelEncoder</c>: scikit-learn's <c>OrdinalEncoder</c>, and ML.NET's keys.</summary>
    public FeatureTensor LookUp(OnnxNode node, FeatureTensor input)
    {
        var table = new LookUpTable(node);
        Feature[] outputs = [.. Compare(node, input, table.Keys).Select(column => CategoryFeature.After(column, node, table.ValueOf))];
        return input with { Column = column => outputs[column], Type = table.Type };
    }

    /// <summary>The features that an encoder compares with these values.</summary>
    private ColumnFeature[] Compare(OnnxNode node, FeatureTensor input, Cell[] values)
    {
        if ((values[0].Text is not null) != (input.Type == DataType.String))
        {
            throw node.Error($"has categories of another type than its input.");
        }

        ColumnFeature[] columns = Array.ConvertAll(input.AllColumns(node), feature =>
            feature is ColumnFeature { IsScaled: false } column
                ? column
                : throw node.Refuse(
                    $"encodes scaled values, which rounding may change.",
                    "Export a pipeline that encodes before it scales."
                )
        );
        node.Graph.Spend(columns.Sum(column => column.Cost + values.Length));

        // After another encoder, the values are that encoder's codes, and say nothing about the column.
        foreach (ColumnFeature column in columns.Where(column => column.At(Cell.Unknown) == Cell.Unknown))
        {
            keys.TryAdd(column.Source, []);
            keys[column.Source].AddRange(values);
        }

        return columns;
    }
}
