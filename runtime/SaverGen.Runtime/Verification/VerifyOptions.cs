namespace SaverGen;

/// <summary>How to verify.</summary>
public sealed record VerifyOptions
{
    /// <summary>The method; <see cref="Method.Taylor"/> unless set.</summary>
    public Method Method { get; init; } = Method.Taylor;

    /// <summary>
    /// The most work that <see cref="Method.Refined"/> spends on one region, in millions of multiply-adds. It counts
    /// work and not time, so the verdict does not depend on the machine's load.
    /// </summary>
    public long Budget
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(Budget));
            field = value;
        }
    } = Numerics.WorkBudget.DefaultMillions;

    /// <summary>How many threads a batch uses; all cores unless set. The verdicts do not depend on it.</summary>
    public int Threads
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, nameof(Threads));
            field = value;
        }
    } = Environment.ProcessorCount;

    /// <summary>
    /// For callers that only count: a refuted verdict's point may be left empty, since copying it can cost more than finding it.
    /// </summary>
    internal bool CountsOnly { get; init; }

    internal static VerifyOptions Default { get; } = new();
}
