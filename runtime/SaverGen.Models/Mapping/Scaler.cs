using System.Runtime.CompilerServices;

namespace SaverGen.Models;

/// <summary>
/// Scales column j as <c>(x - Subtract[j]) * Multiply[j] / Divide[j] + Add[j]</c>, in that order, which gives each
/// library's scaler with its own constants and its own rounding. All are finite, and no divisor is zero.
/// </summary>
internal sealed record Scaler(double[] Subtract, double[] Multiply, double[] Divide, double[] Add)
{
    /// <summary>How often a library's scaler typically rounds each number in <see cref="RoundedSize"/>.</summary>
    public const double Roundings = 2;

    /// <summary>Sends every column to zero, until a reader fills in the columns that its file uses.</summary>
    public static Scaler Zeroing(int columns) =>
        new(new double[columns], new double[columns], [.. Enumerable.Repeat(1.0, columns)], new double[columns]);

    public double Apply(int column, double raw) => ((raw - Subtract[column]) * Multiply[column] / Divide[column]) + Add[column];

    /// <summary>1 if the scaled value rises with the raw one, -1 if it falls, and 0 if it ignores it.</summary>
    public int Direction(int column) => Math.Sign(Multiply[column]) * Math.Sign(Divide[column]);

    /// <summary>The rise of the scaled value for each raw unit, rounded once.</summary>
    public double Slope(int column) => Multiply[column] / Divide[column];

    /// <summary>The most that the exact slope differs from <see cref="Slope"/>.</summary>
    public static double ErrorOfSlope(double slope) =>
        /* term: slope */ (2 * Rounding.Unit * Math.Abs(slope)) + /* term: slope-underflow */ Rounding.Tiny;

    /// <summary>The raw size of one scaled unit, or null if the scaled value ignores the raw one.</summary>
    public double? UnitOf(int column) =>
        Math.Abs(Divide[column] / Multiply[column]) is > 0 and <= double.MaxValue and var unit ? unit : null;

    /// <summary>Holds the exact and the computed scaling of every value within the radius. See docs/derivations.md, "Maps".</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Centre, double Radius) Enclose(int column, double centre, double radius) =>
        (
            Apply(column, centre),
            (radius * Math.Abs(Multiply[column]) / Math.Abs(Divide[column])) + RoundingOver(column, centre, radius)
        );

    /// <summary>
    /// The numbers that scaling a value rounds, summed. It is far more than the result where they cancel, as in <c>x * M + A</c> of
    /// a date, and zero for a column that passes unchanged.
    /// </summary>
    public double RoundedSize(int column, double raw) =>
        (Subtract[column], Multiply[column], Divide[column], Add[column]) is (0, 1, 1, 0)
            ? 0
            : Math.Abs((raw - Subtract[column]) * Slope(column)) + Math.Abs(Add[column]);

    /// <summary>The part of the enclosure's radius that pays for rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RoundingOver(int column, double centre, double radius)
    {
        double multiply = Math.Abs(Multiply[column]),
            divide = Math.Abs(Divide[column]);

        // Doubled first, so that it overflows whenever the scaling of a point could.
        double size = (2 * (Math.Abs(centre - Subtract[column]) + radius) * multiply / divide) + (2 * Math.Abs(Add[column]));
        return /* term: scaler */ (16 * Rounding.Unit * size) + (Rounding.Tiny / divide) + Rounding.Tiny;
    }
}
