using SaverGen.Numerics;

namespace SaverGen;

/// <summary>
/// <c>centre + sum_j coefficient_j e_j ± error</c>, where each noise symbol <c>e_j</c> lies in [-1, 1] and is shared by all
/// forms, while each form's error is its own. Rounding goes into the error. The verifiers use closed forms of the same
/// domain; this one works operation by operation.
/// </summary>
public sealed class ReducedAffineForm
{
    private static readonly ReducedAffineForm Unbounded = new(0, [], double.PositiveInfinity);

    private readonly double[] _coefficients;

    /// <summary>A form with the given parts. Noise symbols past the last coefficient have none.</summary>
    /// <exception cref="ArgumentException">The centre or a coefficient is not finite, or the error is negative.</exception>
    public ReducedAffineForm(double centre, ReadOnlySpan<double> coefficients = default, double error = 0)
    {
        _coefficients = coefficients.ToArray();
        if (!(double.IsFinite(centre) && error >= 0 && Array.TrueForAll(_coefficients, double.IsFinite)))
        {
            throw new ArgumentException("A form needs a finite centre, finite coefficients, and an error that is not negative.");
        }

        (Centre, Error) = (centre, error);
    }

    /// <summary>The value when all noise is zero.</summary>
    public double Centre { get; }

    /// <summary>The coefficient of each noise symbol.</summary>
    public ReadOnlySpan<double> Coefficients => _coefficients;

    /// <summary>The most by which the value differs from the affine part.</summary>
    public double Error { get; }

    private Interval Offset => new Interval(Centre) + new Interval(-Error, Error);

    private double this[int symbol] => symbol < _coefficients.Length ? _coefficients[symbol] : 0;

    /// <summary>The sum. The errors add.</summary>
    public static ReducedAffineForm operator +(ReducedAffineForm left, ReducedAffineForm right) => Combine(1, left, 1, right);

    /// <summary>The difference. The errors still add, because they are independent.</summary>
    public static ReducedAffineForm operator -(ReducedAffineForm left, ReducedAffineForm right) => Combine(1, left, -1, right);

    /// <summary>The product with a finite number.</summary>
    public static ReducedAffineForm operator *(double left, ReducedAffineForm right) => Combine(left, right, 0, new(0));

    /// <summary>Skalna and Hladík's optimal product, which finds the exact range of the quadratic part.</summary>
    public static ReducedAffineForm operator *(ReducedAffineForm left, ReducedAffineForm right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        if (double.IsInfinity(left.Error) || double.IsInfinity(right.Error))
        {
            return Unbounded;
        }

        IEnumerable<(double, double)> shared = Enumerable
            .Range(0, Math.Max(left._coefficients.Length, right._coefficients.Length))
            .Select(j => (left[j], right[j]));
        Interval quadratic = ProductRange.Of(shared.Append((left.Error, 0)).Append((0, right.Error)));
        return Combine(right.Centre, left, left.Centre, right, quadratic - (left.Centre * new Interval(right.Centre)));
    }

    /// <summary>The exponential, by the Chebyshev line over this form's range.</summary>
    public ReducedAffineForm Exp()
    {
        Interval range = ToInterval();
        double atUpper = range.Exp().Upper;
        if (double.IsInfinity(atUpper) || double.IsInfinity(range.Lower))
        {
            return Unbounded;
        }

        // The slope and the point of contact need no accuracy: the offsets are bounded for whatever they are.
        double chord = (atUpper - Math.Exp(range.Lower)) / (range.Upper - range.Lower);
        double touch = chord > 0 ? Math.Clamp(Math.Log(chord), range.Lower, range.Upper) : range.Lower;
        Interval contact = new(touch),
            height = contact.Exp();
        double slope = height.Upper;
        double above = Math.Max(Gap(new Interval(range.Lower)).Upper, Gap(new Interval(range.Upper)).Upper);
        double below = (Gap(contact) + ((height - new Interval(slope)) * (range - contact))).Lower;
        return Combine(slope, this, 0, new(0), new Interval(below, above));

        Interval Gap(Interval x) => x.Exp() - (slope * x);
    }

    /// <summary>The range of all the values that the form can take.</summary>
    public Interval ToInterval() => _coefficients.Aggregate(Offset, (sum, coefficient) => sum + (coefficient * new Interval(-1, 1)));

    /// <summary><c>a * left + b * right + extra</c>.</summary>
    private static ReducedAffineForm Combine(
        double a,
        ReducedAffineForm left,
        double b,
        ReducedAffineForm right,
        Interval extra = default
    )
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        Interval offset = (a * left.Offset) + (b * right.Offset) + extra;
        double[] coefficients = new double[Math.Max(left._coefficients.Length, right._coefficients.Length)];
        for (int j = 0; j < coefficients.Length; j++)
        {
            coefficients[j] = (a * left[j]) + (b * right[j]);
            if (!double.IsFinite(coefficients[j]))
            {
                return Unbounded;
            }

            Interval lost = (a * new Interval(left[j])) + (b * new Interval(right[j])) - new Interval(coefficients[j]);
            offset += lost * new Interval(-1, 1);
        }

        double centre = (0.5 * offset.Lower) + (0.5 * offset.Upper);
        return double.IsFinite(centre) ? new(centre, coefficients, (offset - new Interval(centre)).Magnitude) : Unbounded;
    }
}
