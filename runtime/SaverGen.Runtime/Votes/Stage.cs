namespace SaverGen;

/// <summary>The step of the analysis that decided a verdict.</summary>
public enum Stage
{
    /// <summary>Nothing decided it.</summary>
    None = 0,

    /// <summary>The sample is itself a draw.</summary>
    Draw = 1,

    /// <summary>Interval bounds proved it.</summary>
    Interval = 2,

    /// <summary>Reduced affine bounds proved it.</summary>
    Raf = 3,

    /// <summary>Interval and reduced affine bounds, intersected, proved it.</summary>
    Hybrid = 4,

    /// <summary>A line under each support vector's term proved it.</summary>
    FirstOrder = 5,

    /// <summary>A search found the counterexample.</summary>
    Attack = 6,

    /// <summary>A parabola under each support vector's term proved it.</summary>
    SecondOrder = 7,

    /// <summary>Splitting the region decided it.</summary>
    Branching = 8,

    /// <summary>Linear programming over a linear model's pairs decided it.</summary>
    Exact = 9,

    /// <summary>A Taylor polynomial of the margin, with a bound on its remainder, proved it.</summary>
    Taylor = 10,

    /// <summary>Every combination of the free columns' categories was proved, by whichever step it took.</summary>
    Combinations = 11,
}
