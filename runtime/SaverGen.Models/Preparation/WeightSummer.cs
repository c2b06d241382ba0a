namespace SaverGen.Models;

/// <summary>Sums a linear model's weighted support vectors into one score's weights, at a cost that follows their entries.</summary>
internal sealed class WeightSummer(SparseMatrix vectors, SparseMatrix coefficients, int featureCount)
{
    // Where each feature's sum is, plus one. Between calls all are zero.
    private readonly int[] _slots = new int[featureCount];
    private int[] _features = [];
    private CompensatedSum[] _sums = [];
    private double[] _weights = [];

    public SparseMatrix Vectors => vectors;

    public SparseMatrix Coefficients => coefficients;

    public int FeatureCount => _slots.Length;

    /// <summary>How many features occur in the score's support vectors.</summary>
    public int CountFeatures(int score)
    {
        int count = AssignSlots(score);
        for (int slot = 0; slot < count; slot++)
        {
            _slots[_features[slot]] = 0;
        }

        return count;
    }

    /// <summary>The weights of those features, valid until the next call, and the most that any of them is off.</summary>
    public WeightRow Sum(int score, out double largestError)
    {
        int count = AssignSlots(score);
        if (count > _sums.Length)
        {
            (_sums, _weights) = (new CompensatedSum[_features.Length], new double[_features.Length]);
        }

        Array.Clear(_sums, 0, count);
        ReadOnlySpan<int> terms = coefficients.ColumnsOf(score);
        ReadOnlySpan<double> factors = coefficients.ValuesOf(score);
        for (int term = 0; term < terms.Length; term++)
        {
            ReadOnlySpan<int> columns = vectors.ColumnsOf(terms[term]);
            ReadOnlySpan<double> values = vectors.ValuesOf(terms[term]);
            for (int entry = 0; entry < columns.Length; entry++)
            {
                _sums[_slots[columns[entry]] - 1].AddProduct(factors[term], values[entry]);
            }
        }

        // One vector's features are in order already.
        Array.Sort(_features, 0, terms.Length > 1 ? count : 0);
        largestError = 0;
        for (int entry = 0; entry < count; entry++)
        {
            (_weights[entry], double error) = _sums[_slots[_features[entry]] - 1].Result(terms.Length);
            largestError = Math.Max(largestError, error);
            _slots[_features[entry]] = 0;
        }

        return new WeightRow(_features.AsSpan(0, count), _weights.AsSpan(0, count));
    }

    private int AssignSlots(int score)
    {
        int count = 0;
        foreach (int vector in coefficients.ColumnsOf(score))
        {
            ReadOnlySpan<int> columns = vectors.ColumnsOf(vector);
            if (Math.Min(count + columns.Length, FeatureCount) > _features.Length)
            {
                Array.Resize(ref _features, Math.Min(2 * (count + columns.Length), FeatureCount));
            }

            for (int entry = 0; entry < columns.Length && count < FeatureCount; entry++)
            {
                if (_slots[columns[entry]] == 0)
                {
                    _features[count++] = columns[entry];
                    _slots[columns[entry]] = count;
                }
            }
        }

        return count;
    }
}
