using SaverGen.Cli.Data;
using SaverGen.Cli.Regions;

namespace SaverGen.Cli.Results;

/// <summary>Counts the verdicts in one region. A labelled sample is correct or wrong; one without a label is neither.</summary>
internal sealed class VerdictTally(StatedRegion region)
{
    private readonly Dictionary<int, long> _refutedFrom = [];

    public StatedRegion Region => region;

    public long Samples { get; private set; }

    public long Robust { get; private set; }

    public long Refuted { get; private set; }

    public long Unknown => Samples - Robust - Refuted;

    /// <summary>The unknown samples whose work the budget cut short.</summary>
    public long OutOfBudget { get; private set; }

    public long Correct { get; private set; }

    /// <summary>Provable robustness is this share of <see cref="Correct"/>.</summary>
    public long RobustCorrect { get; private set; }

    public long RefutedCorrect { get; private set; }

    public long Wrong { get; private set; }

    /// <summary>Provable vulnerability is this share of <see cref="Wrong"/>.</summary>
    public long RobustWrong { get; private set; }

    public long RefutedWrong { get; private set; }

    /// <summary>In a sweep, the time of its verdicts, by which the run's time is shared among the radii.</summary>
    public double Seconds { get; private set; }

    /// <summary>How many refuted samples have this predicted label.</summary>
    public long RefutedFrom(int label) => _refutedFrom.GetValueOrDefault(label);

    public void Add(Sample sample, in Verdict verdict, double seconds = 0)
    {
        int robust = verdict.Outcome == Outcome.Robust ? 1 : 0,
            refuted = verdict.Outcome == Outcome.Refuted ? 1 : 0;
        Samples++;
        Robust += robust;
        Refuted += refuted;
        OutOfBudget += verdict.BudgetRanOut ? 1 : 0;
        Seconds += seconds;
        if (refuted > 0)
        {
            _refutedFrom[verdict.LabelIndex] = RefutedFrom(verdict.LabelIndex) + 1;
        }

        if (sample.IsClassifiedCorrectly(verdict.LabelIndex, verdict.IsDraw))
        {
            Correct++;
            RobustCorrect += robust;
            RefutedCorrect += refuted;
        }
        else if (sample.Label is not null)
        {
            Wrong++;
            RobustWrong += robust;
            RefutedWrong += refuted;
        }
    }
}
