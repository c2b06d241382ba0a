using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Engines.Blocks;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Votes;

/// <summary>
/// One thread's votes and tallies for a block of samples, from which <see cref="LabelProof"/> makes their verdicts. Each is what
/// the sample would get alone: where the block's bounds come too close to zero, the lone sample's code decides.
/// </summary>
internal sealed class BlockProof(Engine engine)
{
    private readonly ModelHeader _header = engine.Model.Header;
    private readonly Pairing _pairing = new(engine.Model.Header);
    private readonly Samples _checks = new(engine.Model.Header);
    private readonly BlockBounder _block = engine.BlockPlan!.CreateBounder();
    private readonly MutableTally _atPoint = new(engine.Model.Header);
    private readonly int[] _votes = new int[engine.Model.Header.Labels.Length];
    private readonly List<BlockSample> _samples = [];
    private readonly int[] _places = new int[engine.BlockPlan.MostSamples];
    private readonly Interval?[] _bounds = new Interval?[engine.BlockPlan.MostSamples];

    /// <summary>Whose duels a sweep through the pairs bounds.</summary>
    private enum Sweep
    {
        /// <summary>The sample's own label's.</summary>
        Label,

        /// <summary>Those of the rivals that the label does not beat. They are strong, so their wins rule out most others.</summary>
        UnbeatenRivals,

        /// <summary>Those of every label that can still win.</summary>
        Possible,
    }

    /// <summary>How many samples the block has.</summary>
    public int Count { get; private set; }

    private Voter Voter => field ??= new(engine);

    private BounderList Alone => field ??= new(engine.CreateHybridSteps());

    public BlockSample this[int place] => _samples[place];

    /// <summary>Whether a block can have regions of this kind.</summary>
    public static bool Takes(in Perturbation region) => region.Shape is not ChoiceShape;

    public void Clear() => Count = 0;

    /// <summary>
    /// Adds a sample, unless it or its region is faulty, or the region is not one whole box. Such a sample goes alone.
    /// </summary>
    public bool TryAdd(double[] values, in Perturbation? perturbation)
    {
        if (perturbation is { } region && (!Takes(region) || region.Shape?.OutlineAround(values, region, _header.Map) is not null))
        {
            return false;
        }

        if (Count == _samples.Count)
        {
            _samples.Add(new BlockSample(_header));
        }

        try
        {
            _checks.Features(values, perturbation.GetValueOrDefault());
            _samples[Count].Set(values, perturbation);
        }
        catch (ArgumentException)
        {
            return false;
        }

        Count++;
        return true;
    }

    /// <summary>Finds the votes that are not yet known. No duel can be bounded after it until <see cref="BoundOwnDuels"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Classify(CancellationToken cancellation)
    {
        int count = 0;
        for (int place = 0; place < Count; place++)
        {
            if (_samples[place].Vote is null)
            {
                _block.SetPoint(count, _checks.Features(_samples[place].Values));
                _places[count++] = place;
            }
        }

        _block.EnclosePoints(count, cancellation);
        for (int i = 0; i < count; i++)
        {
            BlockSample sample = _samples[_places[i]];
            int winner = CertainWinner(i, _atPoint);
            sample.SetVote(winner >= 0 ? new Vote(winner) : Voter.Classify(_checks.Features(sample.Values)));
        }
    }

    /// <summary>
    /// Bounds each label's own duels over its region. That proves most robust samples, but leaves the others' tallies short of what
    /// the method can show. Under one-vs-one the label is only a guess, since a sample that is proved needs no classifying.
    /// </summary>
    public void BoundOwnDuels(Method method, CancellationToken cancellation)
    {
        // Under one-vs-rest no other duels are bounded, so the tally depends on the label.
        if (_pairing.IsOneVsRest)
        {
            Classify(cancellation);
        }

        for (int place = 0; place < Count; place++)
        {
            _block.SetBox(place, _samples[place].Box);
        }

        _block.EncloseBoxes(Count, cancellation);
        for (int place = 0; place < Count && !_pairing.IsOneVsRest; place++)
        {
            Guesses guesses = new(_block, place, engine.Margins);
            _samples[place].Guess(Vote.Hold(ref guesses, point: default, tiesAreDraws: false, _votes).Label);
        }

        BoundDuels(Sweep.Label, method, cancellation);
    }

    /// <summary>
    /// Completes the tallies. A label that is still possible then has had all its duels bounded, so the result is that of
    /// bounding every pair, as it is for <see cref="LabelLedger"/>.
    /// </summary>
    public void BoundOtherDuels(Method method, CancellationToken cancellation)
    {
        if (!_pairing.IsOneVsRest)
        {
            BoundDuels(Sweep.UnbeatenRivals, method, cancellation);
            BoundDuels(Sweep.Possible, method, cancellation);
        }

        for (int place = 0; place < Count; place++)
        {
            cancellation.ThrowIfCancellationRequested();
            SettleCloseDuels(_samples[place], method);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Needs(BlockSample sample, int first, int second, Sweep sweep)
    {
        (Tally tally, int label) = (sample.Tally, sample.Label);
        return sweep == Sweep.Label ? first == label || second == label : !sample.IsProved && (Counts(first) || Counts(second));

        bool Counts(int rival) => tally.CanWin(rival) && (sweep == Sweep.Possible || tally.Result(label, rival) <= 0);
    }

    /// <summary>The label that the bounds at a point leave as the only winner, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CertainWinner(int place, MutableTally tally)
    {
        tally.Clear();
        for (int first = 0; first < _pairing.Labels; first++)
        {
            for (int second = first + 1; second < _pairing.Labels; second++)
            {
                tally.Record(first, second, _block.BoundAtPoint(place, engine.Margins.Of(first, second)));
            }
        }

        for (int label = 0; label < _pairing.Labels; label++)
        {
            if (tally.CanWin(label))
            {
                return tally.IsSoleWinner(label) ? label : -1;
            }
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BoundDuels(Sweep sweep, Method method, CancellationToken cancellation)
    {
        for (int first = 0, pair = 0; first < _pairing.Labels; first++)
        {
            for (int second = first + 1; second < _pairing.Labels; second++, pair++)
            {
                cancellation.ThrowIfCancellationRequested();
                int count = 0;
                for (int place = 0; place < Count; place++)
                {
                    if (!_samples[place].IsAsked[pair] && Needs(_samples[place], first, second, sweep))
                    {
                        (_places[count++], _samples[place].IsAsked[pair]) = (place, true);
                    }
                }

                foreach (Domain domain in (ReadOnlySpan<Domain>)[Domain.Interval, Domain.Affine])
                {
                    count = method.Domains.HasFlag(domain) ? BoundDuel(first, second, domain, count) : count;
                }
            }
        }
    }

    /// <summary>Bounds a duel for the first few places, and keeps those in which it stays open. Returns how many they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BoundDuel(int first, int second, Domain domain, int count)
    {
        _block.Bound(engine.Margins.Of(first, second), domain, _places.AsSpan(0, count), _bounds);
        int open = 0;
        for (int i = 0; i < count; i++)
        {
            BlockSample sample = _samples[_places[i]];
            sample.Tally.Record(first, second, _bounds[i] ?? Interval.Everything);
            if (_bounds[i] is null)
            {
                sample.CloseDuels.Add((first, second));
            }

            _places[open] = _places[i];
            open += sample.Tally.IsOpen(first, second) ? 1 : 0;
        }

        return open;
    }

    private void SettleCloseDuels(BlockSample sample, Method method)
    {
        bool hasBox = false;
        foreach ((int first, int second) in sample.CloseDuels)
        {
            if (sample.Tally.IsOpen(first, second) && Needs(sample, first, second, Sweep.Possible))
            {
                if (!hasBox)
                {
                    Alone.Start(sample.Box, method, signsOnly: true);
                    hasBox = true;
                }

                sample.Tally.Record(first, second, Alone.Bound(engine.Margins.Of(first, second)));
            }
        }
    }

    private readonly struct Guesses(BlockBounder block, int place, Margins margins) : IDuels
    {
        public bool FirstWins(int first, int second, ReadOnlySpan<double> point) =>
            block.Guess(place, margins.Of(first, second)) > 0;
    }
}
