using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Linear;

/// <summary>Gives a linear margin's exact range behind a projection, where an engine's own loops would take it over the box.</summary>
internal sealed class ProjectedLinearEvaluator(PreparedModel model, Evaluator points) : Evaluator(model.Header)
{
    private readonly LinearWeights _linear = model.Linear!;
    private readonly LinearRounding _rounding = new(model.Linear!);
    private readonly double[] _slopes = new double[model.Header.FeatureCount];
    private Box? _box;
    private double _size;

    public override void Scores(ReadOnlySpan<double> point, Span<double> scores) => points.Scores(point, scores);

    public override Vote Classify(ReadOnlySpan<double> point)
    {
        Vote vote = points.Classify(point);
        points.Votes.CopyTo(Votes, 0);
        VoteIsCertain = points.VoteIsCertain;
        return vote;
    }

    public override void SetBox(Box box, Method method, bool signsOnly) => (_box, _size) = (box, box.Size<PortableLanes<double>>());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Interval Bound(Margin margin)
    {
        Array.Clear(_slopes);
        _linear.AddSlopes(margin, _slopes);
        double bias = _linear.Bias(margin);
        return Interval.Around(Spans.Dot(_slopes, _box!.Centre) + bias, _box.Reach(_slopes) + _rounding.Slack(margin, _size));
    }
}
