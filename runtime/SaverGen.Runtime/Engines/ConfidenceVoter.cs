using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines;

/// <summary>Settles an evaluator's draws under <see cref="DecisionRule.ConfidenceBreaksDraws"/>, and leaves all else to it.</summary>
internal sealed class ConfidenceVoter(Engine engine, Evaluator duels) : Evaluator(engine.Model.Header)
{
    private readonly Pairing _pairing = new(engine.Model.Header);
    private readonly double[] _scores = new double[engine.Model.Header.ScoreCount];

    // Scoring a point must not disturb the box that the other evaluator has started on.
    private Evaluator Scorer => field ??= engine.CreateEvaluator();

    public override void Scores(ReadOnlySpan<double> point, Span<double> scores) => duels.Scores(point, scores);

    public override Vote Classify(ReadOnlySpan<double> point) => Settle(duels.Classify(point), point);

    public override Vote ClassifyIn(Box box, ReadOnlySpan<double> point, Method method) =>
        Settle(duels.ClassifyIn(box, point, method), point);

    public override void SetBox(Box box, Method method, bool signsOnly) => duels.SetBox(box, method, signsOnly);

    public override Interval Bound(Margin margin) => duels.Bound(margin);

    private Vote Settle(Vote vote, ReadOnlySpan<double> point)
    {
        if (!vote.IsDraw)
        {
            return vote;
        }

        Scorer.Scores(point, _scores);
        int winner = vote.Label;
        for (int label = winner + 1; label < _pairing.Labels; label++)
        {
            winner = duels.Votes[label] == duels.Votes[winner] && Confidence(label) > Confidence(winner) ? label : winner;
        }

        return new Vote(winner);
    }

    private double Confidence(int label)
    {
        double sum = 0;
        for (int rival = 0; rival < _pairing.Labels; rival++)
        {
            sum +=
                rival < label ? -_scores[_pairing.PairOf(rival, label)]
                : rival > label ? _scores[_pairing.PairOf(label, rival)]
                : 0;
        }

        return sum;
    }
}
