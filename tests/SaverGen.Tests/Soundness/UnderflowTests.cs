using SaverGen.Engines;
using SaverGen.Engines.Wide;
using SaverGen.Models;
using SaverGen.Numerics;
using SaverGen.Proofs;
using SaverGen.Regions;
using SaverGen.Verification;

namespace SaverGen.Tests.Soundness;

/// <summary>Products that underflow to zero, and whose later factors are large enough for that to change a sign.</summary>
public class UnderflowTests
{
    [Theory]
    [MemberData(nameof(Theories.EnginesAndMethods), MemberType = typeof(Theories))]
    public void Gamma_times_a_vector_s_entry_is_not_taken_for_zero_beside_a_free_column(string engine, Method method)
    {
        // The score is x / 1e130, and gamma times the entry is 1e-330.
        Machine machine = new(new Kernel(KernelKind.Polynomial, 1e-220, 0, 1), 2, [[1e-110, 0]], [[1e200]], [0])
        {
            Encoders = [Encoder.Number([0, 1, 1, 0]), new([], [[0], [1], [2], [3], [4]])],
            ColumnNames = ["x", "c"],
        };
        SvmVerifier verifier = machine.On(engine);

        Assert.NotEqual(Outcome.Robust, verifier.Verify([1e130, 0], Free(3e130), method).Outcome);
        Assert.Equal(Outcome.Robust, verifier.Verify([1e130, 0], Free(3e129), method).Outcome);

        Perturbation Free(double radius) => Perturbation.LInf(radius).Free(verifier.Columns, "c");
    }

    [Fact]
    public void Gamma_times_the_bias_is_not_taken_for_zero_behind_a_projection()
    {
        // The score is (exp(-x^2 / 1e100) - 0.5) / 1e200, which is negative at the region's ends.
        Machine machine = new(new Kernel(KernelKind.Rbf, 1e-200), 2, [[0]], [[1e-200]], [-0.5e-200])
        {
            Encoders = [Encoder.Number([0, 1, 1, 0])],
            Projection = [[1e50, 0]],
        };
        Engine engine = machine.GenericEngine();
        RowTable table = engine.Rows!.Value.Exact;
        WorkBudget budget = new();
        RidgeProof duel = new(engine.Model, table, budget);
        Box box = Box.For(engine.Model.Header);
        box.Enclose([0], Perturbation.LInf(1e50), machine.Map);
        duel.Start(Goal.OfScore(0, 0), box);
        new RidgeStages(duel, table.CreatePass(), budget).ChoosePivot();

        // This is the chord of the bias's term, which is concave.
        double[] slopes = [0, -0.5e-200 * (Math.E - 1), 0, 0, 0, 0, 0],
            bends = new double[slopes.Length];
        double first = duel.TryLines(slopes);
        duel.SetParabolas(slopes, bends);
        double second = duel.TryMultipliers([1e-200])!.Value;

        Assert.All([first, second], bound => Assert.InRange(bound, -1e-199, Oracle.Scores(machine, [1e50])[0].ToDouble()));
    }
}
