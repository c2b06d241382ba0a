namespace SaverGen.Numerics;

/// <summary>A double, for the first and usually only run of the simplex method. NaN counts as zero, so the run ends.</summary>
internal readonly record struct DoubleField(double Value) : IField<DoubleField>
{
    public int Sign =>
        Value > 0 ? 1
        : Value < 0 ? -1
        : 0;

    public static DoubleField operator -(DoubleField value) => new(-value.Value);

    public static DoubleField operator +(DoubleField left, DoubleField right) => new(left.Value + right.Value);

    public static DoubleField operator -(DoubleField left, DoubleField right) => new(left.Value - right.Value);

    public static DoubleField operator *(DoubleField left, DoubleField right) => new(left.Value * right.Value);

    public static DoubleField operator /(DoubleField left, DoubleField right) => new(left.Value / right.Value);

    public static DoubleField From(double value) => new(value);

    public DoubleField Abs() => new(Math.Abs(Value));

    public int CompareTo(DoubleField other) => Value.CompareTo(other.Value);

    public double ToDouble() => Value;
}
