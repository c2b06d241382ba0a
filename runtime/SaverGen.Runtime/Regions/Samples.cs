using System.Numerics;
using System.Runtime.CompilerServices;

namespace SaverGen.Regions;

/// <summary>Checks a caller's sample against the model and the perturbation.</summary>
internal static class Samples
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Require(ReadOnlySpan<double> sample, int features, in Perturbation perturbation = default)
    {
        if (sample.Length != features || (perturbation.Shape?.FeatureCount ?? features) != features || !IsWithin(sample, perturbation))
        {
            throw Complaint(sample, features, perturbation);
        }
    }

    /// <summary>Whether every value is finite and in the clip range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsWithin(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        double low = double.MaxNative(perturbation.ClipLow, double.MinValue);
        double high = double.MinNative(perturbation.ClipHigh, double.MaxValue);
        Vector<long> inside = Vector<long>.AllBitsSet;
        int j = 0;
        for (; j <= sample.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> x = Vector.LoadUnsafe(in sample[0], (nuint)j);
            inside &= Vector.GreaterThanOrEqual(x, new Vector<double>(low)) & Vector.LessThanOrEqual(x, new Vector<double>(high));
        }

        for (; j < sample.Length; j++)
        {
            if (!(sample[j] >= low && sample[j] <= high))
            {
                return false;
            }
        }

        return inside == Vector<long>.AllBitsSet;
    }

    private static ArgumentException Complaint(ReadOnlySpan<double> sample, int features, in Perturbation perturbation)
    {
        if (sample.Length != features)
        {
            return new($"The sample has {sample.Length} features, but the model takes {features}.", nameof(sample));
        }

        if (perturbation.Shape is { } shape && shape.FeatureCount != features)
        {
            return new(
                $"The perturbation is for {shape.FeatureCount} features, but the model takes {features}.",
                nameof(perturbation)
            );
        }

        int j = 0;
        while (j < sample.Length - 1 && IsWithin(sample.Slice(j, 1), perturbation))
        {
            j++;
        }

        string fault = double.IsFinite(sample[j])
            ? FormattableString.Invariant($"outside the clip range [{perturbation.ClipLow}, {perturbation.ClipHigh}]")
            : "not a finite number";
        return new(FormattableString.Invariant($"The feature at index {j} is {sample[j]}, which is {fault}."), nameof(sample));
    }
}
