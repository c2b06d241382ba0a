namespace SaverGen;

/// <summary>How hard to try. Every method is sound; they differ in cost and in how often they answer unknown.</summary>
public enum Method
{
    /// <summary>The intersection of <see cref="Interval"/> and <see cref="Raf"/>. Its latency is predictable.</summary>
    Hybrid = 0,

    /// <summary>Interval arithmetic: the cheapest, and the loosest for kernels.</summary>
    Interval = 1,

    /// <summary>Reduced affine forms, which let the support vectors' linear parts cancel.</summary>
    Raf = 2,

    /// <summary><see cref="Taylor"/>, then tighter bounds, a counterexample search and branching, within a budget.</summary>
    Refined = 3,

    /// <summary>
    /// <see cref="Hybrid"/> and, for a model with few features, Taylor bounds, in which the support vectors' terms cancel. It makes
    /// no search, and is the default.
    /// </summary>
    Taylor = 4,
}
