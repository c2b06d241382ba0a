using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Engines.Choices;
using SaverGen.Models;
using SaverGen.Proofs;

namespace SaverGen.Votes;

/// <summary>
/// One thread's proofs that a sample's label wins throughout its region. It alone turns what they show into a verdict.
/// </summary>
internal sealed class LabelProof
{
    private readonly Engine _engine;
    private readonly Verdicts _verdicts;
    private readonly LabelLedger _ledger;
    private readonly Voter _voter;
    private Vote _vote;
    private long _openSerial = -1;
    private Verdict? _draw;

    public LabelProof(Engine engine, Verdicts verdicts, Voter? voter = null)
    {
        (_engine, _verdicts, _ledger, _voter) = (engine, verdicts, new(engine), voter ?? new(engine));
        Proof = new(engine, _ledger);
    }

    public Proof Proof { get; }

    public LabelClaim Claim => _ledger;

    /// <summary>The combinations of the last region that had choices.</summary>
    public ChoiceSpace Choices => field ??= new(_engine.Model, Proof.Budget);

    private CombinationProof Combinations => field ??= new(Proof, _ledger, _ledger, Choices);

    /// <summary>
    /// Classifies a sample and bounds its duels by the method. Returns the verdict, or null if the proof is left open.
    /// </summary>
    /// <remarks>If the sample was in a block, <paramref name="known"/> has its vote and its duels already.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict? Start(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method, BlockSample? known = null)
    {
        ArgumentOutOfRangeException.ThrowIfEqual(known is null || sample == known.Values, false, nameof(known));
        Margins margins = _engine.Margins;
        SettledSigns? around = known is null ? Proof.SettleAround(sample, perturbation) : null;
        if (around is { } signs && margins.Unanimous.Find(margins.Pairing.PairCount, signs) is >= 0 and int winner)
        {
            return _verdicts.Robust(winner, method);
        }

        ReadOnlySpan<double> features = Proof.Start(sample, perturbation, method, continues: around is not null);
        SettledSigns settled = known is null ? Proof.SettleAll() : default;
        _vote = known?.Vote ?? _voter.Classify(features, perturbation.Shape is { HoldsItsSample: false } ? default : settled);
        _ledger.Begin(_vote.Label);
        if (!settled.IsEmpty)
        {
            _ledger.Whole.Reset(settled);
        }

        if ((known?.Proves(_ledger.Whole) ?? Proof.TryBounds()) && !_vote.IsDraw)
        {
            return (Proof.Decisive & Domain.Taylor) != 0
                ? _verdicts.Robust(_vote.Label, Stage.Taylor)
                : _verdicts.Robust(_vote.Label, method);
        }

        // Predict's own draw rules out a proof, whichever side of a near tie the exact function falls.
        Proof.Open(sample, perturbation);
        _openSerial = Proof.Serial;
        return _vote.IsDraw && Proof.Region.Inner.Contains(sample)
            ? _verdicts.NotRobust(_vote, _ledger.PossibleInWhole(), sample.ToArray(), Stage.Draw)
            : null;
    }

    /// <summary>The verdict on the whole region, from what the proof has checked.</summary>
    /// <param name="stage">The step to credit, if the region is decided.</param>
    /// <param name="omitsPoint">Leaves a counterexample empty, for a caller that only counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Conclude(Stage stage, bool omitsPoint = false) =>
        _openSerial != Proof.Serial ? throw new InvalidOperationException("The proof is not at the region that was left open here.")
        : Proof.IsRefuted
            ? _verdicts.NotRobust(_vote, _ledger.PossibleInWhole(), omitsPoint ? [] : Proof.Counterexample.ToArray(), stage)
        : Proof.IsWhollyProved && !_vote.IsDraw ? _verdicts.Robust(_vote.Label, stage)
        : _verdicts.NotRobust(_vote, _ledger.PossibleInWhole(), null, stage, Proof.Budget.RanOut);

    /// <summary>
    /// Starts on the free choices that <see cref="Choices"/> holds, given its sample's vote. A draw is refuted already.
    /// </summary>
    public CombinationProof StartCombinations(Vote vote, Method method, out bool isRefuted)
    {
        _draw = vote.IsDraw && Start(Choices.Row, Choices.Pinned, method) is { Outcome: Outcome.Refuted } draw ? draw : null;
        (_vote, isRefuted) = (vote, _draw is not null);
        _ledger.BeginParts(vote.Label);
        Combinations.Start();
        return Combinations;
    }

    /// <summary>The verdict on all those combinations.</summary>
    /// <param name="stage">The step to credit with a counterexample.</param>
    public Verdict ConcludeCombinations(Stage stage)
    {
        if (Combinations.Conclude() && !_vote.IsDraw)
        {
            return _verdicts.Robust(_vote.Label, Stage.Combinations);
        }

        bool ranOut = Combinations.Budget.RanOut || Proof.Budget.RanOut;
        return _verdicts.NotRobust(
            _vote,
            _ledger.Possible,
            _draw?.Counterexample ?? Combinations.Counterexample,
            _draw?.Stage ?? stage,
            ranOut
        );
    }
}
