using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Proofs;

/// <summary>
/// One thread's attempt to decide a claim over a region. It checks whatever is proposed to it, and calls no search. A poor proposal,
/// or a call out of order, wastes work and can do nothing worse.
/// </summary>
/// <remarks>
/// <see cref="SettleAround"/>, <see cref="Start"/>, <see cref="Open"/> and <see cref="RecordProvedByCases"/> take their caller's
/// word. The architecture tests keep them to the trusted layers.
/// </remarks>
internal sealed class Proof : RefinementProblem
{
    private readonly Engine _engine;
    private readonly ILedger _ledger;
    private readonly BounderList _bounders;
    private readonly Samples _samples;
    private readonly MutableRegion _region;
    private readonly double[] _sample;
    private readonly double[] _candidate;

    // The parts that hold the current one, from the whole region inward.
    private readonly Stack<Part> _around = [];
    private Part _part;
    private Perturbation _perturbation;
    private Method _method;
    private Phase _phase;

    public Proof(Engine engine, ILedger ledger)
        : base(engine.Model)
    {
        ModelHeader header = engine.Model.Header;
        (_engine, _ledger, _bounders, _samples, _region) = (engine, ledger, engine.CreateBounders(Budget), new(header), new(header));
        (_sample, _candidate) = (new double[header.ColumnCount], new double[header.ColumnCount]);
    }

    // What a phase has not set is still that of an earlier sample, and must not be used.
    private enum Phase
    {
        Idle,

        /// <summary>The region's features are set.</summary>
        Bounding,

        /// <summary>The inner bounds are set too.</summary>
        Open,

        /// <summary>The outer bounds are set too.</summary>
        Refining,
    }

    public override Region Region => _region;

    /// <summary>Counts the regions so far.</summary>
    public long Serial { get; private set; }

    /// <summary>Changes whenever the current part does, so that what was proved of one part cannot be recorded for another.</summary>
    public long PartSerial { get; private set; }

    /// <summary>Whether the claim is proved throughout the current part.</summary>
    public bool IsProved => _phase != Phase.Idle && (_part.IsProvedByCases || _ledger.IsProved);

    /// <summary>Whether the current part is the whole region.</summary>
    public bool IsAtWhole => _around.Count == 0;

    public bool IsWhollyProved => IsAtWhole && IsProved;

    /// <summary>The confirmed counterexample, once <see cref="RefinementProblem.IsRefuted"/>.</summary>
    public ReadOnlySpan<double> Counterexample => _candidate;

    /// <inheritdoc cref="BounderList.Decisive"/>
    public Domain Decisive => _bounders.Decisive;

    /// <summary>The noise at which the last <see cref="TryTaylor"/> found its goal lowest.</summary>
    public ReadOnlySpan<double> TaylorLowPoint => TaylorProof!.LowPoint;

    private TaylorProof? TaylorProof => field ??= _engine.Taylor is { } tables ? new TaylorProof(tables.Value, Budget) : null;

    private RidgeProof RidgeProof => field ??= new RidgeProof(Model, _engine.Rows!.Value.Exact, Budget);

    /// <summary>The margins that are settled around a sample, if the first bounder can say so before the region is enclosed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SettledSigns? SettleAround(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        _phase = Phase.Idle;
        return _bounders.SettleAround(sample, perturbation);
    }

    /// <summary>Checks a sample, encloses its region, and returns its features. Nothing is proved of it yet.</summary>
    /// <param name="sample">The sample.</param>
    /// <param name="perturbation">Its region, which must have no free choice.</param>
    /// <param name="method">The bounds to use.</param>
    /// <param name="continues">The last call was <see cref="SettleAround"/>, which took the same sample and so has checked it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Start(
        ReadOnlySpan<double> sample,
        scoped in Perturbation perturbation,
        Method method,
        bool continues = false
    )
    {
        (perturbation.Shape as ChoiceShape)?.RequireOneBox();
        (_phase, _part, _method, IsRefuted, Serial, PartSerial) = (Phase.Idle, default, method, false, Serial + 1, PartSerial + 1);
        _around.Clear();
        _ledger.Clear();
        ReadOnlySpan<double> features = continues ? sample : _samples.Features(sample, perturbation);
        _region.SetFeatures(sample, perturbation);
        _bounders.Start(_region.Features, method, signsOnly: true, continues);
        _phase = Phase.Bounding;
        return features;
    }

    /// <inheritdoc cref="BounderList.SettleAll"/>
    public SettledSigns SettleAll() => _bounders.SettleAll();

    /// <summary>Gives the claim the method's bounds, and returns whether they prove it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryBounds()
    {
        Require(_phase == Phase.Bounding);
        return _ledger.Settle(_bounders);
    }

    /// <summary>Prepares for counterexamples. It takes what <see cref="Start"/> took, which most proofs need not keep.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Open(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        Require(_phase == Phase.Bounding);
        _region.SetInner(sample, perturbation);
        sample.CopyTo(_sample);
        (_perturbation, _phase) = (perturbation, Phase.Open);
    }

    /// <summary>Prepares an open region for searching and splitting, with a budget in millions.</summary>
    public void StartRefining(long budget)
    {
        Require(_phase == Phase.Open);
        Budget.Allot(budget);
        _region.SetOuter(_sample, _perturbation);
        (_phase, PartSerial) = (Phase.Refining, PartSerial + 1);
    }

    /// <summary>
    /// Checks a proposed counterexample as it stands. Returns whether the claim is refuted, by this row or an earlier one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRow(ReadOnlySpan<double> row)
    {
        Require(_phase >= Phase.Open);
        if (!IsRefuted && _region.Inner.Contains(row) && _ledger.FailsAt(row))
        {
            row.CopyTo(_candidate);
            IsRefuted = true;
        }

        return IsRefuted;
    }

    /// <summary>Checks the region's nearest row to a proposed one.</summary>
    public bool TryNearest(ReadOnlySpan<double> row)
    {
        if (!IsRefuted)
        {
            _region.Inner.Clamp(row, _candidate);
        }

        return TryRow(_candidate);
    }

    /// <summary>Checks the row at a proposed noise.</summary>
    public bool TryNoise(ReadOnlySpan<double> noise)
    {
        if (!IsRefuted)
        {
            _region.RowAt(noise, _candidate);
        }

        return TryNearest(_candidate);
    }

    /// <summary>
    /// Starts on a kernel model's goal over the current part, in place of any earlier one. What it proves is recorded.
    /// </summary>
    public RidgeProof StartRidges(Goal goal)
    {
        Require(_phase >= Phase.Open);
        long part = PartSerial;
        RidgeProof.Start(goal, _region.Features, whenProved: () => Record(goal, part));
        return RidgeProof;
    }

    /// <inheritdoc cref="TaylorProof.Orders"/>
    public (int Lowest, int Highest) TaylorOrders(int mostMonomials) => TaylorProof?.Orders(_region.Features, mostMonomials) ?? (1, 0);

    /// <summary>Tries to prove a goal throughout the current part, by a Taylor model of one of its orders.</summary>
    public TaylorResult TryTaylor(Goal goal, int order)
    {
        Require(_phase == Phase.Refining);
        TaylorResult result = TaylorProof!.Try(goal, order, _region.Features);
        if (result == TaylorResult.Proved)
        {
            _ledger.Record(goal);
        }

        return result;
    }

    /// <summary>For a claim's own argument by cases, which is trusted: the claim holds in the part that had this serial.</summary>
    public void RecordProvedByCases(long part) => _part.IsProvedByCases |= part == PartSerial && _phase == Phase.Refining;

    /// <summary>Cuts the current part across a symbol, and forgets any earlier cut of it. False if its range is too narrow.</summary>
    public bool TryCut(int symbol)
    {
        Require(_phase == Phase.Refining);
        (_part.Cut, _part.LowerIsProved, _part.UpperIsProved) = (_region.Halve(symbol), false, false);
        return _part.Cut is not null;
    }

    /// <summary>
    /// Moves into one half of the cut, which inherits all that is proved. Returns whether the method's bounds prove the rest.
    /// </summary>
    public bool EnterHalf(bool isUpper)
    {
        Require(_phase == Phase.Refining && _part.Cut is not null);
        Cut cut = _part.Cut.GetValueOrDefault();
        _around.Push(_part);
        _ledger.EnterPart();
        MoveTo(new Part { IsUpper = isUpper }, cut.Column, isUpper ? cut.Middle : cut.Low, isUpper ? cut.High : cut.Middle);
        _bounders.Start(_region.Features, _method, signsOnly: true);
        bool isProved = _ledger.Settle(_bounders);
        Budget.Charge(_bounders.Work);
        return isProved;
    }

    /// <summary>Moves back to the part that was cut, which is proved once both its halves are.</summary>
    public void LeaveHalf()
    {
        Require(_phase == Phase.Refining && _around.Count > 0);
        Part whole = _around.Peek();
        whole.LowerIsProved |= !_part.IsUpper && IsProved;
        whole.UpperIsProved |= _part.IsUpper && IsProved;
        whole.IsProvedByCases |= whole.LowerIsProved && whole.UpperIsProved;
        _around.Pop();
        _ledger.LeavePart();
        Cut cut = whole.Cut.GetValueOrDefault();
        MoveTo(whole, cut.Column, cut.Low, cut.High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Require(bool isInOrder)
    {
        if (!isInOrder)
        {
            throw new InvalidOperationException("The proof has not reached that step, or is past it.");
        }
    }

    private void Record(Goal goal, long part)
    {
        if (part == PartSerial && _phase >= Phase.Open)
        {
            _ledger.Record(goal);
        }
    }

    private void MoveTo(Part part, int column, double low, double high)
    {
        (_part, PartSerial) = (part, PartSerial + 1);
        _region.SetRange(column, low, high);
    }

    /// <summary>What is proved of one part of the region, beside the goals in the ledger.</summary>
    private struct Part
    {
        /// <summary>Which half of its parent it is.</summary>
        public bool IsUpper;

        public Cut? Cut;
        public bool LowerIsProved;
        public bool UpperIsProved;

        /// <summary>
        /// The claim holds although the ledger does not show it: in each half, or in each way that its open goals can go.
        /// </summary>
        public bool IsProvedByCases;
    }
}
