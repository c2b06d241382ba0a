using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Models;

namespace SaverGen.Votes;

/// <summary>One thread's vote at a point, in the support vectors' units. This is what <c>Predict</c> means.</summary>
internal sealed class Voter(Engine engine)
{
    private readonly Scorer _scorer = engine.CreateScorer();
    private readonly Margins _margins = engine.Margins;
    private readonly Pairing _pairing = engine.Margins.Pairing;
    private readonly DecisionRule _rule = engine.Model.Header.Rule;
    private readonly UnanimousWinner _unanimous = engine.Margins.Unanimous;

    // A one-vs-rest score takes part in several duels, so it is kept.
    private readonly Estimate?[] _estimates = new Estimate?[engine.Margins.Pairing.IsOneVsRest ? engine.Margins.Pairing.Labels : 0];
    private SettledSigns _known;
    private bool _scorerHasPoint;

    /// <summary>Each label's votes, after a draw.</summary>
    public int[] Votes { get; } = new int[engine.Margins.Pairing.Labels];

    /// <summary>
    /// Whether the last vote settled each duel by more than its rounding, so that the exact function gives the same.
    /// </summary>
    public bool IsCertain { get; private set; }

    /// <inheritdoc cref="Scorer.Scores"/>
    public void Scores(ReadOnlySpan<double> point, Span<double> scores) => _scorer.Scores(point, scores);

    /// <param name="point">The features.</param>
    /// <param name="known">Signs that hold throughout a region around the point, and so need not be computed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vote Classify(ReadOnlySpan<double> point, SettledSigns known = default)
    {
        (_known, _scorerHasPoint, IsCertain) = (known.IsEmpty ? _scorer.SettleAll(point) : known, false, true);
        if (!_known.IsEmpty && _unanimous.Find(_pairing.PairCount, _known) is >= 0 and int winner)
        {
            return new Vote(winner);
        }

        Duels duels = new(this);
        Vote vote = Vote.Hold(ref duels, point, _rule.TiesAreDraws, Votes);
        return vote.IsDraw && _rule.ConfidenceBreaksDraws ? MostConfident(vote.Label, point) : vote;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    private bool FirstWins(int first, int second, ReadOnlySpan<double> point)
    {
        int pair = _pairing.PairOf(first, second);
        if (_known.SignOf(pair) is not 0 and int sign)
        {
            return sign > 0;
        }

        if (!_scorerHasPoint)
        {
            _scorer.SetPoint(point);
            for (int label = 0; label < _estimates.Length; label++)
            {
                _estimates[label] = null;
            }

            _scorerHasPoint = true;
        }

        Estimate margin = _pairing.IsOneVsRest ? Kept(first, point) - Kept(second, point) : _scorer.Estimate(pair, point);
        IsCertain &= margin.HasClearSign;
        return _pairing.FirstWins(margin.HasClearSign ? margin.Value : _scorer.Resolve(_margins[pair], point));
    }

    private Estimate Kept(int label, ReadOnlySpan<double> point) => _estimates[label] ??= _scorer.Estimate(label, point);

    /// <summary>Settles a draw under <see cref="DecisionRule.ConfidenceBreaksDraws"/>.</summary>
    private Vote MostConfident(int firstTied, ReadOnlySpan<double> point)
    {
        double[] scores = new double[_pairing.ScoreCount];
        _scorer.Scores(point, scores);
        int winner = firstTied;
        for (int label = winner + 1; label < _pairing.Labels; label++)
        {
            winner = Votes[label] == Votes[winner] && Confidence(label) > Confidence(winner) ? label : winner;
        }

        IsCertain = false;
        return new Vote(winner);

        double Confidence(int label) =>
            Enumerable
                .Range(0, _pairing.Labels)
                .Where(rival => rival != label)
                .Sum(rival => _margins.Of(label, rival).ValueAt(scores));
    }

    private readonly struct Duels(Voter voter) : IDuels
    {
        public bool FirstWins(int first, int second, ReadOnlySpan<double> point) => voter.FirstWins(first, second, point);
    }
}
