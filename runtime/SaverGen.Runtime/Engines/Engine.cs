using SaverGen.Engines.Blocks;
using SaverGen.Engines.Linear;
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

    /// <summary>The engine's own evaluator, which leaves a draw as it is. Labels come from <see cref="CreateVoter"/>.</summary>
    public abstract Evaluator CreateEvaluator();

    /// <summary>An evaluator whose votes follow the whole of the model's rule.</summary>
    public Evaluator CreateVoter() =>
        model.Header.Rule.ConfidenceBreaksDraws ? new ConfidenceVoter(this, CreateEvaluator()) : CreateEvaluator();

    /// <summary>A voter for the boxes of whole regions, which may hold a zonotope. Only the linear loops need help with one.</summary>
    public Evaluator CreateRegionEvaluator() =>
        model.Linear is not null && Zonotope.Suits(model.Header) ? new ProjectedLinearEvaluator(model, CreateVoter()) : CreateVoter();

    /// <summary>A short cut for code that needs no per-thread memory: the sample's label, or -1 to take the full path.</summary>
    public virtual int TryPredict(ReadOnlySpan<double> sample) => -1;

    /// <summary>Likewise: the label that is proved robust, or -1 to take the full path.</summary>
    public virtual int TryProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method) => -1;
}
