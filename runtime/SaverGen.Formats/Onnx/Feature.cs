using DataType = Onnx.TensorProto.Types.DataType;

namespace SaverGen.Formats.Onnx;

/// <summary>One column of a tensor on the way to the classifier, as a function of the graph's inputs.</summary>
internal abstract record Feature
{
    public abstract Feature Then(ScalingStep step);
}

/// <summary>One element of a graph input, which is one column of a user's row.</summary>
/// <param name="Input">The input's position among the graph's.</param>
/// <param name="Index">The element's position in a sample of that input.</param>
/// <param name="Type">The input's type.</param>
internal readonly record struct Source(int Input, int Index, DataType Type);

/// <summary>Arithmetic with a constant. <paramref name="Sign"/> is '+', '*' or '/'.</summary>
internal readonly record struct ScalingStep(char Sign, double Constant)
{
    public double Apply(double value) =>
        Sign switch
        {
            '+' => value + Constant,
            '*' => value * Constant,
            _ => value / Constant,
        };
}

/// <summary>A feature that depends on a single column.</summary>
internal abstract record ColumnFeature(Source Source) : Feature
{
    /// <summary>Whether arithmetic was done on it, after which ONNX Runtime's rounding decides what it equals.</summary>
    public abstract bool IsScaled { get; }

    /// <summary>How many operators <see cref="At"/> runs.</summary>
    public virtual double Cost => 1;

    /// <summary>Its value where the column holds this cell, or null if the graph fails there or the value is not certain.</summary>
    public abstract Cell? At(Cell cell);
}

/// <summary>A column's number, scaled as <c>(x - Subtract) * Multiply / Divide + Add</c>.</summary>
internal sealed record NumberFeature(Source Source) : ColumnFeature(Source)
{
    public double Subtract { get; private init; }

    public double Multiply { get; private init; } = 1;

    public double Divide { get; private init; } = 1;

    public double Add { get; private init; }

    /// <summary>Its value for a missing cell, once an imputer has given it one.</summary>
    public double? Missing { get; init; }

    /// <summary>It was cast to single precision, which can change the category that it equals.</summary>
    public bool WasNarrowed { get; init; }

    /// <summary>It was multiplied or divided, if only by 1, so the column has a scaled unit.</summary>
    public bool HasUnit { get; private init; }

    /// <summary>The steps did not come in a scaler's order, so their constants were combined, and rounded.</summary>
    public bool IsMerged { get; private init; }

    public override bool IsScaled => !(Subtract == 0 && Multiply == 1 && Divide == 1 && Add == 0);

    public override Cell? At(Cell cell) =>
        cell.IsMissing ? Cell.Of(Missing ?? double.NaN)
        : cell.IsUnknown ? (IsScaled ? null : cell)
        : Cell.Of((((WasNarrowed ? (float)cell.Number : cell.Number) - Subtract) * Multiply / Divide) + Add);

    public override Feature Then(ScalingStep step) =>
        Scale(step) with
        {
            Missing = Missing is double fill ? step.Apply(fill) : null,
            HasUnit = HasUnit || step.Sign != '+',
        };

    private NumberFeature Scale(ScalingStep step) =>
        step switch
        {
            ('+', 0) or (not '+', 1) => this,
            ('+', double term) when !IsScaled => this with { Subtract = -term },
            ('+', double term) => this with { Add = Add + term, IsMerged = IsMerged || Add != 0 },
            ('*', double factor) => this with
            {
                Multiply = Multiply * factor,
                Add = Add == 0 ? 0 : Add * factor,
                IsMerged = IsMerged || Multiply != 1 || Divide != 1 || Add != 0,
            },
            (_, double divisor) => this with
            {
                Divide = Divide * divisor,
                Add = Add == 0 ? 0 : Add / divisor,
                IsMerged = IsMerged || Divide != 1 || Add != 0,
            },
        };
}

/// <summary>Any other function of a column. It can be verified only if the column holds one of a list of categories.</summary>
/// <param name="Source">The column.</param>
/// <param name="Origin">The first operator that treated the column as other than a number, or null for text as it came in.</param>
/// <param name="Function">See <see cref="At"/>.</param>
/// <param name="IsScaled">See <see cref="ColumnFeature.IsScaled"/>.</param>
/// <param name="Cost">See <see cref="ColumnFeature.Cost"/>.</param>
internal sealed record CategoryFeature(Source Source, OnnxNode? Origin, Func<Cell, Cell?> Function, bool IsScaled, double Cost)
    : ColumnFeature(Source)
{
    public override bool IsScaled { get; } = IsScaled;

    public override double Cost { get; } = Cost;

    /// <summary>What an operator makes of a feature, value by value.</summary>
    public static CategoryFeature After(ColumnFeature input, OnnxNode? node, Func<Cell, Cell?> function, bool scales = false) =>
        new(
            input.Source,
            (input as CategoryFeature)?.Origin ?? node,
            cell => input.At(cell) is Cell value ? function(value) : null,
            scales || input.IsScaled,
            input.Cost + 1
        );

    public override Cell? At(Cell cell) => Function(cell);

    public override Feature Then(ScalingStep step) =>
        After(this, null, value => value.IsNumber ? Cell.Of(step.Apply(value.Number)) : null, scales: true);
}

/// <summary>A weighted sum of features of single columns, plus an offset, as a projection puts out.</summary>
internal sealed record SumFeature((ColumnFeature Feature, double Weight)[] Terms, double Offset) : Feature
{
    public static SumFeature Of(Feature feature) => feature as SumFeature ?? new([((ColumnFeature)feature, 1)], 0);

    public override Feature Then(ScalingStep step) =>
        new SumFeature(
            step.Sign == '+' ? Terms : [.. Terms.Select(term => (term.Feature, step.Apply(term.Weight)))],
            step.Apply(Offset)
        );
}
