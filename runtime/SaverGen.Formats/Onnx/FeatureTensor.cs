using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>A tensor with some features for each sample. Columns are made on demand, as a width is only a claim.</summary>
/// <param name="Width">How many values a sample has, unless the graph leaves that open.</param>
/// <param name="Column">Each of those values.</param>
/// <param name="Type">The type of the values.</param>
/// <param name="Shape">How a sample's values are laid out.</param>
/// <param name="InputIsOpen">The input does not state its width, even if an operator since has shown it.</param>
internal sealed record FeatureTensor(
    int? Width,
    Func<int, Feature> Column,
    DataType Type,
    SampleShape Shape = SampleShape.Row,
    bool InputIsOpen = false
)
{
    public int KnownWidth(OnnxNode consumer) =>
        this is { InputIsOpen: false, Width: int width }
            ? width
            : throw consumer.Refuse(
                $"takes an input whose number of features the graph does not state.",
                "State that number in the input's type when you export."
            );

    public Feature[] AllColumns(OnnxNode consumer)
    {
        int width = KnownWidth(consumer);
        consumer.Graph.SpendOnObjects(width);
        Feature[] columns = new Feature[width];
        for (int column = 0; column < width; column++)
        {
            columns[column] = Column(column);
            consumer.Graph.Spend((columns[column] as SumFeature)?.Terms.Length ?? 0);
        }

        return columns;
    }

    public FeatureTensor Select(Func<Feature, int, Feature> change) => this with { Column = column => change(Column(column), column) };

    /// <summary>Whether an axis is the one along which a sample's values lie side by side.</summary>
    public bool RunsAlong(long axis) => Shape != SampleShape.Other && (axis == -1 || axis == (Shape == SampleShape.Row ? 1 : 2));
}

/// <summary>The dimensions of a tensor, after the one that counts samples.</summary>
internal enum SampleShape
{
    /// <summary>[width], as a classifier needs.</summary>
    Row,

    /// <summary>[1, width], as <c>OneHotEncoder</c> makes of one column.</summary>
    NestedRow,

    /// <summary>Any other, such as an image's.</summary>
    Other,
}
