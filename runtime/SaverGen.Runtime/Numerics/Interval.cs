using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Serialization;
using System.Text.Json.Serialization;
using SaverGen.Binding;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen;

/// <summary>
/// A closed range of real numbers. Its arithmetic rounds outward, so a result holds the exact result for every choice of
/// operands. An end that overflows becomes infinite.
/// </summary>
[JsonConverter(typeof(IntervalJsonConverter))]
public readonly record struct Interval
{
    /// <summary>The numbers from <paramref name="lower"/> to <paramref name="upper"/>.</summary>
    /// <exception cref="ArgumentException">The ends are out of order, or hold no real number.</exception>
    public Interval(double lower, double upper)
    {
        if (!(lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity))
        {
            throw new ArgumentException(FormattableString.Invariant($"[{lower}, {upper}] is not an interval."), nameof(lower));
        }

        (Lower, Upper) = (lower, upper);
    }

    /// <summary>The single number <paramref name="value"/>.</summary>
    /// <exception cref="ArgumentException">The value is not finite.</exception>
    public Interval(double value)
        : this(value, value) { }

    /// <summary>The least number in the range.</summary>
    public double Lower { get; private init; }

    /// <summary>The greatest number in the range.</summary>
    public double Upper { get; private init; }

    /// <summary>Not for use. Setting it throws, so that a configuration section is not bound as the default value.</summary>
    [EditorBrowsable(EditorBrowsableState.Never), IgnoreDataMember]
    public bool BindsFromSection
    {
        get => false;
        init => throw SectionGuard.Refusal(nameof(Interval), "Bind its ends as two numbers.");
    }

    internal static Interval Everything
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new() { Lower = double.NegativeInfinity, Upper = double.PositiveInfinity };
    }

    internal bool ExcludesZero => Lower > 0 || Upper < 0;

    internal double Magnitude => Math.Max(-Lower, Upper);

    /// <summary>The range of the negation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Interval operator -(Interval value) => new() { Lower = -value.Upper, Upper = -value.Lower };

    /// <summary>The range of the sum.</summary>
    public static Interval operator +(Interval left, Interval right) => Outward(left.Lower + right.Lower, left.Upper + right.Upper);

    /// <summary>The range of the difference.</summary>
    public static Interval operator -(Interval left, Interval right) => left + -right;

    /// <summary>The range of the product.</summary>
    public static Interval operator *(Interval left, Interval right)
    {
        double a = left.Lower * right.Lower,
            b = left.Lower * right.Upper,
            c = left.Upper * right.Lower,
            d = left.Upper * right.Upper;
        return Outward(Math.Min(Math.Min(a, b), Math.Min(c, d)), Math.Max(Math.Max(a, b), Math.Max(c, d)));
    }

    /// <summary>The range of the product with a finite number.</summary>
    public static Interval operator *(double left, Interval right) => new Interval(left) * right;

    /// <summary>Whether the range holds <paramref name="value"/>.</summary>
    public bool Contains(double value) => Lower <= value && value <= Upper;

    /// <summary>The range of the power, which knows that even powers are not negative.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The degree is negative.</exception>
    public Interval Pow(int degree)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(degree);
        Interval atLower = new(1),
            atUpper = new(1);
        for (int k = 0; k < degree; k++)
        {
            atLower *= new Interval { Lower = Lower, Upper = Lower };
            atUpper *= new Interval { Lower = Upper, Upper = Upper };
        }

        double least = Math.Min(atLower.Lower, atUpper.Lower);
        bool isEven = degree > 0 && degree % 2 == 0;
        return new Interval
        {
            Lower =
                !isEven ? least
                : Contains(0) ? 0
                : Math.Max(least, 0),
            Upper = Math.Max(atLower.Upper, atUpper.Upper),
        };
    }

    /// <summary>The range of the exponential.</summary>
    public Interval Exp()
    {
        Vector256<double> ends = Elementary.Exp(Vector256.Create(Math.Min(Lower, Elementary.LargestExponent), Upper, 0, 0));
        return new Interval
        {
            Lower = ends[0] * (1 - (2 * Rounding.Elementary)),
            Upper = (ends[1] * (1 + (2 * Rounding.Elementary))) + Rounding.Tiny,
        };
    }

    /// <summary>The two ends, in brackets.</summary>
    public override string ToString() => FormattableString.Invariant($"[{Lower}, {Upper}]");

    /// <summary>
    /// A score's bound. The radius must already cover the rounding of the two ends. Anything that overflowed or is not
    /// a number gives the bound that proves nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Interval Around(double centre, double radius) =>
        radius <= Rounding.WidestRadius && double.IsFinite(centre)
            ? new Interval { Lower = centre - radius, Upper = centre + radius }
            : Everything;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Interval Intersect(Interval other) =>
        new() { Lower = Math.Max(Lower, other.Lower), Upper = Math.Min(Upper, other.Upper) };

    private static Interval Outward(double lower, double upper) =>
        lower <= upper
            ? new Interval { Lower = /* term: confidence-sums */ Math.BitDecrement(lower), Upper = Math.BitIncrement(upper) }
            : Everything;
}
