using System.Runtime.CompilerServices;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Regions;
using SaverGen.Voting;

namespace SaverGen.Analysis;

/// <summary>Decides whether a raw point is a counterexample. Only a sample that is itself a draw is refuted without it.</summary>
internal sealed class Judge(PreparedModel model, Evaluator evaluator)
{
    private readonly FeatureMap _map = model.Header.Map;
    private readonly Pairing _pairing = new(model.Header);
    private readonly double[] _scaled = new double[model.Header.Map.IsIdentity ? 0 : model.Header.FeatureCount];
    private readonly Box _point = new(model.Header.FeatureCount);
    private readonly Tally _tally = new(model.Header);

    // Then Predict is the exact decision function, ties included.
    private readonly bool _predictIsExact =
        model is { Header.Map.IsIdentity: true, Linear: { } linear }
        && !linear.WeightErrors.AsSpan().ContainsAnyExcept(0)
        && !linear.BiasErrors.AsSpan().ContainsAnyExcept(0);

    /// <summary>The point in the support vectors' units, valid until the next call.</summary>
    public ReadOnlySpan<double> Scale(ReadOnlySpan<double> sample) =>
        TryScale(sample, out ReadOnlySpan<double> scaled)
            ? scaled
            : throw new ArgumentException("The sample is so large that the model's scaler overflows.", nameof(sample));

    /// <summary>
    /// Whether the point lies in the region, and the label fails to win outright there, both for <c>Predict</c> and for
    /// the exact decision function. It changes the evaluator's box.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Refutes(ReadOnlySpan<double> point, int label, Ends inner)
    {
        if (!inner.Contains(point) || !TryScale(point, out ReadOnlySpan<double> scaled))
        {
            return false;
        }

        Vote vote = evaluator.Classify(scaled);
        if (vote == new Vote(label) || _predictIsExact || (_map.IsIdentity && evaluator.VoteIsCertain))
        {
            return vote != new Vote(label);
        }

        int[] votes = evaluator.Votes;
        int rival = vote.Label != label ? vote.Label : Array.IndexOf(votes, votes[label], label + 1);
        _point.Enclose(point, default, _map);
        evaluator.SetBox(_point, Method.Interval, signsOnly: true);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Bound(int label, int rival)
    {
        if (_tally.IsOpen(label, rival))
        {
            _tally.Record(label, rival, evaluator.Bound(_pairing.MarginOf(label, rival)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryScale(ReadOnlySpan<double> sample, out ReadOnlySpan<double> scaled)
    {
        scaled = _map.Apply(sample, _scaled);
        return Samples.IsWithin(_scaled, default);
    }
}
