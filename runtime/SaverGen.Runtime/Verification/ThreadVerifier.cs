using System.Runtime.CompilerServices;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Engines.Choices;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Votes;

namespace SaverGen.Verification;

/// <summary>
/// One thread's path from a sample to a label or a verdict, the same for every engine. It owns all the scratch memory.
/// </summary>
internal sealed class ThreadVerifier(Engine engine, Verdicts verdicts)
{
    private readonly ModelHeader _header = engine.Model.Header;
    private readonly Samples _samples = new(engine.Model.Header);
    private LabelProof? _labels;
    private CombinationStages? _combinationStages;

    // Most callers need only some of these, so each takes its memory on first use.
    private Voter Voter => field ??= new(engine);

    private LabelProof Labels => _labels ??= new(engine, verdicts, Voter);

    private RegionStages Stages => field ??= new(engine, Labels.Proof, Labels.Claim, new ShrunkRegionAttack(engine, verdicts));

    private BounderList Bounders => field ??= engine.CreateBounders(Labels.Proof.Budget);

    private Box Box => field ??= Box.For(_header);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vote Classify(ReadOnlySpan<double> sample) => Voter.Classify(_samples.Features(sample));

    public int[] Winners(ReadOnlySpan<double> sample) => Classify(sample).Winners(Voter.Votes);

    public double[] Scores(ReadOnlySpan<double> sample)
    {
        double[] scores = new double[_header.ScoreCount];
        Voter.Scores(_samples.Features(sample), scores);
        return scores;
    }

    public Interval[] ScoreBounds(ReadOnlySpan<double> sample, in Perturbation perturbation, Method method)
    {
        _samples.Require(sample, perturbation);
        Require(method);
        Labels.Proof.Budget.Begin(WorkBudget.DefaultMillions, CancellationToken.None);
        Goal[] scores = [.. Enumerable.Range(0, _header.ScoreCount).Select(engine.Margins.OfScore)];
        if (HasFreeChoice(sample, perturbation))
        {
            return CombinationBounds.Of(
                Labels.Choices,
                _header,
                scores,
                Bounders,
                method,
                WorkBudget.DefaultMillions * WorkBudget.Million
            );
        }

        Bounders.Start(Box.Enclose(sample, perturbation, _header.Map), method, signsOnly: false);
        return Array.ConvertAll(scores, Bounders.Bound);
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
        LabelProof labels = _labels ?? Labels;
        labels.Proof.Budget.Begin(options.Budget, cancellation);
        if (method == Method.Refined && options.Budget == 0)
        {
            labels.Proof.Budget.NoteShortfall();
        }

        if (HasFreeChoice(sample, perturbation))
        {
            CombinationProof combinations = labels.StartCombinations(Classify(sample), method, out bool isDraw);
            _combinationStages ??= new(combinations, labels.Proof, Stages);
            return labels.ConcludeCombinations(_combinationStages.Run(method, isRefuted: isDraw));
        }

        return labels.Start(sample, perturbation, method, known)
            ?? labels.Conclude(Stages.Run(sample, method, options.Budget), options.CountsOnly);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Require(Method method)
    {
        if (!method.IsKnown)
        {
            Refuse(method);
        }

        static void Refuse(Method method) => throw new ArgumentOutOfRangeException(nameof(method), method, "There is no such method.");
    }

    /// <summary>Checks the sample against any choices, and starts on their combinations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasFreeChoice(ReadOnlySpan<double> sample, in Perturbation perturbation)
    {
        if (perturbation.Shape is not ChoiceShape choices)
        {
            return false;
        }

        Labels.Choices.SetSample(sample, perturbation);
        return choices.HasFreeChoice;
    }
}
