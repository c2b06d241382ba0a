using SaverGen.Domains;

namespace SaverGen.Refinement.Search;

/// <summary>A double, for the first and usually only run of the simplex method. NaN counts as zero, so the run ends.</summary>
internal readonly record struct Rounded(double Value) : IField<Rounded>
{
    public int Sign =>
        Value > 0 ? 1
        : Value < 0 ? -1
        : 0;

    public static Rounded operator -(Rounded value) => new(-value.Value);

    public static Rounded operator +(Rounded left, Rounded right) => new(left.Value + right.Value);

    public static Rounded operator -(Rounded left, Rounded right) => new(left.Value - right.Value);

    public static Rounded operator *(Rounded left, Rounded right) => new(left.Value * right.Value);

    public static Rounded operator /(Rounded left, Rounded right) => new(left.Value / right.Value);

    public static Rounded From(double value) => new(value);

    public Rounded Abs() => new(Math.Abs(Value));

    public int CompareTo(Rounded other) => Value.CompareTo(other.Value);

    public double ToDouble() => Value;
}
