namespace SaverGen.Formats.Onnx;

/// <summary>A value of a categorical column, as it enters the graph or after some of its operators.</summary>
/// <param name="Text">Null unless the value is a string.</param>
/// <param name="Number">The value otherwise.</param>
/// <param name="IsUnknown">It stands for every input value that no encoder lists.</param>
internal readonly record struct Cell(string? Text, double Number, bool IsUnknown = false)
{
    public static Cell Unknown => new(null, 0, IsUnknown: true);

    public static Cell Missing => Of(double.NaN);

    public bool IsMissing => double.IsNaN(Number);

    /// <summary>Whether arithmetic can be done on it, though it may be NaN.</summary>
    public bool IsNumber => Text is null && !IsUnknown;

    public static Cell Of(double number) => new(null, number == 0 ? 0 : number);

    public static Cell Of(string text) => new(text, 0);
}
