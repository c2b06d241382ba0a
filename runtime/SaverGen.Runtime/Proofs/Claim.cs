using SaverGen.Bounds;
using SaverGen.Models;

namespace SaverGen.Proofs;

/// <summary>
/// A user's question as goals, such as that one label wins every vote. This is the side that stages and searches read. The same object
/// is the proof's <see cref="ILedger"/>. A new kind of question needs nothing but these two.
/// </summary>
internal abstract class Claim
{
    /// <summary>Goals that together prove the claim, and whose failure may refute it, from the likeliest to fail.</summary>
    public abstract ReadOnlySpan<Goal> Goals { get; }

    /// <summary>The most goals that one pass of bounds may ask about, for the budget.</summary>
    public virtual int MostGoals => Goals.Length;

    /// <summary>1 if the goal is proved throughout the current part of the region, -1 if its negation is, and otherwise 0.</summary>
    public abstract int SignOf(Goal goal);

    /// <summary>
    /// Open goals that may still prove the claim where some of its own stay open. Each is found after the last was tried.
    /// </summary>
    public virtual IEnumerable<Goal> OtherGoals() => [];
}

/// <summary>What is proved of a claim over the current part of a region. Only a proof holds one, and all of it is trusted.</summary>
internal interface ILedger
{
    /// <summary>Whether the recorded goals prove the claim throughout the part.</summary>
    bool IsProved { get; }

    /// <summary>Whether the parts that were left open already allow every outcome, so that no further bound could say more.</summary>
    bool IsWideOpen { get; }

    /// <summary>Starts on a whole region, of which nothing is proved.</summary>
    void Clear();

    /// <summary>Bounds the open goals that it needs, records those that are settled, and returns <see cref="IsProved"/>.</summary>
    bool Settle(GoalBounds bounds);

    /// <summary>Records that a goal holds throughout the part. One that the claim has no use for is ignored.</summary>
    void Record(Goal goal);

    /// <summary>Moves into a part of the current one, which inherits all that is recorded.</summary>
    void EnterPart();

    /// <summary>Moves back, and forgets what was recorded since.</summary>
    void LeavePart();

    /// <summary>Notes that the current part is one of several that make up the caller's region, and stays unproved.</summary>
    void LeaveOpen();

    /// <summary>Whether the claim fails at a row, both for <c>Predict</c> and in exact arithmetic.</summary>
    bool FailsAt(ReadOnlySpan<double> row);
}
