using PeterO.Numbers;
using SaverGen.Bounds;
using SaverGen.Engines.Blocks;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Tests.Soundness;

public class BlockBoundTests
{
    private const int Capacity = 64;

    // Adding this to 1 in single precision changes nothing.
    private const double Lost = 0.99 / (1 << 24);

    private static readonly Method[] Methods = [Method.Interval, Method.Raf, Method.Hybrid];

    [Theory]
    [InlineData("rbf", 0.2, Hazard.None)]
    [InlineData("rbf", 1.0, Hazard.Cancelling)]
    [InlineData("poly3", 0.2, Hazard.NearZero)]
    [InlineData("poly4", 1.0, Hazard.None)]
    [InlineData("sigmoid", 0.3, Hazard.None)]
    public void Block_bounds_hold_the_exact_scores(string kernel, double density, Hazard hazard)
    {
        Trial trial = Trial.Create(kernel, hazard, seed: 1, features: 170, vectors: 202, density);
        BlockBounder block = BlockOf(trial.Machine);
        EFloat[] atSample = Oracle.Scores(trial.Machine, trial.Sample);
        block.SetPoint(0, trial.Sample);
        block.EnclosePoints(1, default);
        Assert.All(atSample, (score, k) =>
        {
            Assert.True(double.IsFinite(block.BoundAtPoint(0, Goal.OfScore(k, k)).Upper));
            Oracle.AssertHolds(block.BoundAtPoint(0, Goal.OfScore(k, k)), score);
        });

        // A bound that is too close to zero is withheld, which is every bound when the scores are made to be zero.
        int checks = 0;
        foreach (double radius in (double[])[0, 1e-4, 0.03])
        {
            block.SetBox(0, TablePasses.BoxOf(trial.Sample, Perturbation.LInf(radius)));
            block.EncloseBoxes(1, default);
            EFloat[] atCorner = Oracle.Scores(trial.Machine, [.. trial.Sample.Select(x =>
                x + (trial.Random.Next(2) - 0.5) * 1.99 * radius)]);
            foreach ((Method method, int k) in Methods.SelectMany(method => atSample.Select((_, k) => (method, k))))
            {
                if (TablePasses.Bound(block, Goal.OfScore(k, k), method, [0])[0] is { } bound)
                {
                    Oracle.AssertHolds(bound, atSample[k], $"{method} at {radius}");
                    Oracle.AssertHolds(bound, atCorner[k], $"{method} at {radius}");
                    checks++;
                }
            }
        }

        Assert.True(checks > 0 || hazard == Hazard.Cancelling);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Block_sums_are_charged_for_their_longest_chain(bool isRadial)
    {
        // Each part of s.s starts at 1 and loses every later term, which is the worst that its chain can do.
        double[] vector = [.. Enumerable.Range(0, 8000).Select(j => j < RowTable.PartsOfBlockSum ? 1 : Math.Sqrt(Lost))];
        Kernel kernel = isRadial ? new(KernelKind.Rbf, 1) : new(KernelKind.Polynomial, 1, 0, 1);
        Machine machine = new(kernel, 2, [.. Enumerable.Repeat(vector, 5)], [[1, 0, 0, 0, 0]], [0]);
        EFloat exact = Oracle.Scores(machine, vector)[0];
        BlockBounder block = BlockOf(machine);
        block.SetPoint(0, vector);
        block.EnclosePoints(1, default);
        Oracle.AssertHolds(block.BoundAtPoint(0, Goal.OfScore(0, 0)), exact);
        block.SetBox(0, TablePasses.BoxOf(vector, default));
        block.EncloseBoxes(1, default);
        Assert.All(Methods, method => Oracle.AssertHolds(TablePasses.Bound(block, Goal.OfScore(0, 0), method, [0])[0]!.Value, exact));
    }

    [Fact]
    public void Gradients_are_charged_for_their_longest_chain()
    {
        // The gradient starts at 1 and loses every later term of that run of rows. In one run it would lose them all.
        const int Vectors = 3000;
        double[] corner = [1, .. new double[11]],
            vector = [1, .. Enumerable.Repeat(1e-9, 11)];
        double[] weights = [1, .. Enumerable.Repeat(Lost, Vectors - 1)];
        Machine machine = new(new Kernel(KernelKind.Polynomial, 1, 0, 1), 2, [.. Enumerable.Repeat(vector, Vectors)], [weights], [3]);
        FeatureRegion box = TablePasses.BoxOf(new double[corner.Length], Perturbation.LInf(corner));
        EFloat exact = Oracle.Scores(machine, corner)[0];

        BlockBounder block = BlockOf(machine);
        block.SetBox(0, box);
        block.EncloseBoxes(1, default);
        Oracle.AssertHolds(TablePasses.Bound(block, Goal.OfScore(0, 0), Method.Raf, [0])[0]!.Value, exact, "in a block");

        BounderList alone = machine.GenericEngine().BoundsOver(box, Method.Raf, signsOnly: true);
        Oracle.AssertHolds(alone.Bound(Goal.OfScore(0, 0)), exact, "alone");
    }

    [Theory]
    [InlineData("rbf", true)]
    [InlineData("poly3", false)]
    public void Bounds_have_the_same_bits_at_any_place_beside_any_neighbours(string kernel, bool isSparse)
    {
        (Machine machine, double[][] samples) = BlockModels.Create(kernel, Machine.LibSvm, isSparse, Capacity);
        BlockBounder block = BlockOf(machine);
        (Interval, Interval?)[] expected = BoundsAt(0, [samples[0]]);
        Assert.Contains(expected, bounds => bounds.Item2?.ExcludesZero == true);

        // These neighbours overflow and underflow.
        (samples[22], samples[49]) = ([.. samples[0].Select(x => x * 1e300)], [.. samples[0].Select(x => x * 1e-42)]);
        foreach (int place in (int[])[0, 11, 21, 50, 63])
        {
            Assert.Equal(expected, BoundsAt(place, [.. samples[..place], samples[0], .. samples[(place + 1)..]]));
        }

        (Interval, Interval?)[] BoundsAt(int place, double[][] all)
        {
            int[] places = [.. Enumerable.Range(0, all.Length)];
            Array.ForEach(places, at => block.SetPoint(at, all[at]));
            block.EnclosePoints(all.Length, default);
            Interval[] atPoint = [.. machine.Biases.Select((_, k) => block.BoundAtPoint(place, Goal.OfScore(k, k)))];
            Array.ForEach(places, at => block.SetBox(at, TablePasses.BoxOf(all[at], Perturbation.LInf(0.01))));
            block.EncloseBoxes(all.Length, default);
            return [.. atPoint.Select((bound, k) => (bound, TablePasses.Bound(block, Goal.OfScore(k, k), Method.Raf, places)[place]))];
        }
    }

    /// <summary>A block's bounder, even for a model that is too small to gain by one.</summary>
    private static BlockBounder BlockOf(Machine machine) =>
        new TablePasses(machine).Block(machine.GenericEngine().Rows!.Value.Quick!, Capacity);
}
