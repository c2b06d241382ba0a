namespace SaverGen.Cli.Bench;

/// <summary>One measurement from each round.</summary>
internal sealed class Series
{
    private readonly List<double> _values = [];

    public IReadOnlyList<double> Values => _values;

    public double Median
    {
        get
        {
            double[] sorted = [.. _values.Order()];
            return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
        }
    }

    public void Add(double value) => _values.Add(value);

    /// <summary>The ratios round by round, so that each compares times that were taken together.</summary>
    public Series Over(Series other)
    {
        var ratios = new Series();
        ratios._values.AddRange(_values.Zip(other._values, (mine, theirs) => mine / theirs));
        return ratios;
    }
}

/// <summary>One engine's milliseconds a sample.</summary>
internal sealed record Timings(string Engine)
{
    public Series Predict { get; } = new();

    public Series Verify { get; } = new();
}
