using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Votes;

/// <summary>
/// Decides whether a label fails at a row. Only a sample that is itself a draw is refuted without it. It has a voter and bounders of
/// its own, so a check disturbs no bound that is under way.
/// </summary>
internal sealed class CounterexampleChecker(Engine engine)
{
    private readonly Voter _voter = new(engine);
    private readonly FeatureMap _map = engine.Model.Header.Map;
    private readonly Samples _samples = new(engine.Model.Header);
    private readonly Box _point = new(engine.Model.Header.FeatureCount);
    private readonly MutableTally _tally = new(engine.Model.Header);
    private readonly bool _confidenceBreaksDraws = engine.Model.Header.Rule.ConfidenceBreaksDraws;

    // With exact linear weights and no map to round, Predict is the exact decision function and needs no second check.
    private readonly bool _predictIsExact =
        engine.Model is { Header.Map.IsIdentity: true, Linear: { } linear }
        && !linear.WeightErrors.AsSpan().ContainsAnyExcept(0)
        && !linear.BiasErrors.AsSpan().ContainsAnyExcept(0);

    private BounderList Bounders => field ??= new(engine.CreateHybridSteps());

    /// <summary>
    /// Whether the label fails to win outright at the row, both for <c>Predict</c> and for the exact decision function. Where
    /// confidence breaks draws, the label must lose the draw too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool FailsAt(ReadOnlySpan<double> row, int label)
    {
        if (!_samples.TryMap(row, out ReadOnlySpan<double> features))
        {
            return false;
        }

        Vote vote = _voter.Classify(features);
        if (_confidenceBreaksDraws)
        {
            return vote.Label != label && Outranks(vote.Label, label, row);
        }

        if (vote == new Vote(label) || _predictIsExact || (_map.IsIdentity && _voter.IsCertain))
        {
            return vote != new Vote(label);
        }

        // Bounds at the row itself must show that the rival which Predict found denies the label in exact arithmetic too.
        int rival = vote.Label != label ? vote.Label : vote.Winners(_voter.Votes)[1];
        StartAt(row, signsOnly: true);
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
        StartAt(row, signsOnly: false);
        Interval lead = default;
        for (int other = 0; other < _tally.Labels; other++)
        {
            Bound(rival, other);
            Bound(label, other);
            lead += MarginOver(rival, other) - MarginOver(label, other);
        }

        return _tally.Outvotes(rival, label)
            || (/* term: exact-votes */ _tally.Denies(rival, label) && /* term: exact-confidence */ (lead.Lower > 0));
    }

    private void StartAt(ReadOnlySpan<double> row, bool signsOnly)
    {
        Bounders.Start(_point.Enclose(row, default, _map), Method.Interval, signsOnly);
        _tally.Clear();
    }

    private Interval MarginOver(int label, int rival) => label == rival ? default : Bounders.Bound(engine.Margins.Of(label, rival));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Bound(int label, int rival)
    {
        if (_tally.IsOpen(label, rival))
        {
            _tally.Record(label, rival, MarginOver(label, rival));
        }
    }
}
