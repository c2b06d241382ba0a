using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;
using SaverGen.Models;

namespace SaverGen.Proofs;

/// <summary>Makes one model's verdicts. Those for a proof without refinement are made in advance, so it allocates nothing.</summary>
internal sealed class Verdicts(string[] labels)
{
    // There is a place for every set of labels, so each further label doubles the memory.
    private const int MostLabelsToShareLists = 12;

    // The length of ProofStages. On .NET 8, reading that span allocates until the code is optimised.
    private const int ProofsPerLabel = 6;

    // Each set of possible labels that has occurred. The index has one bit for each label in the set.
    private readonly ReadOnlyCollection<string>?[] _sets = new ReadOnlyCollection<string>?[
        labels.Length <= MostLabelsToShareLists ? 1 << labels.Length : 0
    ];

    // For each label, what each method's own bounds give when they prove it.
    private readonly Verdict[] _proved =
    [
        .. Enumerable
            .Range(0, labels.Length * ProofsPerLabel)
            .Select(place => Robust(labels, place / ProofsPerLabel, ProofStages[place % ProofsPerLabel])),
    ];

    // One for each method, in their order, when no expansion takes part; and then the one for when it does.
    private static ReadOnlySpan<Stage> ProofStages =>
        [Stage.Hybrid, Stage.Interval, Stage.Raf, Stage.Hybrid, Stage.Hybrid, Stage.Taylor];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Verdict Robust(int label, Method method) => _proved[(label * ProofsPerLabel) + (int)method];

    public Verdict RobustByTaylor(int label) => _proved[((label + 1) * ProofsPerLabel) - 1];

    public Verdict Robust(int label, Stage stage) => Robust(labels, label, stage);

    public Verdict Refuted(Vote vote, Stage stage, Tally tally, double[] counterexample) =>
        new(Outcome.Refuted, stage, vote, labels[vote.Label], Possible(tally), counterexample);

    /// <summary>The same, given a flag for each label that is possible.</summary>
    public Verdict Refuted(Vote vote, Stage stage, bool[] possible, double[] counterexample) =>
        new(Outcome.Refuted, stage, vote, labels[vote.Label], Possible(possible), counterexample);

    public Verdict Unknown(Vote vote, Tally tally, bool ranOut) =>
        new(Outcome.Unknown, Stage.None, vote, labels[vote.Label], Possible(tally), budgetRanOut: ranOut);

    public Verdict Unknown(Vote vote, bool[] possible, bool ranOut) =>
        new(Outcome.Unknown, Stage.None, vote, labels[vote.Label], Possible(possible), budgetRanOut: ranOut);

    private ReadOnlyCollection<string> Possible(bool[] possible) => Array.AsReadOnly([.. labels.Where((_, label) => possible[label])]);

    private static Verdict Robust(string[] labels, int label, Stage stage) =>
        new(Outcome.Robust, stage, new Vote(label), labels[label], new ReadOnlyCollection<string>(new[] { labels[label] }));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlyCollection<string> Possible(Tally tally)
    {
        if (_sets.Length == 0)
        {
            return List(tally);
        }

        int set = 0;
        for (int label = 0; label < labels.Length; label++)
        {
            set |= (tally.CanWin(label) ? 1 : 0) << label;
        }

        // Threads may race to fill a place, with equal lists.
        return _sets[set] ??= List(tally);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlyCollection<string> List(Tally tally)
    {
        List<string> possible = [];
        for (int label = 0; label < labels.Length; label++)
        {
            if (tally.CanWin(label))
            {
                possible.Add(labels[label]);
            }
        }

        return possible.AsReadOnly();
    }
}
