using SaverGen.Analysis;
using SaverGen.Engines;
using SaverGen.Refinement.Search;
using SaverGen.Voting;

namespace SaverGen.Refinement;

/// <summary>
/// Branch and bound. A box is proved when both its halves are, and each half inherits the duels proved of the whole.
/// The search is depth first and splits in place, so its memory does not grow with the number of boxes.
/// </summary>
/// <param name="open">The case, whose ends are narrowed and then restored.</param>
/// <param name="evaluator">Gives each box's hybrid bounds.</param>
/// <param name="vote">Tallies them.</param>
/// <param name="examine">Runs the later stages on the case's current box, and says whether they prove it.</param>
/// <param name="workPerBox">What the hybrid bounds and one classification cost.</param>
internal sealed class Branching(
    Case open,
    Evaluator evaluator,
    AbstractVote vote,
    Func<Tally, int[], Lead, bool> examine,
    double workPerBox
)
{
    private const int MostDepth = 128;

    // Boxes still open at that depth straddle a boundary that does not change the label, and there are ever more of them.
    private const int MostDeadEnds = 16;

    private readonly double[] _centre = new double[open.Header.FeatureCount];
    private int _deadEnds;

    public bool Proves(Tally tally, Lead lead)
    {
        _deadEnds = 0;
        return ProvesHalves(tally, lead, depth: 1);
    }

    private bool ProvesHalves(Tally tally, Lead lead, int depth)
    {
        if (open.IsOver || depth > MostDepth || lead.Split(open.Box.Radius) is not (int feature, bool upperFirst))
        {
            _deadEnds++;
            return false;
        }

        double low = open.Outer.Low[feature],
            high = open.Outer.High[feature],
            middle = (0.5 * low) + (0.5 * high);
        if (!(low < middle && middle < high))
        {
            _deadEnds++;
            return false;
        }

        // After a half that stays open the other is still searched, since it may hold a counterexample.
        bool proved = true;
        foreach (bool isUpper in (ReadOnlySpan<bool>)[upperFirst, !upperFirst])
        {
            (open.Outer.Low[feature], open.Outer.High[feature]) = isUpper ? (middle, high) : (low, middle);
            proved &= !open.IsOver && _deadEnds < MostDeadEnds && ProvesBox(tally, lead, depth);
        }

        (open.Outer.Low[feature], open.Outer.High[feature]) = (low, high);
        return proved;
    }

    private bool ProvesBox(Tally inherited, Lead lead, int depth)
    {
        open.Budget.Charge(workPerBox + (open.Pairing.PairCount * WorkBudget.PerCurve));
        Tally tally = new(open.Header);
        tally.CopyFrom(inherited);
        open.Box.Enclose(open.Outer, open.Header.Map);
        evaluator.SetBox(open.Box, Method.Hybrid, signsOnly: true);
        if (vote.Proves(open.Label, tally))
        {
            return true;
        }

        lead.Clear();
        return !open.TryNoise(_centre) && (examine(tally, vote.Rivals.ToArray(), lead) || ProvesHalves(tally, lead, depth + 1));
    }
}
