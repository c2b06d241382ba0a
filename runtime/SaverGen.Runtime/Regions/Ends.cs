using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>
/// A region's ends in raw units. An exact end such as <c>x + radius</c> is seldom a double, so proofs take the ends
/// rounded outward and counterexamples keep to the ends rounded inward.
/// </summary>
internal sealed class Ends(int features)
{
    public double[] Low { get; } = new double[features];

    public double[] High { get; } = new double[features];

    public void SetOuter(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        for (int j = 0; j < sample.Length; j++)
        {
            (Low[j], High[j]) = Outer(j, sample[j], perturbation);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetInner(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        int j = 0;
        for (; perturbation.Shape is null && j <= sample.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> x = new(sample[j..]),
                step = new(perturbation.Radius);
            Vector.MaxNative(-SumDown(-x, step), new Vector<double>(perturbation.ClipLow)).CopyTo(Low, j);
            Vector.MinNative(SumDown(x, step), new Vector<double>(perturbation.ClipHigh)).CopyTo(High, j);
        }

        for (; j < sample.Length; j++)
        {
            (double low, double high, double radius) = Allowed(j, sample[j], perturbation);
            (Low[j], High[j]) = Clip(j, -SumDown(-low, radius), SumDown(high, radius), perturbation);
        }
    }

    public static (double Low, double High) Outer(int feature, double value, in Perturbation perturbation)
    {
        (double low, double high, double radius) = Allowed(feature, value, perturbation);
        return Clip(feature, -SumUp(-low, radius), SumUp(high, radius), perturbation);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Contains(ReadOnlySpan<double> point)
    {
        Vector<long> inside = Vector<long>.AllBitsSet;
        int j = 0;
        for (; j <= point.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> x = new(point[j..]);
            inside &=
                Vector.GreaterThanOrEqual(x, new Vector<double>(Low, j)) & Vector.LessThanOrEqual(x, new Vector<double>(High, j));
        }

        while (j < point.Length && point[j] >= Low[j] && point[j] <= High[j])
        {
            j++;
        }

        return j == point.Length && inside == Vector<long>.AllBitsSet;
    }

    private static (double Low, double High, double Radius) Allowed(int feature, double value, in Perturbation perturbation) =>
        perturbation.Shape?.Allow(feature, value, perturbation) ?? (value, value, perturbation.Radius);

    // Adding zero turns a negative zero, which would print as "-0", into zero.
    private static (double Low, double High) Clip(int feature, double low, double high, in Perturbation perturbation) =>
        low <= perturbation.ClipHigh && high >= perturbation.ClipLow
            ? (double.MaxNative(low, perturbation.ClipLow) + 0.0, double.MinNative(high, perturbation.ClipHigh))
            : throw new ArgumentException($"The box lies outside the clip range at index {feature}.", nameof(perturbation));

    // A residue that overflowed is NaN, and then these step too.
    private static double SumUp(double a, double b) =>
        CompensatedSum.ResidueOfSum(a, b, a + b) <= 0 ? a + b : Math.BitIncrement(a + b);

    private static double SumDown(double a, double b) =>
        CompensatedSum.ResidueOfSum(a, b, a + b) >= 0 ? a + b : Math.BitDecrement(a + b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SumDown(Vector<double> a, Vector<double> b)
    {
        Vector<double> sum = a + b,
            bPart = sum - a;
        Vector<long> notAbove = Vector.GreaterThanOrEqual((a - (sum - bPart)) + (b - bPart), Vector<double>.Zero);

        // An inexact sum is not zero, so its lower neighbour is one step along its bits, towards zero if it is positive.
        Vector<long> step = Vector.GreaterThan(sum, Vector<double>.Zero) | Vector<long>.One;
        return Vector.AsVectorDouble(Vector.AsVectorInt64(sum) + Vector.AndNot(step, notAbove));
    }
}
