namespace SaverGen.Models;

/// <summary>One score's weights, for features in rising order. The true weight of any other feature is exactly zero.</summary>
internal readonly ref struct WeightRow(ReadOnlySpan<int> features, ReadOnlySpan<double> weights)
{
    public ReadOnlySpan<int> Features { get; } = features;

    public ReadOnlySpan<double> Weights { get; } = weights;
}

/// <summary>A linear model's weights, with a row for each score. Threads may share it.</summary>
internal abstract class WeightRows(int featureCount, double[] largest)
{
    public int FeatureCount => featureCount;

    /// <summary>For each score, the greatest magnitude of a weight.</summary>
    public double[] Largest => largest;

    public static double LargestOf(ReadOnlySpan<double> weights)
    {
        double most = 0;
        foreach (double weight in weights)
        {
            most = Math.Max(most, Math.Abs(weight));
        }

        return most;
    }

    public abstract WeightRow Row(int score);

    /// <summary>A score's weight for every feature. It is written in <paramref name="room"/> if it is not held that way.</summary>
    public ReadOnlySpan<double> DenseRow(int score, Span<double> room)
    {
        WeightRow row = Row(score);
        if (row.Weights.Length == featureCount)
        {
            return row.Weights;
        }

        room.Clear();
        for (int entry = 0; entry < row.Features.Length; entry++)
        {
            room[row.Features[entry]] = row.Weights[entry];
        }

        return room;
    }
}

/// <summary>Every weight, one row after another.</summary>
internal sealed class DenseWeightRows(double[] weights, int featureCount)
    : WeightRows(featureCount, LargestInRows(weights, featureCount))
{
    private readonly int[] _features = [.. Enumerable.Range(0, featureCount)];

    public double[] Weights { get; } = weights;

    public override WeightRow Row(int score) => new(_features, Weights.AsSpan(score * FeatureCount, FeatureCount));

    private static double[] LargestInRows(double[] weights, int width) =>
        [.. Enumerable.Range(0, weights.Length / width).Select(score => LargestOf(weights.AsSpan(score * width, width)))];
}

/// <summary>
/// Rows that are summed from the support vectors when they are first needed. Under one-vs-one, each entry of a support vector
/// enters a row for every other class, so even sparse rows could take hundreds of times the file's memory. Only so many are kept.
/// </summary>
internal sealed class SparseWeightRows(WeightSummer summer, double[] largest) : WeightRows(summer.FeatureCount, largest)
{
    // The kept rows may hold this many weights (100 MB), or this many for each of the file's entries if that is more.
    private const int FewestKept = 1 << 23;
    private const int KeptPerEntry = 8;

    private readonly KeptRow?[] _kept = new KeptRow?[largest.Length];
    private long _room = Math.Max(FewestKept, KeptPerEntry * (long)summer.Vectors.Values.Length);

    public SparseMatrix Vectors => summer.Vectors;

    public SparseMatrix Coefficients => summer.Coefficients;

    public override WeightRow Row(int score)
    {
        KeptRow row = Volatile.Read(ref _kept[score]) ?? Sum(score);
        return new WeightRow(row.Features, row.Weights);
    }

    private KeptRow Sum(int score)
    {
        lock (_kept)
        {
            if (_kept[score] is { } kept)
            {
                return kept;
            }

            WeightRow summed = summer.Sum(score, out _);
            KeptRow row = new(summed.Features.ToArray(), summed.Weights.ToArray());
            if (row.Features.Length <= _room)
            {
                _room -= row.Features.Length;
                Volatile.Write(ref _kept[score], row);
            }

            return row;
        }
    }

    private sealed record KeptRow(int[] Features, double[] Weights);
}
