namespace SaverGen.Search;

/// <summary>What the margins that could not be proved suggest about splitting their box.</summary>
internal sealed class SplitHint(int features)
{
    // Splitting on a feature with less of the slack than this would take more boxes than any budget has.
    private const double LeastUsefulShare = 1.0 / 100;

    private readonly double[] _slack = new double[features];
    private double[]? _point;

    public void Clear()
    {
        Array.Clear(_slack);
        _point = null;
    }

    public void Add(RidgeSearch failed)
    {
        failed.AddSlack(_slack);
        _point ??= failed.Point.ToArray();
    }

    /// <summary>A Taylor remainder grows with the box's squared width, whichever features make that up.</summary>
    public void Add(ReadOnlySpan<double> radius, ReadOnlySpan<double> lowPoint)
    {
        for (int j = 0; j < _slack.Length; j++)
        {
            _slack[j] += radius[j] * radius[j];
        }

        _point ??= lowPoint.ToArray();
    }

    /// <summary>
    /// The feature with the most slack, and whether the first margin was least in its upper half. Null if none is worth it.
    /// </summary>
    public (int Feature, bool UpperFirst)? Choose(ReadOnlySpan<double> radius)
    {
        // With no slack to go by, as when a bound overflowed, the widest feature will do.
        ReadOnlySpan<double> scores = _slack.Sum() is > 0 and < double.PositiveInfinity ? _slack : radius;
        int best = 0;
        double total = 0;
        for (int j = 0; j < scores.Length; j++)
        {
            best = scores[j] > scores[best] ? j : best;
            total += scores[j];
        }

        return scores[best] > LeastUsefulShare * total ? (best, _point?[best] > 0) : null;
    }
}
