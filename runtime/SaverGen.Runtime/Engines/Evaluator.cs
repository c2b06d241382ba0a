using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>One thread's use of an engine. Points and boxes are in the support vectors' units.</summary>
internal abstract class Evaluator(ModelHeader header) : Bounder
{
    private readonly bool _tiesAreDraws = header.Rule.TiesAreDraws;

    /// <summary>Each label's votes, after a draw.</summary>
    public int[] Votes { get; } = new int[header.Labels.Length];

    /// <summary>
    /// Whether the last <see cref="Classify"/> settled each duel by more than its rounding, so that the exact function gives the
    /// same vote at that point. An evaluator that does not know says no.
    /// </summary>
    public bool VoteIsCertain { get; protected set; }

    public abstract void Scores(ReadOnlySpan<double> point, Span<double> scores);

    /// <summary>This is what <c>Predict</c> means.</summary>
    public abstract Vote Classify(ReadOnlySpan<double> point);

    /// <summary>
    /// A short cut that needs no box: the sample's vote, and duels that are settled throughout its region. Either those prove the
    /// label, or no bound would settle another. False to take the full path, as a faulty sample must.
    /// </summary>
    public virtual bool TrySettle(ReadOnlySpan<double> sample, in Perturbation perturbation, out Vote vote, out SettledDuels settled)
    {
        (vote, settled) = (default, default);
        return false;
    }

    /// <summary>Classifies a point of a region over which some duels are settled, and so need not be computed.</summary>
    public virtual Vote ClassifyGiven(SettledDuels settled, ReadOnlySpan<double> point) => Classify(point);

    /// <summary>Classifies a point of a box, and starts on the box's signs, which may settle duels at the point too.</summary>
    public virtual Vote ClassifyIn(Box box, ReadOnlySpan<double> point, Method method)
    {
        Vote vote = Classify(point);
        SetBox(box, method, signsOnly: true);
        return vote;
    }

    protected Vote Hold<TDuels>(TDuels duels, ReadOnlySpan<double> point = default)
        where TDuels : IDuels => Vote.Hold(ref duels, point, _tiesAreDraws, Votes);
}
