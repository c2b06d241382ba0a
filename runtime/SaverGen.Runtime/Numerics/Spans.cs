using System.Numerics;
using System.Runtime.CompilerServices;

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

    /// <summary>Adds <c>factor * source</c> to the start of the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddMultiple(double factor, ReadOnlySpan<double> source, Span<double> target)
    {
        int j = 0;
        for (; j <= source.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector.MultiplyAddEstimate(new Vector<double>(source[j..]), new(factor), new Vector<double>(target[j..]))
                .CopyTo(target[j..]);
        }

        for (; j < source.Length; j++)
        {
            target[j] += factor * source[j];
        }
    }
}
