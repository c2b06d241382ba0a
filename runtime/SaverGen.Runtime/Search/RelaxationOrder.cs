namespace SaverGen.Search;

/// <summary>What stands in for each term of a margin.</summary>
internal enum RelaxationOrder
{
    /// <summary>The term itself: a minimum below zero is a real point.</summary>
    Exact,

    /// <summary>A line under it.</summary>
    First,

    /// <summary>A parabola under it.</summary>
    Second,
}
