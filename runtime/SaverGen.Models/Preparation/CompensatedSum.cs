namespace SaverGen.Models;

/// <summary>
/// A sum of products that keeps what each operation rounded away, so that it survives cancellation and knows when it
/// is exact. It uses no fused operation, so every host gets the same bits. See docs/derivations.md, "Linear models".
/// </summary>
internal struct CompensatedSum
{
    // Between these sizes, no product of two factors' halves overflows or underflows.
    private const double SmallestToSplit = 1e-130;
    private const double LargestToSplit = 1e130;

    // Veltkamp's factor, which splits a double into two halves of at most 26 bits.
    private const double SplitFactor = (1 << 27) + 1;

    private double _sum;

    // What the operations rounded away: its sum, and the sum of its magnitudes.
    private double _residue;
    private double _residueSize;

    // A bound on what was rounded away from products whose factors could not be split.
    private double _untracked;

    public void AddProduct(double a, double b)
    {
        double product = a * b;
        double productResidue = 0;
        if (CanSplit(a) && CanSplit(b))
        {
            // Dekker: the four partial products are exact.
            (double aHigh, double aLow) = Split(a);
            (double bHigh, double bLow) = Split(b);
            productResidue = (aHigh * bHigh) - product + (aHigh * bLow) + (aLow * bHigh) + (aLow * bLow);
        }
        else if (a != 0 && b != 0 && Math.Abs(a) != 1)
        {
            _untracked +=
                /* term: unsplit-product */ (2 * Rounding.Unit * Math.Abs(product)) + /* term: unsplit-underflow */ Rounding.Tiny;
        }

        double sum = _sum + product;
        double sumResidue = ResidueOfSum(_sum, product, sum);
        _sum = sum;
        _residue += productResidue + sumResidue;
        _residueSize += Math.Abs(productResidue) + Math.Abs(sumResidue);
    }

    /// <summary>The sum and a bound on its error. A sum that overflowed comes back as zero with an infinite error.</summary>
    public readonly (double Value, double Error) Result(int terms)
    {
        double value = _sum + _residue;
        double error =
            _residueSize == 0 && _untracked == 0
                ? 0
                : /* term: weight-value */ (2 * Rounding.Unit * Math.Abs(value))
                    + /* term: weight-residues */ (Rounding.OfSums(terms) * _residueSize)
                    + (2 * _untracked)
                    + Rounding.Tiny;
        return Math.Abs(value) + error <= double.MaxValue ? (value, error) : (0, double.PositiveInfinity);
    }

    /// <summary>Knuth: exactly <c>a + b - sum</c>, where <paramref name="sum"/> is the rounded <c>a + b</c>.</summary>
    public static double ResidueOfSum(double a, double b, double sum)
    {
        double bPart = sum - a;
        return (a - (sum - bPart)) + (b - bPart);
    }

    private static bool CanSplit(double value) => Math.Abs(value) is > SmallestToSplit and < LargestToSplit;

    private static (double High, double Low) Split(double value)
    {
        double scaled = SplitFactor * value;
        double high = scaled - (scaled - value);
        return (high, value - high);
    }
}
