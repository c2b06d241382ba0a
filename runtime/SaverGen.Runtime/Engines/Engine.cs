using SaverGen.Engines.Blocks;
using SaverGen.Engines.Taylor;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>Computes one model's scores and bounds on them. It is shared; each thread takes its own evaluator.</summary>
internal abstract class Engine(string name, PreparedModel model)
{
    public string Name => name;

    public PreparedModel Model => model;

    /// <summary>Null if the model has no Taylor expansions. The first call may take a while.</summary>
    public virtual Expansions? Expansions => null;

    /// <summary>How to handle many samples together, or null if they are as fast one by one.</summary>
    public virtual BlockPlan? BlockPlan => null;

    /// <summary>The engine's own evaluator, which leaves a draw as it is. Whoever gives out labels takes one of the next two.</summary>
    public abstract Evaluator CreateEvaluator();

    /// <summary>An evaluator whose votes follow the whole of the model's rule.</summary>
    public Evaluator CreateVoter() =>
        model.Header.Rule.ConfidenceBreaksDraws ? new ConfidenceVoter(this, CreateEvaluator()) : CreateEvaluator();

    /// <summary>Likewise, for the boxes of whole regions, which may hold a zonotope. The kernel engines' own take that in.</summary>
    public Evaluator CreateRegionEvaluator() =>
        model.Linear is not null && Zonotope.Suits(model.Header) ? new ProjectedLinearEvaluator(model, CreateVoter()) : CreateVoter();

    /// <summary>A short cut for code that needs no per-thread memory: the sample's label, or -1 to take the full path.</summary>
    public virtual int TryPredict(ReadOnlySpan<double> sample) => -1;

    /// <summary>Likewise: the label that is proved robust, or -1 to take the full path.</summary>
    public virtual int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method) => -1;
}

/// <summary>One thread's bounds on margins.</summary>
internal abstract class Bounder
{
    /// <summary>Starts on a box, which must not change while its margins are bounded.</summary>
    /// <param name="box">The box.</param>
    /// <param name="method">The domain; an evaluator takes the Taylor and refined methods for hybrid.</param>
    /// <param name="signsOnly">Allows a looser bound, as long as it settles the sign whenever the full one would.</param>
    public abstract void SetBox(Box box, Method method, bool signsOnly);

    /// <summary>Holds the exact margin, and the one that <c>Predict</c> goes by, at every point of the box.</summary>
    public abstract Interval Bound(Margin margin);
}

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
