using SaverGen.Cli.Input;
using SaverGen.Cli.Messages;

namespace SaverGen.Cli.Regions;

/// <summary>What a radius is measured in.</summary>
internal enum Units
{
    /// <summary>The column's own units.</summary>
    Raw,

    /// <summary>The cell's own magnitude, so that 0.02 is 2%.</summary>
    Relative,

    /// <summary>The units that the column's scaler puts out.</summary>
    Scaled,

    /// <summary>The column's own tolerance, from <c>--feature-radii</c>.</summary>
    Multiples,
}

/// <summary>How far a number may move, as the user states it. The default one fixes it.</summary>
internal readonly record struct StatedRadius(double Size, Units Units)
{
    public const string Expected = "a radius that is finite and not negative, such as 0.05 or 2%";

    /// <summary>So many digits hide the rounding of a product, such as a share's with 100.</summary>
    public const int ProductDigits = 15;

    /// <summary>Its size as a flag gives it, such as <c>0.5</c> or <c>2%</c>.</summary>
    public string Text => Units == Units.Relative ? Show.Rounded(100 * Size, ProductDigits) + "%" : Show.Number(Size);

    /// <summary>Reads a percentage, or a number in <paramref name="units"/>. Null if it is neither, or is negative.</summary>
    public static StatedRadius? Parse(string text, Units units)
    {
        bool isPercent = text.TrimEnd().EndsWith('%');
        string digits = isPercent ? text.TrimEnd()[..^1].Trim() : text;
        if (!Numbers.TryParse(digits, out double size) || size < 0)
        {
            return null;
        }

        // Dividing would round twice, and make 0.7% differ from 0.007.
        return isPercent
            ? new(Math.Abs(Numbers.TryParse(digits + "e-2", out double share) ? share : size / 100), Units.Relative)
            : new(Math.Abs(size), units);
    }

    public ColumnRadius ToRadius() =>
        Units switch
        {
            Units.Relative => ColumnRadius.Relative(Size),
            Units.Scaled => ColumnRadius.Scaled(Size),
            _ => ColumnRadius.Absolute(Size),
        };

    /// <summary>This tolerance for every number.</summary>
    public Perturbation ToPerturbation() =>
        Units switch
        {
            Units.Relative => Perturbation.Relative(Size),
            Units.Scaled => Perturbation.Scaled(Size),
            _ => Perturbation.LInf(Size),
        };

    public override string ToString() => Units == Units.Scaled ? $"{Text} scaled unit{(Size == 1 ? "" : "s")}" : Text;
}
