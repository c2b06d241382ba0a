using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Regions;

namespace SaverGen.Engines.Taylor;

/// <summary>What all threads share of a narrow model's Taylor expansions. Whatever a build did not compute is computed here.</summary>
internal sealed class TaylorTables
{
    /// <summary>The most coefficients in an expansion that takes no budget. It keeps one to about a hundred predictions.</summary>
    public const int MostQuickMonomials = 2000;

    /// <summary>The most coefficients in any expansion.</summary>
    public const int MostMonomials = 40_000;

    /// <summary>The highest order of an RBF expansion. The rounding argument counts on it.</summary>
    public const int HighestOrder = 8;

    private readonly Lazy<MonomialTable>[] _quickTables;
    private readonly Lazy<MonomialTable>[] _largeTables;
    private readonly Func<Moments> _createMoments;

    public TaylorTables(PreparedModel model, Func<Moments> createMoments)
    {
        (Model, Norms, _createMoments) = (model, new(model), createMoments);
        (_quickTables, _largeTables) = (Tables(MostQuickMonomials), Tables(MostMonomials));
        if (model.Header.Kernel.Kind == KernelKind.Rbf)
        {
            TotalWeights = [.. Enumerable.Range(0, model.Header.ScoreCount).Select(model.Dual!.TotalWeight)];
            LongestGoal = KernelScale.LongestGoal(model);

            // Made now, so that a proof at a higher order than before allocates nothing.
            Array.ForEach(_quickTables[1..(HighestOrder + 1)], table => _ = table.Value);
        }

        Lazy<MonomialTable>[] Tables(int mostMonomials) =>
            [
                .. from degree in Enumerable.Range(0, NarrowModels.HighestDegree + 1)
                select new Lazy<MonomialTable>(() =>
                    new(
                        Enumerable.Range(0, Math.Max(MostVariables(model.Header), model.Header.FeatureCount) + 1)
                            .Last(n => Monomials.Count(n, degree) <= mostMonomials),
                        degree
                    )
                ),
            ];
    }

    public PreparedModel Model { get; }

    public NormCache Norms { get; }

    /// <summary>An RBF model's <see cref="DualWeights.TotalWeight"/> for each score.</summary>
    public double[] TotalWeights { get; } = [];

    public int LongestGoal { get; }

    /// <summary>A box with more symbols that move has no expansion.</summary>
    public static int MostVariables(ModelHeader header) => Math.Min(FeatureRegion.SymbolCount(header), NarrowModels.MostFeatures);

    /// <summary>Whether a narrow model's kernel has expansions.</summary>
    public static bool Suits(PreparedModel model) =>
        model.Header.Kernel
            is { Kind: KernelKind.Rbf }
                or { Kind: KernelKind.Polynomial, Degree: >= 1 and <= NarrowModels.HighestDegree };

    /// <summary>Makes a thread's expander.</summary>
    public Expander CreateExpander(WorkBudget budget) =>
        Model.Header.Kernel.Kind switch
        {
            KernelKind.Rbf => new RbfExpander(this, _createMoments(), budget),
            KernelKind.Polynomial => new PolynomialExpander(this, _createMoments()),
            var other => throw other.Unhandled(),
        };

    /// <summary>
    /// A table that holds this many variables, of which there must be no more than <see cref="MostMonomials"/> allows.
    /// </summary>
    public MonomialTable TableFor(int variables, int degree) =>
        (Monomials.Count(variables, degree) <= MostQuickMonomials ? _quickTables : _largeTables)[degree].Value;
}
