using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace SaverGen;

/// <summary>How to verify.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
public sealed record VerifyOptions
{
    private const int AllCores = -1;

    /// <summary>The default options.</summary>
    public VerifyOptions() { }

    /// <summary>For source-generated JSON contexts, which would otherwise set each member that is left out to zero.</summary>
    [JsonConstructor, EditorBrowsable(EditorBrowsableState.Never)]
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The other constructor has no parameters.")]
    public VerifyOptions(Method method = Method.Taylor, long budget = Numerics.WorkBudget.DefaultMillions, int threads = AllCores) =>
        (Method, Budget, Threads) = (method, budget, threads == AllCores ? Environment.ProcessorCount : threads);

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
