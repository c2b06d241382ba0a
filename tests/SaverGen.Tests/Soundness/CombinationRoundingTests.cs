using PeterO.Numbers;
using SaverGen.Engines.Choices;
using SaverGen.Models;

namespace SaverGen.Tests.Soundness;

/// <summary>For each term in a bounder's bound, a model on which the others fall short. See build/rounding/choices.toml.</summary>
public class CombinationRoundingTests
{
    // Enough options for a bounder.
    private const int Options = 5;

    // These add up to 1, and in doubles to 0.
    private static readonly double[] Cancelling = [1e17, 1, -1e17];

    private static readonly Kernel Linear = new(KernelKind.Linear);
    private static readonly Kernel FirstPower = new(KernelKind.Polynomial, 1, 0, 1);
    private static readonly Kernel Sigmoid = new(KernelKind.Sigmoid, 1);

    [Fact]
    public void A_linear_shared_bound_pays_for_an_options_sum() => AssertHolds(Term(Linear, [1, 1, 1]), [Cancelling]);

    [Fact]
    public void A_linear_shared_bound_pays_for_inexact_weights() =>
        AssertHolds(new(Linear, 2, [[1e34], [1e17], [1], [-1e17], [-1e34]], [[1, 1, 1, 1, 1]], [0]), [[1]]);

    [Fact]
    public void A_linear_shared_bound_pays_for_a_weight_whose_rounding_term_underflows() =>
        AssertHolds(Term(Linear, [3e-320]), [[1e300 / 3]]);

    [Fact]
    public void A_linear_shared_bound_pays_for_a_product_that_underflows() => AssertHolds(Term(Linear, [1e-200]), [[1e-200]]);

    [Fact]
    public void A_shared_bound_pays_for_adding_the_bias() =>
        Assert.All([Linear, FirstPower], kernel => AssertHolds(Term(kernel, [1e-20]) with { Biases = [1] }, [[1]]));

    [Fact]
    public void A_shared_bound_pays_for_an_option_that_its_projection_rounds() =>
        Assert.All([Linear, FirstPower], kernel =>
            AssertHolds(Term(kernel, [1]) with { Projection = [[1, 1, 1, 0]] }, [[0, 0, 0], Cancelling])
        );

    [Fact]
    public void A_shared_bound_pays_for_a_dot_product_that_cancels() =>
        Assert.All([FirstPower, Sigmoid], kernel => AssertHolds(Term(kernel, [1, 1, 1]), [Cancelling]));

    [Fact]
    public void A_shared_bound_pays_for_offsets_whose_squares_underflow() =>
        AssertHolds(Term(FirstPower with { Gamma = 1e100 }, [1e100, 1e100, 1e100]), [[1e-183, 1e-200, -1e-183]]);

    [Fact]
    public void A_shared_bound_pays_for_a_distance_that_cancels() =>
        AssertHolds(Term(new(KernelKind.Rbf, 1), [1e6, 0]), [[0]], number: 1e6 + 0.3);

    [Fact]
    public void A_shared_bound_gives_up_on_a_distance_that_overflows() =>
        AssertHolds(Term(new(KernelKind.Rbf, 1e-308), [1e154]), [[-1e154]]);

    [Fact]
    public void A_shared_bound_pays_for_a_feature_that_gets_no_direction() =>
        Assert.All([FirstPower, new(KernelKind.Rbf, 1)], kernel => AssertHolds(Term(kernel, [1, 0]), [[0]], number: 0, radius: 1e-10));

    [Fact]
    public void A_shared_bound_pays_for_each_kernels_own_rounding()
    {
        AssertHolds(Term(new(KernelKind.Rbf, 1e-12), [1]), [[0]]);
        AssertHolds(Term(Sigmoid, [1e-5]), [[1]]);
        AssertHolds(new(FirstPower with { Degree = 0 }, 2, [[1], [1]], [[1, 1e-20]], [0]), [[1]]);
    }

    [Fact]
    public void A_shared_bound_pays_for_a_factor_that_is_flushed_to_zero() =>
        AssertHolds(Term(new(KernelKind.Rbf, 1), [26.6]) with { Coefficients = [[1e20]] }, [[0]]);

    [Fact]
    public void A_shared_bound_allows_for_curvature()
    {
        AssertHolds(Term(new(KernelKind.Rbf, 1), [0, 0]), [[0]], number: 0, radius: 0.5);
        AssertHolds(Term(new(KernelKind.Rbf, 1), [3, 0]), [[0]], number: 0, radius: 0.1);
        AssertHolds(Term(FirstPower with { Degree = 2 }, [1, 0]), [[0]], number: 0, radius: 1);
        AssertHolds(Term(Sigmoid, [1, 0]), [[0]], number: 0.66, radius: 0.1);
    }

    [Fact]
    public void A_shared_bound_allows_for_the_choices_that_are_not_fixed() =>
        Assert.All([Linear, FirstPower, new(KernelKind.Rbf, 1)], kernel => AssertHolds(Term(kernel, [1]), [[0], [1]]));

    [Fact]
    public void A_shared_bound_pays_for_summing_lines_far_larger_than_their_terms()
    {
        // The first term's line is raised by 200,000. Each later term is 0.6 of that sum's last place, and is rounded up.
        const int Small = 800;
        double weight = Math.ScaleB(0.6, -35);
        double[][] vectors = [[1, 0], .. Enumerable.Repeat<double[]>([0, 1], Small)];
        Machine machine = new(FirstPower with { Degree = 900 }, 2, vectors, [[1, .. Enumerable.Repeat(weight, Small)]], [0]);
        CombinationBounder bounder = BounderOf(WithColumns(machine, [[1]], hasNumber: true), [0, 0], radius: 1);
        Assert.InRange(bounder.Bound(Goal.OfScore(0, 0)).Lower, -1e-3, Small * weight);
    }

    private static Machine Term(Kernel kernel, double[] vector) => new(kernel, 2, [vector], [[1]], [0]);

    /// <summary>The columns are a number, if there is one, and then a category. Its last option is repeated as needed.</summary>
    private static Machine WithColumns(Machine machine, double[][] options, bool hasNumber)
    {
        Encoder category = new([], [.. options, .. Enumerable.Repeat(options[^1], Options - options.Length)]);
        return hasNumber
            ? machine with { Encoders = [Encoder.Number([0, 1, 1, 0]), category], ColumnNames = ["x", "c"] }
            : machine with { Encoders = [category], ColumnNames = ["c"] };
    }

    private static CombinationBounder BounderOf(Machine machine, double[] sample, double radius)
    {
        SvmVerifier verifier = machine.On("generic");
        ChoiceSpace space = new(verifier.Model, new());
        space.SetSample(sample, Perturbation.LInf(radius).Free(verifier.Columns, "c"));
        return space.StartBounder()!;
    }

    /// <summary>Checks the bound over all the options, and each one's own, at the middle and the ends of the number's range.</summary>
    private static void AssertHolds(Machine bare, double[][] options, double? number = null, double radius = 0)
    {
        Machine machine = WithColumns(bare, options, number is not null);
        CombinationBounder bounder = BounderOf(machine, Row(0, 0), radius);
        Interval whole = bounder.Bound(Goal.OfScore(0, 0));
        for (int option = 0; option < options.Length; option++)
        {
            bounder.Choose([option]);
            foreach (double[] row in (double[][])[Row(-0.999, option), Row(0, option), Row(0.999, option)])
            {
                foreach (EFloat score in (EFloat[])[Oracle.Scores(machine, row)[0], Oracle.Of(machine.On("generic").Scores(row)[0])])
                {
                    Oracle.AssertHolds(whole, score, "any option");
                    Oracle.AssertHolds(bounder.Bound(Goal.OfScore(0, 0)), score, $"option {option}");
                }
            }
        }

        double[] Row(double noise, int option) => number is { } middle ? [middle + (noise * radius), option] : [option];
    }
}
