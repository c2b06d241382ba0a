using SaverGen.Voting;

namespace SaverGen.Refinement;

/// <summary>Works on a <see cref="Case"/> that the hybrid method left open.</summary>
internal interface IRefiner
{
    /// <summary>Returns the stage that decided the case, or none. If the case then has no counterexample, it is proved.</summary>
    /// <param name="tally">What is proved of the whole region. It gains what else is proved.</param>
    /// <param name="rivals">The labels, nearest rival first.</param>
    Stage Refine(Tally tally, int[] rivals);
}
