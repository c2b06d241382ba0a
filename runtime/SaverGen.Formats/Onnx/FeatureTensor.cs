namespace SaverGen.Formats.Onnx;

/// <summary>A tensor with a row of features for each sample. Columns are made on demand, as a width is only a claim.</summary>
/// <param name="Width">The length of a row, unless the graph leaves it open.</param>
/// <param name="Column">Where a column's values come from.</param>
/// <param name="IsFlat">False while a sample still has several dimensions, as an image does.</param>
/// <param name="InputIsOpen">The input does not state its width, even if an operator since has shown it.</param>
internal sealed record FeatureTensor(int? Width, Func<int, FeatureColumn> Column, bool IsFlat = true, bool InputIsOpen = false);

/// <summary>One element of a graph input, and the arithmetic done to it so far, in the order that a scaler allows.</summary>
/// <param name="Input">The input's position among the graph's.</param>
/// <param name="Index">The element's position in a sample of that input.</param>
internal readonly record struct FeatureColumn(int Input, int Index)
{
    public double Subtract { get; private init; }

    public double Multiply { get; private init; } = 1;

    public double Divide { get; private init; } = 1;

    public double Add { get; private init; }

    public bool IsRaw => Subtract == 0 && Multiply == 1 && Divide == 1 && Add == 0;

    /// <summary>Each step gives null if it does not fit, because merging two constants would round them.</summary>
    public FeatureColumn? Plus(double term) =>
        term == 0 ? this
        : IsRaw ? this with { Subtract = -term }
        : Add == 0 ? this with { Add = term }
        : null;

    public FeatureColumn? Times(double factor) =>
        factor == 1 ? this
        : Multiply == 1 && Divide == 1 && Add == 0 ? this with { Multiply = factor }
        : null;

    public FeatureColumn? Over(double divisor) =>
        divisor == 1 ? this
        : Divide == 1 && Add == 0 ? this with { Divide = divisor }
        : null;
}
