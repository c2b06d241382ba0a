using PeterO.Numbers;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Tests.Soundness;

/// <summary>Each model here leaves one source of error in a kernel's argument, which every table and a block must allow for.</summary>
public class KernelArgumentTests
{
    // Adding this to 1 in single precision changes nothing.
    private const double Lost = 0.99 / (1 << 24);

    private static readonly Method[] Methods = [Method.Interval, Method.Raf, Method.Hybrid];
    private static readonly Kernel Dot = new(KernelKind.Polynomial, 1, 0, 1);

    // With a stride of 16, a lone sample adds all the values in one lane. With a stride of 1, a block has the longer chains.
    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(16, false)]
    [InlineData(16, true)]
    public void A_dot_product_and_its_reach_keep_their_small_terms(int stride, bool isReach)
    {
        double[] vector =
        [
            .. Enumerable.Range(0, 4000).Select(j => j % stride > 0 ? 0 : j < RowTable.PartsOfBlockSum ? 1 : Math.Sqrt(Lost)),
        ];
        FeatureRegion box = TablePasses.BoxOf(
            isReach ? new double[vector.Length] : vector,
            isReach ? Perturbation.LInf(vector) : default
        );
        AssertBoundsHold(
            new(
                Dot,
                2,
                [vector],
                [
                    [1],
                ],
                [10]
            ),
            box,
            vector
        );
    }

    [Fact]
    public void A_distance_allows_for_rounding_two_long_vectors() =>
        AssertBoundsHold(new(new(KernelKind.Rbf, 1), 2, [[15.1]], [[1]], [0]), [15.11]);

    [Fact]
    public void A_distance_of_direct_differences_allows_for_its_long_sum()
    {
        // Each lane starts at 64 and loses every later square.
        double[] vector = [.. Enumerable.Range(0, 4000).Select(j => j < 8 ? 8 : Math.Sqrt(0.99 * 64 * Math.ScaleB(1, -53)))];
        AssertBoundsHold(new(new(KernelKind.Rbf, 1), 2, [vector], [[1]], [0]), new double[vector.Length]);
    }

    // The gradient starts just above 1. It loses every later row of the first run, and then each later run as a whole.
    [Theory]
    [InlineData(false, RowTable.RowsPerPartialSum)]
    [InlineData(false, 1 << 16)]
    [InlineData(true, 1 << 16)]
    public void A_gradient_keeps_its_small_terms(bool isRadial, int vectors)
    {
        const int Run = RowTable.RowsPerPartialSum;
        double[] weights = [1 + (1.0 / 1024), .. Enumerable.Range(1, vectors - 1).Select(row => row < Run ? Lost : Lost / Run)];

        // Over this box, so small a gamma leaves the kernel straight enough that its line's error hides nothing.
        Machine one = new(isRadial ? new(KernelKind.Rbf, 6e-6) : Dot, 2, [[1]], [[1]], [0]);
        int bias = isRadial ? 0 : 3;
        EFloat total = weights.Aggregate(EFloat.Zero, (sum, weight) => sum.Add(Oracle.Of(weight)));
        AssertBoundsHold(
            one with { Vectors = [.. weights.Select(_ => one.Vectors[0])], Coefficients = [weights], Biases = [bias] },
            TablePasses.BoxOf([0], Perturbation.LInf(1)),
            Oracle.Scores(one, [-1])[0].Multiply(total).Add(bias),
            [Method.Raf]
        );
    }

    [Fact]
    public void A_gradient_allows_for_the_factors_that_it_drops() =>
        AssertBoundsHold(new(Dot, 2, [[1]], [[9e-31]], [0]), TablePasses.BoxOf([3], Perturbation.LInf(1)), [4]);

    [Theory]
    [InlineData(1e10, 1e-46, 1)]
    [InlineData(1e-46, 1e10, 1e10)]
    [InlineData(1e-15, 1e-15, 1e-300)]
    public void A_bound_allows_for_what_underflows(double vector, double point, double weight) =>
        AssertBoundsHold(new(Dot, 2, [[vector]], [[weight]], [0]), [point]);

    [Fact]
    public void A_sum_that_overflows_in_single_precision_proves_nothing() =>
        AssertBoundsHold(new(new(KernelKind.Sigmoid, 1e-42), 2, [[1e11]], [[1]], [-0.5]), [1e30]);

    // Over these boxes a kernel is far steeper at one end than its line is.
    [Theory]
    [InlineData("Polynomial", 4, 0)]
    [InlineData("Polynomial", 9, 0)]
    [InlineData("Polynomial", 2, 0.1)]
    [InlineData("Polynomial", 3, 4)]
    [InlineData("Rbf", 0, 1.5)]
    [InlineData("Rbf", 0, -4)]
    [InlineData("Sigmoid", 0, 0.5)]
    [InlineData("Sigmoid", 0, 2.2)]
    [InlineData("Sigmoid", 0, 5)]
    public void Single_precision_gives_up_on_no_duel_that_double_precision_decides(string kind, int degree, double centre)
    {
        Machine machine = new(new(Enum.Parse<KernelKind>(kind), 1, 0, degree), 2, [[1.1]], [[1]], [0]);
        FeatureRegion box = TablePasses.BoxOf([centre], Perturbation.LInf(2));
        foreach (Method method in Methods)
        {
            TablePasses unbiased = new(machine);
            Interval exact = unbiased.Alone(unbiased.Exact, box, method, signsOnly: false)!.Value;
            double gap = 1e-9 * (exact.Upper - exact.Lower);
            foreach (double bias in (double[])[gap - exact.Lower, -gap - exact.Upper])
            {
                TablePasses passes = new(machine with { Biases = [bias] });
                Assert.True(passes.Alone(passes.Exact, box, method, signsOnly: true)?.ExcludesZero);
                Assert.All(passes.Quick, table =>
                {
                    Assert.True(passes.Alone(table, box, method, signsOnly: true) is null or { ExcludesZero: true }, $"{method}");
                    Assert.True(passes.InBlock(table, box, method) is null or { ExcludesZero: true }, $"{method} in a block");
                });
            }
        }
    }

    private static void AssertBoundsHold(Machine machine, double[] point) =>
        AssertBoundsHold(machine, TablePasses.BoxOf(point, default), point);

    private static void AssertBoundsHold(Machine machine, FeatureRegion box, double[] point) =>
        AssertBoundsHold(machine, box, Oracle.Scores(machine, point)[0], Methods);

    private static void AssertBoundsHold(Machine machine, FeatureRegion box, EFloat exact, Method[] methods)
    {
        TablePasses passes = new(machine);
        foreach (Method method in methods)
        {
            foreach (RowTable table in (RowTable[])[passes.Exact, .. passes.Quick])
            {
                Oracle.AssertHolds(passes.Alone(table, box, method, signsOnly: false)!.Value, exact, $"{method} alone");
                if (table.Chunks is not null && passes.InBlock(table, box, method) is { } bound)
                {
                    Oracle.AssertHolds(bound, exact, $"{method} in a block");
                }
            }
        }
    }
}
