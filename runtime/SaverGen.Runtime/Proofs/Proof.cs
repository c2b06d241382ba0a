using System.Runtime.CompilerServices;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>
/// One thread's attempt to decide whether a sample's label wins throughout a region. It checks whatever is proposed to it,
/// and it alone turns the result into a verdict. A poor proposal wastes work, and can do nothing worse.
/// </summary>
internal sealed class Proof : RefinementProblem
{
    private readonly Engine _engine;
    private readonly Verdicts _verdicts;
    private readonly Evaluator _evaluator;
    private readonly TaylorBounder _bounder;
    private readonly Samples _samples;
    private readonly AbstractVote _abstractVote;
    private readonly MutableRegion _region;
    private readonly Part _whole;
    private readonly double[] _sample;
    private readonly double[] _candidate;
    private Perturbation _perturbation;
    private Method _method;
    private Vote _vote;
    private Part _part;
    private DuelProof? _claim;
    private bool _isRefuted;
    private Phase _phase;

    // Steps that have called out to a search, and will record their result for this sample when it returns.
    private int _stepsUnderWay;

    public Proof(Engine engine, Verdicts verdicts)
        : base(engine.Model)
    {
        ModelHeader header = engine.Model.Header;
        (_engine, _verdicts, _evaluator) = (engine, verdicts, engine.CreateRegionEvaluator());
        _samples = new Samples(header);
        _bounder = new TaylorBounder(engine, _evaluator, Budget);
        _abstractVote = new AbstractVote(header, _bounder);
        _region = new MutableRegion(header);
        _part = _whole = new Part(header);
        (_sample, _candidate) = (new double[header.ColumnCount], new double[header.ColumnCount]);
    }

    // A part of the region that its phase has not set is still that of an earlier sample, and must not be used.
    private enum Phase
    {
        /// <summary>At most the box is set.</summary>
        Settled,

        /// <summary>The inner bounds are set too.</summary>
        Open,

        /// <summary>The outer bounds are set too.</summary>
        Refining,
    }

    public override int Label => _vote.Label;

    public override Region Region => _region;

    public override Tally Tally => _part.Tally;

    public override ReadOnlySpan<int> Rivals => _abstractVote.Rivals;

    public override bool IsRefuted => _isRefuted;

    /// <summary>Whether the label is proved to win outright throughout the part that is being examined.</summary>
    public bool IsProved => _part.IsProvedByCases || _part.Tally.IsSoleWinner(Label);

    // Many callers never need it, so its memory is taken on first use.
    private Judge Judge => field ??= new Judge(_engine);

    /// <summary>The noise at which the last <see cref="TryTaylor"/> found the margin lowest.</summary>
    public ReadOnlySpan<double> TaylorLowPoint => TaylorProof!.LowPoint;

    private TaylorProof? TaylorProof => field ??= _engine.Expansions is { } expansions ? new TaylorProof(expansions, Budget) : null;

    /// <summary>
    /// Classifies a sample, unless the label to prove is given, and bounds its duels by the method. Returns the verdict, or null if
    /// that leaves it open.
    /// </summary>
    /// <remarks>If the sample was in a block, <paramref name="known"/> has its vote and its duels already.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict? Start(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        Method method,
        BlockSample? known = null,
        int? label = null
    )
    {
        (perturbation.Allowance as ChoiceAllowance)?.RequireOneBox();
        Require(_stepsUnderWay == 0 && (known is null || sample == known.Values));
        (_part, _isRefuted, _phase) = (_whole, false, Phase.Settled);
        _claim?.Drop();
        _whole.Clear();
        if (known is null && label is null && _evaluator.TrySettle(sample, perturbation, out _vote, out SettledDuels settled))
        {
            if (_abstractVote.Proves(Label, _whole.Tally, settled) && !_vote.IsDraw)
            {
                return _verdicts.Robust(Label, method);
            }

            _region.SetBox(sample, perturbation);
        }
        else if (BoundsProve(sample, perturbation, method, known, label) && !_vote.IsDraw)
        {
            return _bounder.HasSettled ? _verdicts.RobustByTaylor(Label) : _verdicts.Robust(Label, method);
        }

        _region.SetInner(sample, perturbation);
        sample.CopyTo(_sample);
        (_perturbation, _method, _phase) = (perturbation, method, Phase.Open);

        // Predict's own draw rules out a proof, whichever side of a near tie the exact function falls.
        return _vote.IsDraw && _region.Inner.Contains(sample)
            ? _verdicts.Refuted(_vote, Stage.Draw, _whole.Tally, sample.ToArray())
            : null;
    }

    /// <summary>Prepares an open region for searching and splitting. Rows can be tried, and duels claimed, without it.</summary>
    public void StartRefining(long budget)
    {
        Require(_phase == Phase.Open);
        _claim?.Drop();
        Budget.Allot(budget);
        _region.SetOuter(_sample, _perturbation);
        _phase = Phase.Refining;
    }

    /// <summary>The verdict on the whole region, from what has been checked.</summary>
    /// <param name="stage">The step to credit, if the region is decided.</param>
    /// <param name="omitsPoint">Leaves a counterexample empty, for a caller that only counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Conclude(Stage stage, bool omitsPoint = false) =>
        _isRefuted ? _verdicts.Refuted(_vote, stage, _whole.Tally, omitsPoint ? [] : (double[])_candidate.Clone())
        : _part == _whole && IsProved && !_vote.IsDraw ? _verdicts.Robust(Label, stage)
        : _verdicts.Unknown(_vote, _whole.Tally, Budget.RanOut);

    /// <summary>
    /// Checks a proposed counterexample as it stands. Returns whether the label is refuted, by this row or an earlier one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRow(ReadOnlySpan<double> row)
    {
        Require(_phase != Phase.Settled);
        if (!_isRefuted && Judge.Refutes(row, Label, _region.Inner, _whole.Tally.Settled))
        {
            row.CopyTo(_candidate);
            _isRefuted = true;
        }

        return _isRefuted;
    }

    /// <summary>Checks the region's nearest row to a proposed one.</summary>
    public bool TryNearest(ReadOnlySpan<double> row)
    {
        if (!_isRefuted)
        {
            _region.Inner.Clamp(row, _candidate);
        }

        return TryRow(_candidate);
    }

    /// <summary>Checks the row at a proposed noise.</summary>
    public bool TryNoise(ReadOnlySpan<double> noise)
    {
        if (!_isRefuted)
        {
            _region.RowAt(noise, _candidate);
        }

        return TryNearest(_candidate);
    }

    /// <summary>Starts on the claim that one label beats another throughout this part. It replaces any earlier such claim.</summary>
    public DuelProof Claim(int winner, int loser)
    {
        Require(_phase != Phase.Settled);
        _claim ??= new DuelProof(Model, ((IHasTables)_engine).Tables.Exact, Budget);
        _claim.Start(winner, loser, _region.Box, _part.Tally);
        return _claim;
    }

    /// <inheritdoc cref="TaylorProof.Orders"/>
    public (int Lowest, int Highest) TaylorOrders(int mostMonomials) => TaylorProof?.Orders(_region.Box, mostMonomials) ?? (1, 0);

    /// <summary>Tries to prove that one label beats another throughout this part, by an expansion of one of its orders.</summary>
    public TaylorResult TryTaylor(int winner, int loser, int order)
    {
        Require(_phase == Phase.Refining);
        return TaylorProof!.Try(winner, loser, order, _region.Box, _part.Tally);
    }

    /// <summary>Tries to rule out every rival of a linear model, with the conflicts and the points that a search proposes.</summary>
    public void TryConflicts(ConflictProposer propose)
    {
        Require(_phase == Phase.Refining);
        _stepsUnderWay++;
        try
        {
            _part.IsProvedByCases |= new LinearProof(this, propose, TryNearest).RulesOutRivals();
        }
        finally
        {
            _stepsUnderWay--;
        }
    }

    /// <summary>
    /// Cuts this part across a symbol. Each half inherits the duels proved of the whole, gets the method's bounds, and if they
    /// leave it open is handed to <paramref name="examine"/>. The part is proved when both its halves are.
    /// </summary>
    /// <param name="symbol">The symbol to cut across.</param>
    /// <param name="upperFirst">Whether to start with the half in which its column is greater.</param>
    /// <param name="mayContinue">Asked before each half. A half that is skipped stays open.</param>
    /// <param name="examine">Makes proposals about the half, which is the current part while it runs.</param>
    /// <returns>False if the symbol's range is too narrow to cut.</returns>
    public bool TrySplit(int symbol, bool upperFirst, Func<bool> mayContinue, Action examine)
    {
        Require(_phase == Phase.Refining);
        if (_region.Halve(symbol) is not { } cut)
        {
            return false;
        }

        // Even after an exception, what is proved of a half must not pass for a proof of the whole.
        Part whole = _part;
        _stepsUnderWay++;
        try
        {
            whole.IsProvedByCases |= ProvesHalves(whole, cut, upperFirst, mayContinue, examine);
        }
        finally
        {
            _stepsUnderWay--;
            MoveTo(whole, cut.Column, cut.Low, cut.High);
        }

        return true;
    }

    /// <summary>Checks the sample, sets its box and its vote, and bounds the duels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool BoundsProve(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method, BlockSample? known, int? label)
    {
        ReadOnlySpan<double> features = _samples.Features(sample, perturbation);
        _region.SetBox(sample, perturbation);
        if (known is not null || label is not null || perturbation.Allowance is { HoldsItsSample: false })
        {
            _vote = known?.Vote ?? (label is null ? _evaluator.Classify(features) : new Vote(label.Value));
            _bounder.SetBox(_region.Box, method, signsOnly: true);
        }
        else
        {
            _vote = _bounder.ClassifyIn(_region.Box, features, method);
        }

        return known?.Proves(_whole.Tally) ?? _abstractVote.Proves(Label, _whole.Tally);
    }

    private bool ProvesHalves(Part whole, Cut cut, bool upperFirst, Func<bool> mayContinue, Action examine)
    {
        // After a half that stays open the other is still examined, since it may hold a counterexample.
        bool proved = true;
        foreach (bool isUpper in (ReadOnlySpan<bool>)[upperFirst, !upperFirst])
        {
            if (!mayContinue())
            {
                return false;
            }

            MoveTo(new Part(Model.Header), cut.Column, isUpper ? cut.Middle : cut.Low, isUpper ? cut.High : cut.Middle);
            _part.Tally.CopyFrom(whole.Tally);
            _bounder.SetBox(_region.Box, _method, signsOnly: true);
            bool isSettled = _abstractVote.Proves(Label, _part.Tally);
            Budget.Charge(_bounder.Work);
            if (!isSettled)
            {
                examine();
            }

            proved &= IsProved;
        }

        return proved;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Require(bool isInOrder)
    {
        if (!isInOrder)
        {
            throw new InvalidOperationException("The proof has not reached that step, or is past it.");
        }
    }

    private void MoveTo(Part part, int column, double low, double high)
    {
        _claim?.Drop();
        _part = part;
        _region.SetRange(column, low, high);
    }

    /// <summary>What is proved of one part of the region.</summary>
    private sealed class Part(ModelHeader header)
    {
        public MutableTally Tally { get; } = new(header);

        /// <summary>
        /// The label wins although the tally does not show it: in each half, or in each way that the open duels can go.
        /// </summary>
        public bool IsProvedByCases { get; set; }

        public void Clear()
        {
            Tally.Clear();
            IsProvedByCases = false;
        }
    }
}
