using PeterO.Numbers;
using SaverGen.Engines;
using SaverGen.Engines.Choices;
using SaverGen.Engines.Linear;
using SaverGen.Engines.Taylor;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Verification;
using SaverGen.Votes;

namespace SaverGen.Tests.Soundness;

/// <summary>
/// Every path to a proof, on models whose products underflow and overflow. Each test also counts the signs that its path settles,
/// since a path that was never taken, or gave the whole line, would hold anything.
/// </summary>
public class ExtremeScaleTests
{
    private const int Seeds = 200;
    private const int FewestSettled = 5;

    private static readonly string[] Curved = ExtremeTrial.Kernels[1..];
    private static readonly MapKind[] OneBox = [MapKind.Identity, MapKind.Scaler, MapKind.Projection];
    private static readonly Method[] Domains = [Method.Interval, Method.Raf];
    private static readonly Goal First = Goal.OfScore(0, 0);

    public static TheoryData<string, MapKind> KernelsAndMaps => Theories.Cross(ExtremeTrial.Kernels, Enum.GetValues<MapKind>());

    public static TheoryData<string, MapKind> CurvedKernelsAndBoxes => Theories.Cross(Curved, OneBox);

    public static TheoryData<string, MapKind> ExpandedKernelsAndBoxes => Theories.Cross(Curved[..^1], OneBox);

    public static TheoryData<string> AllKernels => [.. ExtremeTrial.Kernels];

    public static TheoryData<string> CurvedKernels => [.. Curved];

    public static TheoryData<string, string> KernelsAndCompiledEngines => Theories.Cross(ExtremeTrial.Kernels, Machine.Engines[..2]);

    [Theory]
    [MemberData(nameof(KernelsAndMaps))]
    public void Verdicts_and_score_bounds_hold(string kernel, MapKind map) =>
        AssertSettles(ExtremeTrial.Draw(kernel, map, Seeds), trial => ProvesSoundly(trial, SvmVerifier.From(trial.Machine.ToModel())));

    [Theory]
    [MemberData(nameof(CurvedKernels))]
    public void A_wide_model_s_verdicts_and_score_bounds_hold(string kernel) =>
        Assert.All([MapKind.Identity, MapKind.FreeColumn], map =>
            AssertSettles(ExtremeTrial.Draw(kernel, map, seeds: 40, numbers: NarrowModels.MostFeatures + 1, vectors: 2), trial =>
            {
                SvmVerifier verifier = SvmVerifier.From(trial.Machine.ToModel());
                Assert.False(NarrowModels.Suits(verifier.Model));
                return ProvesSoundly(trial, verifier, [Method.Interval, Method.Raf]);
            })
        );

    [Theory]
    [MemberData(nameof(KernelsAndCompiledEngines))]
    public void Generated_code_s_verdicts_and_score_bounds_hold(string kernel, string engine)
    {
        // Compiling is slow, so only models that the generic engine can bound are compiled, from each kind of map in turn.
        ExtremeTrial[] trials =
        [
            .. Enum.GetValues<MapKind>().SelectMany(map => ExtremeTrial.Draw(kernel, map, Seeds).Where(IsBounded).Take(2)),
        ];
        AssertSettles(trials, fewest: 2, settles: trial =>
        {
            Assert.Equal(engine, trial.Machine.On(engine).Engine);
            return ProvesSoundly(trial, trial.Machine.On(engine));
        });

        static bool IsBounded(ExtremeTrial trial) =>
            Load(trial) is { } verifier && verifier.ScoreBounds(trial.Sample, trial.Region(verifier))[0].ExcludesZero;
    }

    [Theory]
    [InlineData("linear", 3)]
    [InlineData("rbf", 3)]
    [InlineData("poly3", 3)]
    [InlineData("poly2", 12)]
    [InlineData("sigmoid", 3)]
    public void The_paths_on_the_stack_and_the_quick_scores_hold(string kernel, int vectors)
    {
        ExtremeTrial[] trials = [.. ExtremeTrial.Draw(kernel, MapKind.Scaler, Seeds, vectors: vectors)];
        AssertSettles(trials, trial =>
        {
            int label = trial.Machine.GenericEngine().TryProve(trial.Sample, Perturbation.LInf(trial.Radius), Method.Hybrid);
            Assert.True(label < 0 || trial.Points.All(point => WinnersAt(trial, point.Scores).SequenceEqual([label])));
            return label >= 0;
        });
        AssertSettles(ExtremeTrial.Draw(kernel, MapKind.Identity, Seeds, vectors: vectors), trial =>
        {
            Engine engine = trial.Machine.GenericEngine();
            Assert.True(vectors < 12 || NarrowModels.HasPrimalForm(engine.Model));
            Voter voter = new(engine);
            Vote vote = voter.Classify(trial.Sample);
            Assert.True(!voter.IsCertain || WinnersAt(trial, trial.Points[0].Scores).SequenceEqual([vote.Label]));
            return voter.IsCertain;
        });
    }

    [Theory]
    [MemberData(nameof(ExpandedKernelsAndBoxes))]
    public void Taylor_expansions_hold(string kernel, MapKind map) =>
        Assert.All([2, 12], vectors => AssertBoundsHold(ExtremeTrial.Draw(kernel, map, Seeds, vectors: vectors, labels: 2), Expand));

    [Theory]
    [MemberData(nameof(CurvedKernelsAndBoxes))]
    public void Lines_and_parabolas_under_the_terms_hold(string kernel, MapKind map) =>
        Assert.All([false, true], isSecondOrder =>
            AssertBoundsHold(ExtremeTrial.Draw(kernel, map, 2 * Seeds), trial => Underestimate(trial, isSecondOrder))
        );

    [Theory]
    [MemberData(nameof(CurvedKernels))]
    public void Single_precision_tables_and_blocks_hold(string kernel)
    {
        ExtremeTrial[] trials = [.. ExtremeTrial.Draw(kernel, MapKind.Identity, Seeds)];
        Assert.All([0, 1], layout =>
        {
            AssertBoundsHold(trials, trial => ByTable(trial, (passes, box, by) => passes.Alone(passes.Quick[layout], box, by, false)));
            AssertBoundsHold(trials, trial => ByTable(trial, (passes, box, by) => passes.InBlock(passes.Quick[layout], box, by)));
        });

        static IEnumerable<Interval> ByTable(ExtremeTrial trial, Func<TablePasses, Box, Method, Interval?> bound) =>
            Domains.Select(method => bound(new(trial.Machine), BoxOf(trial), method)).OfType<Interval>();
    }

    [Fact]
    public void Every_layout_of_a_linear_model_holds()
    {
        ExtremeTrial[] trials = [.. ExtremeTrial.Draw("linear", MapKind.Identity, Seeds, numbers: 40, labels: 4)];
        Assert.All([1, 2], layout =>
            AssertBoundsHold(trials, trial =>
                [trial.Machine.LinearEngines()[layout].BoundsOver(BoxOf(trial), Method.Hybrid).Bound(First)]
            )
        );
        AssertBoundsHold(trials.Where(trial => trial.Machine.Rule.Scheme == Scheme.OneVsOne), trial =>
            LinearScreenTable.For(new(PreparedModel.From(trial.Machine.ToModel())))
                ?.ScreenBounds(First, trial.Sample, Perturbation.LInf(trial.Radius)) ?? []
        );
    }

    // An RBF kernel behind a projection has no such bound.
    [Theory]
    [MemberData(nameof(AllKernels))]
    public void The_shared_bound_over_a_free_column_holds(string kernel)
    {
        IEnumerable<ExtremeTrial> projected = ExtremeTrial.Draw(kernel, MapKind.ProjectedFreeColumn, kernel == "rbf" ? 0 : Seeds);
        AssertBoundsHold(ExtremeTrial.Draw(kernel, MapKind.FreeColumn, 5 * Seeds, labels: 2).Concat(projected), trial =>
        {
            SvmVerifier verifier = SvmVerifier.From(trial.Machine.ToModel());
            ChoiceSpace space = new(verifier.Model, new());
            space.SetSample(trial.Sample, trial.Region(verifier));
            return [space.StartBounder()!.Bound(First)];
        });
    }

    private static IEnumerable<Interval> Expand(ExtremeTrial trial)
    {
        Expander expander = trial.Machine.GenericEngine().Taylor!.Value.CreateExpander(new());
        expander.SetRegion(BoxOf(trial));
        for (int order = expander.LowestOrder; order <= Math.Min(expander.HighestOrder(TaylorTables.MostQuickMonomials), 4); order++)
        {
            expander.Expand(First, order);
            yield return expander.TaylorModel.Range();
            expander.Expand(First.Negated, order);
            yield return -expander.TaylorModel.Range();
        }
    }

    private static IEnumerable<Interval> Underestimate(ExtremeTrial trial, bool isSecondOrder)
    {
        Engine engine = trial.Machine.GenericEngine();
        RowTable table = engine.Rows!.Value.Exact;
        WorkBudget budget = new();
        budget.Begin(long.MaxValue, default);
        RidgeProof duel = new(engine.Model, table, budget);
        RidgeStages stages = new(duel, table.CreatePass(), budget);
        foreach (Goal goal in (Goal[])[First, First.Negated])
        {
            duel.Start(goal, BoxOf(trial));
            stages.ChoosePivot();
            Interval above = new(isSecondOrder ? stages.SecondOrder() : stages.FirstOrder(), double.PositiveInfinity);
            yield return goal == First ? above : -above;
        }
    }

    /// <summary>Null if the model is refused, as a linear one is when its primal weights overflow.</summary>
    private static SvmVerifier? Load(ExtremeTrial trial)
    {
        try
        {
            return SvmVerifier.From(trial.Machine.ToModel());
        }
        catch (SvmFormatException)
        {
            return null;
        }
    }

    private static Box BoxOf(ExtremeTrial trial)
    {
        ModelHeader header = trial.Machine.ToModel().Header;
        Box box = Box.For(header);
        box.Enclose(trial.Sample, Perturbation.LInf(trial.Radius), header.Map);
        return box;
    }

    private static int[] WinnersAt(ExtremeTrial trial, EFloat[] scores) => Oracle.Winners(trial.Machine, scores);

    /// <summary>Checks every method against the exact and the computed scores, and returns whether any proved the label.</summary>
    private static bool ProvesSoundly(ExtremeTrial trial, SvmVerifier verifier, Method[]? methods = null)
    {
        bool proves = false;
        foreach (Method method in methods ?? Enum.GetValues<Method>())
        {
            Interval[] bounds = verifier.ScoreBounds(trial.Sample, trial.Region(verifier), method);
            Verdict verdict = verifier.Verify(trial.Sample, trial.Region(verifier), new VerifyOptions { Method = method, Budget = 1 });
            proves |= verdict.Outcome == Outcome.Robust;
            foreach ((double[] row, EFloat[] exact) in trial.Points)
            {
                double[] computed = verifier.Scores(row);
                for (int score = 0; score < bounds.Length; score++)
                {
                    Oracle.AssertHolds(bounds[score], exact[score], $"{method}");
                    Assert.True(bounds[score] == Interval.Everything || bounds[score].Contains(computed[score]), $"{method}");
                }

                IEnumerable<int> winners = WinnersAt(trial, exact).Concat(verifier.Winners(row));
                Assert.Subset(verdict.Possible.ToHashSet(), winners.Select(label => verifier.Labels[label]).ToHashSet());
            }

            Assert.True(verdict.Outcome != Outcome.Robust || verdict.Possible.Count == 1);
            if (verdict is { Counterexample: { } found, Stage: not Stage.Draw })
            {
                Assert.NotEqual([verdict.LabelIndex], Oracle.Winners(trial.Machine, found));
            }
        }

        return proves;
    }

    /// <summary>Each bound on the first score must hold its exact values.</summary>
    private static void AssertBoundsHold(IEnumerable<ExtremeTrial> trials, Func<ExtremeTrial, IEnumerable<Interval>> path) =>
        AssertSettles(trials, trial =>
        {
            Interval[] bounds = [.. path(trial)];
            Array.ForEach(bounds, bound => Array.ForEach(trial.Points, point => Oracle.AssertHolds(bound, point.Scores[0])));
            return bounds.Any(bound => bound.ExcludesZero);
        });

    private static void AssertSettles(IEnumerable<ExtremeTrial> trials, Func<ExtremeTrial, bool> settles, int fewest = FewestSettled)
    {
        int settled = 0;
        foreach (ExtremeTrial trial in trials.Where(trial => Load(trial) is not null))
        {
            try
            {
                settled += settles(trial) ? 1 : 0;
            }
            catch (Exception failure)
            {
                Assert.Fail($"{failure}\n{trial}");
            }
        }

        Assert.InRange(settled, fewest, int.MaxValue);
    }
}
