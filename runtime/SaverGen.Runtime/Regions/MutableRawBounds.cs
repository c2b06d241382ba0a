using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>
/// <see cref="RawBounds"/> that their owner can set. An exact end such as <c>x + radius</c> is seldom a double, so proofs
/// take the ends rounded outward and counterexamples keep to the ends rounded inward.
/// </summary>
internal sealed class MutableRawBounds(int columns, FeatureMap map) : RawBounds(columns)
{
    public void Set(int column, double low, double high) => (Lows[column], Highs[column]) = (low, high);

    public void SetOuter(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        for (int j = 0; j < sample.Length; j++)
        {
            (Lows[j], Highs[j]) = Outer(j, sample[j], perturbation, map);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetInner(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        Outline = perturbation.Shape?.OutlineAround(sample, perturbation, map);
        if (perturbation.Shape is not null || !map.IsColumnwise)
        {
            for (int j = 0; j < sample.Length; j++)
            {
                (Lows[j], Highs[j]) = Ends(j, sample[j], perturbation, map, outward: false);
            }

            return;
        }

        // The last vector may be part empty, so its cells are read from where their lower ends will go.
        int whole = Low.Length & -Lanes;
        for (int j = whole; j < Low.Length; j++)
        {
            Lows[j] = sample[j];
        }

        ref double cells = ref MemoryMarshal.GetReference(sample[..whole]),
            lows = ref MemoryMarshal.GetArrayDataReference(Lows),
            highs = ref MemoryMarshal.GetArrayDataReference(Highs);
        Vector512<double> step = Vector512.Create(perturbation.Radius),
            clipLow = Vector512.Create(perturbation.ClipLow),
            clipHigh = Vector512.Create(perturbation.ClipHigh);
        for (int j = 0, end = Lows.Length; j < end; j += Lanes)
        {
            Vector512<double> x = Vector512.LoadUnsafe(ref j < whole ? ref cells : ref lows, (nuint)j);
            Vector512.MaxNative(Vector512<double>.Zero - SumDown(-x, step), clipLow).StoreUnsafe(ref lows, (nuint)j);
            Vector512.MinNative(SumDown(x, step), clipHigh).StoreUnsafe(ref highs, (nuint)j);
        }
    }

    /// <summary>One column's ends, rounded outward. Both are the cell itself if it cannot move, even if it is NaN.</summary>
    public static (double Low, double High) Outer(int column, double value, in Perturbation perturbation, FeatureMap map) =>
        Ends(column, value, perturbation, map, outward: true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Low, double High) Ends(int column, double value, in Perturbation perturbation, FeatureMap map, bool outward)
    {
        if (!map.Moves(column, value))
        {
            if (!double.IsNaN(value) && map.ColumnAt(column).Kind == ColumnKind.Categorical)
            {
                perturbation.Shape?.RequireFixed(column, value);
            }

            return (value, value);
        }

        (double low, double high, double radius) =
            perturbation.Shape?.Allow(column, value, perturbation, map, outward) ?? (value, value, perturbation.Radius);
        return perturbation.Shape?.Pins(column) == true ? (value, value)
            : outward ? Clip(column, -SumUp(-low, radius), SumUp(high, radius), perturbation)
            : Clip(column, -SumDown(-low, radius), SumDown(high, radius), perturbation);
    }

    // Adding zero turns a negative zero, which would print as "-0", into zero.
    private static (double Low, double High) Clip(int column, double low, double high, in Perturbation perturbation) =>
        low <= perturbation.ClipHigh && high >= perturbation.ClipLow
            ? (double.MaxNative(low, perturbation.ClipLow) + 0.0, double.MinNative(high, perturbation.ClipHigh))
            : throw new ArgumentException($"The box lies outside the clip range at index {column}.", nameof(perturbation));

    // A residue that overflowed is NaN, and then these step to the next double too.
    private static double SumUp(double a, double b) =>
        CompensatedSum.ResidueOfSum(a, b, a + b) <= 0 ? a + b : Math.BitIncrement(a + b);

    private static double SumDown(double a, double b) =>
        CompensatedSum.ResidueOfSum(a, b, a + b) >= 0 ? a + b : Math.BitDecrement(a + b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> SumDown(Vector512<double> a, Vector512<double> b)
    {
        Vector512<double> sum = a + b,
            bPart = sum - a;
        Vector512<long> notAbove = Vector512.GreaterThanOrEqual((a - (sum - bPart)) + (b - bPart), Vector512<double>.Zero).AsInt64();

        // An inexact sum is not zero, so its lower neighbour is one step along its bits, towards zero if it is positive.
        Vector512<long> step = Vector512.GreaterThan(sum, Vector512<double>.Zero).AsInt64() | Vector512<long>.One;
        return (sum.AsInt64() + Vector512.AndNot(step, notAbove)).AsDouble();
    }
}
