namespace SaverGen;

/// <summary>What is known of a label over a region.</summary>
public enum Outcome
{
    /// <summary>Neither a proof nor a counterexample was found.</summary>
    Unknown = 0,

    /// <summary>At every point of the region, the exact decision function and <c>Predict</c> both give the label.</summary>
    Robust = 1,

    /// <summary>At <see cref="Verdict.Counterexample"/>, a point of the region, the label does not win outright.</summary>
    Refuted = 2,
}
