using SaverGen.Engines.Choices;
using SaverGen.Engines.Taylor;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Tests.Behaviour;

/// <summary>Work that is done once for a model, or for a set of free columns, keeps to the caller's budget and token.</summary>
public class BudgetTests
{
    private static readonly CancellationToken Cancelled = new(canceled: true);

    [Fact]
    public void The_norms_can_be_cancelled_and_are_then_computed_afresh()
    {
        NormCache norms = new(PreparedModel.From(Radial(vectors: 10).ToModel()));

        Assert.Throws<OperationCanceledException>(() => norms.For(Budget(1, Cancelled)));
        Assert.All(norms.For(Budget(1)).Norms, norm => Assert.InRange(norm, 0.1, 10));
    }

    [Fact]
    public void A_small_budget_gets_coarser_norms_whatever_came_before()
    {
        NormCache norms = new(PreparedModel.From(Radial(vectors: 13_000).ToModel()));

        (double[] Norms, bool AreCoarse) fine = norms.For(Budget(WorkBudget.DefaultMillions)),
            coarse = norms.For(Budget(1));

        Assert.Equal((false, true), (fine.AreCoarse, coarse.AreCoarse));
        Assert.InRange(coarse.Norms[0], 1.001 * fine.Norms[0], 13_000);
    }

    [Fact]
    public void The_tables_for_free_columns_can_be_cancelled_and_are_then_made_afresh()
    {
        SvmVerifier verifier = WithCategories(10).On("generic");
        WorkBudget budget = Budget(1, Cancelled);
        ChoiceSpace space = new(verifier.Model, budget);
        space.SetSample([0], default(Perturbation).Free(verifier.Columns, "c"));

        Assert.Throws<OperationCanceledException>(space.StartBounder);
        budget.Begin(1, default);
        Assert.NotNull(space.StartBounder());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_option_takes_two_entries_however_many_others_there_are(bool isGroup)
    {
        // Scaled indicators are not zero when they are off.
        const int Count = 3000;
        Scaler scaler = new(Each(0.25), Each(1), Each(0.5), Each(0));
        Machine machine = isGroup
            ? WithCategories(Count) with
            {
                Encoders = null,
                ColumnNames = [],
                Scaler = scaler,
            }
            : WithCategories(Count);
        ModelHeader header = machine.ToModel().Header;
        Choice choice = new([.. Enumerable.Range(0, header.ColumnCount)], isGroup, IsFree: true, AllowsNone: false);

        OptionFeatures features = OptionFeatures.Of(header, new MutableCombinations(header, [choice]), new())!;

        Assert.Equal(2 * (Count - 1), features.Changes[0].Sum(change => change.Features.Length));

        static double[] Each(double value) => [.. Enumerable.Repeat(value, Count)];
    }

    [Fact]
    public void Importance_can_be_cancelled()
    {
        SvmVerifier verifier = WithCategories(10).On("generic");
        Perturbation region = default(Perturbation).Free(verifier.Columns, "c");

        Assert.Throws<OperationCanceledException>(() => verifier.ImportanceOf([0], region, Cancelled));
    }

    [Fact]
    public void A_verdict_says_whether_the_budget_left_it_unknown()
    {
        // Two terms that cancel exactly, so that no bound on many combinations at once shows that the score is 1.
        double[] vector = [.. Enumerable.Repeat(1.0, 16)];
        SvmVerifier verifier = new Machine(new Kernel(KernelKind.Sigmoid, 0.1), 2, [vector, vector], [[1e6, -1e6]], [1]).On("generic");
        Perturbation free = Enumerable.Range(0, 16).Aggregate(default(Perturbation), (sofar, j) => sofar.Group([j], true, true));

        Assert.Equal((Outcome.Unknown, true), Run(free, Method.Hybrid, 1));
        Assert.Equal((Outcome.Robust, false), Run(free, Method.Hybrid, 1000));
        Assert.Equal((Outcome.Unknown, true), Run(Perturbation.LInf(0.1), Method.Refined, 0));
        Assert.Equal((Outcome.Unknown, true), Run(Perturbation.LInf(0.1), Method.Refined, 1));
        Assert.Equal((Outcome.Unknown, false), Run(Perturbation.LInf(0.1), Method.Hybrid, 1));

        (Outcome, bool) Run(Perturbation region, Method method, long budget)
        {
            Verdict verdict = verifier.Verify(vector, region, new VerifyOptions { Method = method, Budget = budget });
            return (verdict.Outcome, verdict.BudgetRanOut);
        }
    }

    private static WorkBudget Budget(long millions, CancellationToken cancellation = default)
    {
        WorkBudget budget = new();
        budget.Begin(millions, cancellation);
        return budget;
    }

    private static Machine Radial(int vectors)
    {
        Random random = new(1);
        double[][] rows = [.. Enumerable.Range(0, vectors).Select(_ => new[] { 5 * random.NextDouble() })];
        return new(new Kernel(KernelKind.Rbf, 1), 2, rows, [[.. rows.Select(_ => random.NextDouble() - 0.5)]], [0]);
    }

    private static Machine WithCategories(int count)
    {
        Encoder encoder = Encoder.OneHot(count);
        return new(
            new Kernel(KernelKind.Rbf, 1),
            2,
            encoder.Categories[..2],
            [
                [1, -1],
            ],
            [2]
        )
        {
            Encoders = [encoder],
            ColumnNames = ["c"],
        };
    }
}
