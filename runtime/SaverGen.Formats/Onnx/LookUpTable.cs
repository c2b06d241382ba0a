using Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>The table of a <c>LabelEncoder</c> on the way to the classifier.</summary>
internal sealed class LookUpTable
{
    private readonly Dictionary<Cell, int> positions;
    private readonly Cell[] values;
    private readonly Cell fallback;

    public LookUpTable(OnnxNode node)
    {
        Keys = Cells(node, "keys_strings", "keys_int64s", "keys_floats");
        values = Cells(node, "values_strings", "values_int64s", "values_floats");
        if (Keys.Length != values.Length || node.Attribute("default_tensor") is not null)
        {
            throw node.Error($"does not give exactly one value for each key, in lists.");
        }

        positions = Positions(node, Keys);
        (Type, fallback) =
            values[0].Text is not null ? (DataType.String, Cell.Of(node.Word("default_string", "_Unused")))
            : node.Integers("values_int64s") is [] ? (DataType.Float, Cell.Of(node.Attribute("default_float")?.F ?? 0))
            : (DataType.Int64, Integer(node, node.Integer("default_int64", -1)));
    }

    public Cell[] Keys { get; }

    /// <summary>The type of the values.</summary>
    public DataType Type { get; }

    /// <summary>The cells in the one of these attributes that is present.</summary>
    public static Cell[] Cells(OnnxNode node, params string[] names) =>
        names.Select(name => CellsOf(node, node.Attribute(name) ?? new())).Where(cells => cells.Length > 0).ToArray() is [Cell[] only]
            ? only
            : throw node.Error($"needs exactly one of '{string.Join("', '", names)}'.");

    public static Dictionary<Cell, int> Positions(OnnxNode node, Cell[] keys)
    {
        Dictionary<Cell, int> positions = [];
        return keys.All(key => positions.TryAdd(key, positions.Count)) ? positions : throw node.Error($"lists a category twice.");
    }

    /// <summary>Null for NaN, which some releases of ONNX Runtime find among the keys and others do not.</summary>
    public Cell? ValueOf(Cell key) =>
        key.IsMissing ? null
        : positions.TryGetValue(key, out int position) ? values[position]
        : fallback;

    private static Cell[] CellsOf(OnnxNode node, AttributeProto list) =>
        list.Name.EndsWith("strings", StringComparison.Ordinal) ? [.. list.Strings.Select(text => Cell.Of(node.Graph.Text(text)))]
        : list.Name.EndsWith("floats", StringComparison.Ordinal) ? [.. list.Floats.Select(number => Cell.Of(number))]
        : [.. list.Ints.Select(number => Integer(node, number))];

    private static Cell Integer(OnnxNode node, long number) =>
        number is >= -Casts.ExactInDouble and <= Casts.ExactInDouble
            ? Cell.Of(number)
            : throw node.Refuse($"lists {number}, which a double cannot hold.", "Export the model with that column as text.");
}
