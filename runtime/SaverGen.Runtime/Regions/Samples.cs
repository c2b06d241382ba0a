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
        if (
            sample.Length != _columns
            || (perturbation.Shape?.ColumnCount ?? _columns) != _columns
            || !((_map.IsColumnwise && IsWithin(sample, perturbation)) || FirstFault(sample, perturbation) < 0)
        )
        {
            throw Complaint(sample, perturbation);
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

    /// <summary>The first cell that its column does not accept, or that is a number outside the clip range; otherwise -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FirstFault(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        for (int j = 0; j < sample.Length; j++)
        {
            (Column column, double cell) = (_map.ColumnAt(j), sample[j]);
            bool isOutside = cell < perturbation.ClipLow || cell > perturbation.ClipHigh;
            if (!column.Accepts(cell) || (isOutside && column.Moves(cell) && perturbation.Shape?.Pins(j) != true))
            {
                return j;
            }
        }

        return -1;
    }

    private ArgumentException Complaint(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        if (sample.Length != _columns)
        {
            return new($"The sample has {sample.Length} features, but the model takes {_columns}.", nameof(sample));
        }

        if (perturbation.Shape?.ColumnCount is long count && count != _columns)
        {
            return new($"The perturbation is for {count} features, but the model takes {_columns}.", nameof(perturbation));
        }

        int j = FirstFault(sample, perturbation);
        Column column = _map.ColumnAt(j);
        string fault =
            column.Kind == ColumnKind.Categorical ? $"not the position of one of its {column.Categories.Count} categories"
            : double.IsFinite(sample[j])
                ? FormattableString.Invariant($"outside the clip range [{perturbation.ClipLow}, {perturbation.ClipHigh}]")
            : "not a finite number";
        return new(FormattableString.Invariant($"The feature at index {j} is {sample[j]}, which is {fault}."), nameof(sample));
    }
}
