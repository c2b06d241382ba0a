using System.Runtime.CompilerServices;
using SaverGen.Voting;

namespace SaverGen.Analysis;

/// <summary>Makes one model's verdicts. A robust one allocates nothing.</summary>
internal sealed class Verdicts(string[] labels)
{
    private readonly IReadOnlyList<string>[] _alone = Array.ConvertAll(labels, label => (IReadOnlyList<string>)new[] { label }.AsReadOnly());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Stage StageOf(Method method) => method == Method.Interval ? Stage.Interval : method == Method.Raf ? Stage.Raf : Stage.Hybrid;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Verdict Robust(int label, Stage stage) => new(Outcome.Robust, stage, new Vote(label), labels[label], _alone[label]);

    public Verdict Refuted(Vote vote, Stage stage, Tally tally, double[] counterexample) =>
        new(Outcome.Refuted, stage, vote, labels[vote.Label], Possible(tally), counterexample);

    public Verdict Unknown(Vote vote, Tally tally) => new(Outcome.Unknown, Stage.None, vote, labels[vote.Label], Possible(tally));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<string> Possible(Tally tally)
    {
        List<string> possible = [];
        for (int label = 0; label < labels.Length; label++)
        {
            if (tally.CanWin(label))
            {
                possible.Add(labels[label]);
            }
        }

        return possible;
    }
}
