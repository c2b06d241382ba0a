namespace SaverGen.Models;

/// <summary>
/// Scales column j as <c>(x - Subtract[j]) * Multiply[j] / Divide[j] + Add[j]</c>, in that order, which gives each
/// library's scaler with its own constants and its own rounding. All are finite, and no divisor is zero.
/// </summary>
internal sealed record Scaler(double[] Subtract, double[] Multiply, double[] Divide, double[] Add)
{
    /// <summary>Sends every column to zero, until a reader fills in the columns that its file uses.</summary>
    public static Scaler Zeroing(int columns) =>
        new(new double[columns], new double[columns], [.. Enumerable.Repeat(1.0, columns)], new double[columns]);

    public double Apply(int column, double raw) => ((raw - Subtract[column]) * Multiply[column] / Divide[column]) + Add[column];

    /// <summary>1 if the scaled value rises with the raw one, -1 if it falls, and 0 if it ignores it.</summary>
    public int Direction(int column) => Math.Sign(Multiply[column]) * Math.Sign(Divide[column]);

    /// <summary>Holds the exact and the computed scaling of every value within the radius. See docs/soundness.md, "Regions".</summary>
    public (double Centre, double Radius) Enclose(int column, double centre, double radius)
    {
        double multiply = Math.Abs(Multiply[column]),
            divide = Math.Abs(Divide[column]);

        // Doubled first, so that it overflows whenever the scaling of a point could.
        double size = (2 * (Math.Abs(centre - Subtract[column]) + radius) * multiply / divide) + (2 * Math.Abs(Add[column]));
        double rounding = (16 * Rounding.Unit * size) + (Rounding.Tiny / divide) + Rounding.Tiny;
        return (Apply(column, centre), (radius * multiply / divide) + rounding);
    }
}
