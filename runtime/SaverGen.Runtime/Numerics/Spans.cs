using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SaverGen.Numerics;

/// <summary>Vector loops over spans of any length.</summary>
internal static class Spans
{
    /// <summary>The dot product, over the length of <paramref name="left"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Vector<double> sums = default;
        int j = 0;
        for (; j <= left.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            sums += new Vector<double>(left[j..]) * new Vector<double>(right[j..]);
        }

        double sum = Vector.Sum(sums);
        for (; j < left.Length; j++)
        {
            sum += left[j] * right[j];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SumOfMagnitudes(ReadOnlySpan<double> values)
    {
        // Two sums, so that each addition need not wait for the last.
        Vector<double> even = default,
            odd = default;
        int j = 0;
        for (; j <= values.Length - (2 * Vector<double>.Count); j += 2 * Vector<double>.Count)
        {
            even += Vector.Abs(Vector.LoadUnsafe(in values[0], (nuint)j));
            odd += Vector.Abs(Vector.LoadUnsafe(in values[0], (nuint)(j + Vector<double>.Count)));
        }

        double sum = Vector.Sum(even + odd);
        for (; j < values.Length; j++)
        {
            sum += Math.Abs(values[j]);
        }

        return sum;
    }

    /// <summary>Adds <c>factor * source</c> to the start of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(double factor, ReadOnlySpan<double> source, Span<double> target)
    {
        ReadOnlySpan<Vector<double>> sources = MemoryMarshal.Cast<double, Vector<double>>(source);
        Span<Vector<double>> targets = MemoryMarshal.Cast<double, Vector<double>>(target)[..sources.Length];
        for (int k = 0; k < sources.Length; k++)
        {
            targets[k] = Vector.MultiplyAddEstimate(sources[k], new(factor), targets[k]);
        }

        for (int j = sources.Length * Vector<double>.Count; j < source.Length; j++)
        {
            target[j] += factor * source[j];
        }
    }
}
