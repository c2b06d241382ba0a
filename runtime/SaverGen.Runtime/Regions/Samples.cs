using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Regions;

/// <summary>Checks a caller's sample against the model and the perturbation, and maps it to features. Each user has its own.</summary>
internal sealed class Samples(ModelHeader header)
{
    private readonly FeatureMap _map = header.Map;
    private readonly int _columns = header.ColumnCount;
    private readonly double[] _features = new double[header.Map.IsIdentity ? 0 : header.FeatureCount];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Require(ReadOnlySpan<double> sample, in Perturbation perturbation = default)
    {
        if (sample.Length != _columns || (perturbation.Allowance?.ColumnCount ?? _columns) != _columns || !IsWithin(sample, perturbation))
        {
            throw Complaint(sample, _columns, perturbation);
        }
    }

    /// <summary>Checks the sample, and gives its features, which are valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Features(ReadOnlySpan<double> sample, scoped in Perturbation perturbation = default)
    {
        Require(sample, perturbation);
        return TryMap(sample, out ReadOnlySpan<double> features)
            ? features
            : throw new ArgumentException("The sample is so large that the model's scaler overflows.", nameof(sample));
    }

    /// <summary>Gives a row's features, which are valid until the next call. False if one overflows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryMap(ReadOnlySpan<double> row, out ReadOnlySpan<double> features)
    {
        features = _map.IsIdentity ? row : _map.Apply(row, _features);
        return IsWithin(_features, default);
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

    private static ArgumentException Complaint(ReadOnlySpan<double> sample, int columns, in Perturbation perturbation)
    {
        if (sample.Length != columns)
        {
            return new($"The sample has {sample.Length} features, but the model takes {columns}.", nameof(sample));
        }

        if (perturbation.Allowance is { } allowance && allowance.ColumnCount != columns)
        {
            return new(
                $"The perturbation is for {allowance.ColumnCount} features, but the model takes {columns}.",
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
