using System.Globalization;
using SaverGen.Models;
using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>Works out what one column may hold, and the encoded values that each such cell gives.</summary>
internal sealed class ColumnEncodings(OnnxGraph graph, Encoders encoders)
{
    /// <summary>Below this, two integers stay different in single precision.</summary>
    private const int ExactInSingle = 1 << 24;

    /// <summary>A column that is both encoded and used as a number is categorical.</summary>
    /// <param name="source">The column.</param>
    /// <param name="uses">The encoded values that depend on it, with their rising positions.</param>
    public ColumnEncoding Of(Source source, (int Target, ColumnFeature Feature)[] uses) =>
        uses.All(use => use.Feature is NumberFeature) ? Numeric(uses) : Categorical(source, uses);

    /// <summary>The input value that equals an encoder's key, if there is one. ML.NET compares integers as text.</summary>
    private static Cell? InputFor(Cell key, DataType type)
    {
        if (type == DataType.String)
        {
            return key.Text is null ? null : key;
        }

        double number = key.Text is null ? key.Number
            : long.TryParse(key.Text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long parsed) ? parsed
            : double.NaN;
        bool fits = Casts.RangeOf(type) is var (least, greatest)
            ? double.IsInteger(number) && number >= least && number <= greatest
            : double.IsFinite(number);
        return fits ? Cell.Of(number) : null;
    }

    /// <summary>A fraction is a key in single precision, and data files have it in those digits.</summary>
    private static string Spell(Cell category, CategoryType type) =>
        category.Text
        ?? (
            type == CategoryType.Boolean ? (category.Number == 0 ? "false" : "true")
            : double.IsInteger(category.Number) ? NumberText.Format(category.Number)
            : ((float)category.Number).ToString(CultureInfo.InvariantCulture)
        );

    /// <summary>
    /// Whether a value that is none of the categories is sure to match no key. The graph truncates or rounds a floating-point
    /// input before it compares, so there 1.5 could pass for 1.
    /// </summary>
    private static bool OthersStayUnknown(DataType type, Cell[] keys) =>
        type == DataType.String
        || (
            Casts.IsInteger(type)
            && type != DataType.Bool
            && keys.All(key => InputFor(key, type)?.Number is > -ExactInSingle and < ExactInSingle)
        );

    private ColumnEncoding Numeric((int Target, ColumnFeature Feature)[] uses)
    {
        NumberFeature[] numbers = [.. uses.Select(use => (NumberFeature)use.Feature)];
        double[] Each(Func<NumberFeature, double> constant) => [.. numbers.Select(number => graph.Finite(constant(number)))];

        // A divisor that merging has rounded to zero is refused like an overflow.
        double[] divisors = Each(x => x.Divide == 0 ? double.NaN : x.Divide);
        var scaler = new Scaler(Each(x => x.Subtract), Each(x => x.Multiply), divisors, Each(x => x.Add));

        // Of several scalers, the one whose unit gives the widest region.
        double? unit = numbers.Select((number, place) => number.HasUnit ? scaler.UnitOf(place) : null).Max();
        SparseMatrixBuilder vectors = graph.NewMatrix();
        bool allowsMissing = TryAdd(vectors, uses, Cell.Missing);
        return new ColumnEncoding(Column.Numeric(unit, allowsMissing), [.. uses.Select(use => use.Target)], scaler, vectors.Build());
    }

    private ColumnEncoding Categorical(Source source, (int Target, ColumnFeature Feature)[] uses)
    {
        Cell[] keys = [.. encoders.KeysOf(source)],
            listed = [.. keys.Select(key => InputFor(key, source.Type)).OfType<Cell>().Distinct()];
        graph.Spend(uses.Sum(use => use.Feature.Cost) * (listed.Length + 2));

        // Where two encoders differ, the graph may fail on a category that only one of them lists.
        SparseMatrixBuilder vectors = graph.NewMatrix();
        Cell[] categories = Array.FindAll(listed, category => TryAdd(vectors, uses, category));
        if (categories.Length == 0)
        {
            OnnxNode origin = uses.Select(use => (use.Feature as CategoryFeature)?.Origin).First(node => node is not null)!;
            string name = Quoting.Excerpt(graph.Inputs[source.Input].Name);
            throw origin.Refuse(
                $"makes the input {name} change in jumps, and no encoder lists its categories.",
                Advice.ExportLaterSteps
            );
        }

        bool allowsUnknown =
            categories.Length == listed.Length && OthersStayUnknown(source.Type, keys) && TryAdd(vectors, uses, Cell.Unknown);

        // A tensor of strings has no NaN. An empty cell in a data file is the empty string, if the graph knows that.
        bool allowsMissing = source.Type == DataType.String
            ? categories.Contains(Cell.Of("")) && TryAdd(vectors, uses, Cell.Of(""))
            : TryAdd(vectors, uses, Cell.Missing);
        CategoryType type = source.Type switch
        {
            DataType.String => CategoryType.Text,
            DataType.Bool => CategoryType.Boolean,
            _ => CategoryType.Number,
        };
        Column column = Column.Categorical(
            type,
            [.. categories.Select(category => Spell(category, type))],
            allowsUnknown,
            allowsMissing
        );
        return ColumnEncoding.Unused with { Column = column, Vectors = vectors.Build() };
    }

    /// <summary>Adds a row with the encoded values of a cell, unless one of them is not a finite number.</summary>
    private static bool TryAdd(SparseMatrixBuilder vectors, (int Target, ColumnFeature Feature)[] uses, Cell cell)
    {
        double[] values = Array.ConvertAll(uses, use => use.Feature.At(cell) is { IsNumber: true } value ? value.Number : double.NaN);
        if (!values.All(double.IsFinite))
        {
            return false;
        }

        for (int place = 0; place < values.Length; place++)
        {
            vectors.Add(uses[place].Target, values[place]);
        }

        vectors.EndRow();
        return true;
    }
}
