using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Search;

namespace SaverGen.Verification;

/// <summary>Branch and bound, depth first: it chooses where the proof splits its region, and when to give up.</summary>
/// <param name="proof">The proof, which keeps account of the parts.</param>
/// <param name="examine">Runs the stages on the proof's current part, and leaves a hint if they fail.</param>
/// <param name="workPerPart">What a part's hybrid bounds and one classification cost.</param>
internal sealed class Branching(Proof proof, Action<SplitHint> examine, double workPerPart)
{
    // Each split is a nested call, so this protects the stack. The budget nearly always ends a search first.
    private const int MostDepth = 128;

    // Parts still open at that depth straddle a boundary that does not change the label, and there are ever more of them.
    private const int MostDeadEnds = 16;

    private readonly double[] _centre = new double[FeatureRegion.SymbolCount(proof.Model.Header)];
    private int _deadEnds;

    public void Run(SplitHint hint)
    {
        _deadEnds = 0;
        Split(hint, depth: 1);
    }

    private void Split(SplitHint hint, int depth)
    {
        if (
            proof.IsOver
            || depth > MostDepth
            || hint.Choose(proof.Region.Features.Widths) is not (int symbol, bool upperFirst)
            || !proof.TryCut(symbol)
        )
        {
            _deadEnds++;
            return;
        }

        // After a half that stays open the other is still examined, since it may hold a counterexample.
        for (int half = 0; half < 2 && !proof.IsOver && _deadEnds < MostDeadEnds; half++)
        {
            proof.Budget.Charge(workPerPart);
            if (!proof.EnterHalf(isUpper: upperFirst == (half == 0)))
            {
                Examine(hint, depth);
            }

            proof.LeaveHalf();
        }
    }

    private void Examine(SplitHint hint, int depth)
    {
        hint.Clear();
        if (proof.TryNoise(_centre))
        {
            return;
        }

        examine(hint);
        if (!proof.IsProved)
        {
            Split(hint, depth + 1);
        }
    }
}
