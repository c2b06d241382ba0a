using System.Runtime.CompilerServices;
using SaverGen.Engines;
using SaverGen.Engines.Choices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Search;

namespace SaverGen.Verification;

/// <summary>
/// One thread's path from a sample to a label or a verdict, the same for every engine. It owns all the scratch memory.
/// </summary>
internal sealed class ThreadVerifier(Engine engine, Verdicts verdicts)
{
    private readonly ModelHeader _header = engine.Model.Header;
    private readonly Samples _samples = new(engine.Model.Header);

    /// <summary>False for the verifier that a <see cref="Verification.CoreSearch"/> itself uses.</summary>
    public bool SearchesCores { get; init; } = true;

    // Most callers need only some of these, so each takes its memory on first use.
    public Proof Proof => field ??= new Proof(engine, verdicts);

    private Evaluator Evaluator => field ??= engine.CreateRegionEvaluator();

    private Bounder Bounder => field ??= new TaylorBounder(engine, Evaluator, Proof.Budget);

    private MutableBox Box => field ??= new MutableBox(_header);

    private CoreSearch CoreSearch => field ??= new CoreSearch(engine, verdicts);

    private LinearCorners Corners => field ??= new LinearCorners(engine.Model);

    private ChoiceSpace Choices => field ??= new ChoiceSpace(engine.Model, Proof.Budget);

    private CombinationStages CombinationStages => field ??= new(new CombinationProof(Proof, Choices, verdicts, Search));

    private KernelRefiner KernelRefiner => field ??= new KernelRefiner(Proof, ((IHasTables)engine).Tables);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vote Classify(ReadOnlySpan<double> sample) => Evaluator.Classify(_samples.Features(sample));

    public int[] Winners(ReadOnlySpan<double> sample) => Classify(sample).Winners(Evaluator.Votes);

    public double[] Scores(ReadOnlySpan<double> sample)
    {
        double[] scores = new double[_header.ScoreCount];
        Evaluator.Scores(_samples.Features(sample), scores);
        return scores;
    }

    public Interval[] ScoreBounds(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method)
    {
        _samples.Require(sample, perturbation);
        Require(method);
        Proof.Budget.Begin(WorkBudget.DefaultMillions, CancellationToken.None);
        if (HasFreeChoice(sample, perturbation))
        {
            return CombinationBounds.Of(
                Choices,
                _header,
                Bounder,
                method,
                mostWork: VerifyOptions.Default.Budget * WorkBudget.Million
            );
        }

        Box.Enclose(sample, perturbation, _header.Map);
        Bounder.SetBox(Box, method, signsOnly: false);
        return [.. Enumerable.Range(0, _header.ScoreCount).Select(score => Bounder.Bound(new Margin(score)))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Verdict Verify(
        ReadOnlySpan<double> sample,
        in Perturbation perturbation,
        Method method,
        VerifyOptions options,
        CancellationToken cancellation,
        BlockSample? known = null
    )
    {
        Require(method);
        Proof proof = Proof;
        proof.Budget.Begin(options.Budget, cancellation);
        if (method == Method.Refined && options.Budget == 0)
        {
            proof.Budget.NoteShortfall();
        }

        if (HasFreeChoice(sample, perturbation))
        {
            return CombinationStages.Run(Classify(sample), method, options.Budget);
        }

        if (proof.Start(sample, perturbation, method, known) is { } verdict)
        {
            return verdict;
        }

        return proof.Conclude(Search(sample, method, options.Budget), options.CountsOnly);
    }

    /// <inheritdoc cref="RegionSearch"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Stage Search(ReadOnlySpan<double> sample, Method method, long budget)
    {
        Proof proof = Proof;
        bool refines = method == Method.Refined && budget > 0,
            searchesCore = SearchesCores && (refines || engine.Model.Linear is not null);
        if (
            FindsPlainCounterexample(proof, sample)
            || (searchesCore && CoreSearch.Refutes(proof, sample, method, budget))
        )
        {
            return Stage.Attack;
        }

        if (!refines)
        {
            return Stage.None;
        }

        proof.StartRefining(budget);
        if (engine.Model.Linear is null)
        {
            return KernelRefiner.Refine();
        }

        proof.TryConflicts(new ConflictSearch(proof).Propose);
        return Stage.Exact;
    }

    /// <summary>Checks the sample against any choices, and starts on their combinations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasFreeChoice(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        if (perturbation.Allowance is not ChoiceAllowance choices)
        {
            return false;
        }

        Choices.SetSample(sample, perturbation);
        return choices.HasFreeChoice;
    }

    private static void Require(Method method)
    {
        if (!method.IsKnown)
        {
            throw new ArgumentOutOfRangeException(nameof(method), method, "There is no such method.");
        }
    }

    /// <summary>Tries the rows that take no search: a linear model's corners, and the nearest row of a box that lies apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindsPlainCounterexample(Proof proof, ReadOnlySpan<double> sample)
    {
        RawBounds inner = proof.Region.Inner;
        int label = proof.Label;
        foreach (int rival in engine.Model.Linear is null ? [] : proof.Rivals)
        {
            if (
                rival != label
                && proof.Tally.Result(label, rival) <= 0
                && proof.TryRow(Corners.Find(proof.Pairing.MarginOf(label, rival), sample, inner))
            )
            {
                return true;
            }
        }

        return !inner.Contains(sample) && proof.TryNearest(sample);
    }
}
