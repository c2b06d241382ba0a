using System.Runtime.CompilerServices;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>
/// Decides whether a row is a counterexample. Only a sample that is itself a draw is refuted without it. It has an evaluator
/// of its own, so judging disturbs no bound that is under way.
/// </summary>
internal sealed class Judge(Engine engine)
{
    private readonly Evaluator _evaluator = engine.CreateVoter();
    private readonly FeatureMap _map = engine.Model.Header.Map;
    private readonly Samples _samples = new(engine.Model.Header);
    private readonly MutableBox _point = new(engine.Model.Header.FeatureCount);
    private readonly MutableTally _tally = new(engine.Model.Header);
    private readonly bool _confidenceBreaksDraws = engine.Model.Header.Rule.ConfidenceBreaksDraws;

    // With exact linear weights and no map to round, Predict is the exact decision function and needs no second check.
    private readonly bool _predictIsExact =
        engine.Model is { Header.Map.IsIdentity: true, Linear: { } linear }
        && !linear.WeightErrors.AsSpan().ContainsAnyExcept(0)
        && !linear.BiasErrors.AsSpan().ContainsAnyExcept(0);

    /// <summary>
    /// Whether the row lies within the bounds, and the label fails to win outright there, both for <c>Predict</c> and for
    /// the exact decision function. Where confidence breaks draws, the label must lose the draw too. The duels in
    /// <paramref name="settled"/> must be proved throughout the bounds, for they are not computed again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Refutes(ReadOnlySpan<double> row, int label, RawBounds inner, SettledDuels settled = default)
    {
        if (!inner.Contains(row) || !_samples.TryMap(row, out ReadOnlySpan<double> features))
        {
            return false;
        }

        Vote vote = _evaluator.ClassifyGiven(settled, features);
        if (_confidenceBreaksDraws)
        {
            return vote.Label != label && Outranks(vote.Label, label, row);
        }

        if (vote == new Vote(label) || _predictIsExact || (_map.IsIdentity && _evaluator.VoteIsCertain))
        {
            return vote != new Vote(label);
        }

        // Bounds at the row itself must show that the rival which Predict found denies the label in exact arithmetic too.
        int rival = vote.Label != label ? vote.Label : vote.Winners(_evaluator.Votes)[1];
        _point.Enclose(row, default, _map);
        _evaluator.SetBox(_point, Method.Interval, signsOnly: true);
        _tally.Clear();
        Bound(rival, label);
        foreach (int side in (ReadOnlySpan<int>)[rival, label])
        {
            for (int other = 0; other < _tally.Labels && !_tally.Denies(rival, label); other++)
            {
                Bound(side, other);
            }
        }

        return _tally.Denies(rival, label);
    }

    /// <summary>
    /// Whether the rival has more votes than the label in exact arithmetic, or at least as many and more confidence.
    /// </summary>
    private bool Outranks(int rival, int label, ReadOnlySpan<double> row)
    {
        _point.Enclose(row, default, _map);
        _evaluator.SetBox(_point, Method.Interval, signsOnly: false);
        _tally.Clear();
        Interval lead = default;
        for (int other = 0; other < _tally.Labels; other++)
        {
            Bound(rival, other);
            Bound(label, other);
            lead += MarginOver(rival, other) - MarginOver(label, other);
        }

        return _tally.Outvotes(rival, label) || (_tally.Denies(rival, label) && lead.Lower > 0);
    }

    private Interval MarginOver(int label, int rival) =>
        label == rival ? default : _evaluator.Bound(_tally.Pairing.MarginOf(label, rival));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Bound(int label, int rival)
    {
        if (_tally.IsOpen(label, rival))
        {
            _tally.Record(label, rival, _evaluator.Bound(_tally.Pairing.MarginOf(label, rival)));
        }
    }
}
