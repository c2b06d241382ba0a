using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Votes;

/// <summary>Makes one model's verdicts. A robust one is made once and shared, so a proof allocates nothing.</summary>
internal sealed class Verdicts
{
    // There is a place for every set of labels, so each further label doubles the memory.
    private const int MostLabelsToShareLists = 12;

    private const int Stages = (int)Stage.Combinations + 1;

    private readonly string[] _labels;
    private readonly Verdict[] _robust;

    // Each set of possible labels that has occurred. The index has one bit for each label in the set.
    private readonly ReadOnlyCollection<string>?[] _sets;

    public Verdicts(string[] labels)
    {
        (_labels, _robust) = (labels, new Verdict[labels.Length * Stages]);
        _sets = new ReadOnlyCollection<string>?[labels.Length <= MostLabelsToShareLists ? 1 << labels.Length : 0];
        for (int label = 0; label < labels.Length; label++)
        {
            ReadOnlyCollection<string> alone = new(new[] { labels[label] });
            for (int stage = 0; stage < Stages; stage++)
            {
                _robust[(label * Stages) + stage] = new(Outcome.Robust, (Stage)stage, new Vote(label), labels[label], alone);
            }
        }
    }

    /// <summary>What the method's interval and affine bounds give when they prove a label.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Verdict Robust(int label, Method method) =>
        Robust(label, method == Method.Interval ? Stage.Interval : method == Method.Raf ? Stage.Raf : Stage.Hybrid);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Verdict Robust(int label, Stage stage) => _robust[(label * Stages) + (int)stage];

    /// <summary>Refuted if there is a counterexample, and otherwise unknown.</summary>
    /// <param name="vote">The sample's vote.</param>
    /// <param name="possible">For each label, whether it may win somewhere in the region.</param>
    /// <param name="counterexample">The counterexample.</param>
    /// <param name="stage">The step that found it.</param>
    /// <param name="budgetRanOut">Whether the budget cut the work short.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict NotRobust(Vote vote, ReadOnlySpan<bool> possible, double[]? counterexample, Stage stage, bool budgetRanOut = false)
    {
        int set = 0;
        for (int label = 0; _sets.Length > 0 && label < possible.Length; label++)
        {
            set |= (possible[label] ? 1 : 0) << label;
        }

        // Threads may race to fill a place, with equal lists.
        ReadOnlyCollection<string> labels = _sets.Length == 0 ? List(possible) : _sets[set] ??= List(possible);
        return counterexample is null
            ? new(Outcome.Unknown, Stage.None, vote, _labels[vote.Label], labels, null, budgetRanOut)
            : new(Outcome.Refuted, stage, vote, _labels[vote.Label], labels, counterexample);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlyCollection<string> List(ReadOnlySpan<bool> possible)
    {
        List<string> labels = [];
        for (int label = 0; label < possible.Length; label++)
        {
            if (possible[label])
            {
                labels.Add(_labels[label]);
            }
        }

        return labels.AsReadOnly();
    }
}
