using PeterO.Numbers;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Engines.Linear;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Tests.Fixtures;

/// <summary>Short ways to an engine's bounds, for tests of the layers under the API.</summary>
internal static class EngineParts
{
    /// <summary>The engine's own list of bounders, started on a region.</summary>
    public static BounderList BoundsOver(this Engine engine, FeatureRegion region, Method method, bool signsOnly = false)
    {
        BounderList bounders = engine.CreateBounders(new());
        bounders.Start(region, method, signsOnly);
        return bounders;
    }

    /// <summary>A linear model's usual engine, and its rows alone, held densely and sparsely.</summary>
    public static Engine[] LinearEngines(this Machine machine)
    {
        (Engine usual, SvmModel model) = (machine.GenericEngine(), machine.ToModel());
        LinearWeights linear = usual.Model.Linear!;
        int features = linear.FeatureCount;
        WeightRows[] layouts =
        [
            new DenseWeightRows(
                [.. linear.Biases.SelectMany((_, k) => linear.Rows.DenseRow(k, new double[features]).ToArray())],
                features
            ),
            new SparseWeightRows(new(model.Vectors, model.Coefficients, features), linear.Rows.Largest),
        ];
        return
        [
            usual,
            .. layouts.Select(rows => EngineFactory.Linear(new(usual.Model with { Linear = linear with { Rows = rows } }), null)),
        ];
    }

    /// <summary>
    /// The screen's own bounds on a margin around a sample, entered by its box and by the sample. A bound is the whole line if the
    /// screen leaves it to the next bounder.
    /// </summary>
    public static Interval[] ScreenBounds(this LinearScreenTable table, Goal goal, double[] sample, Perturbation region)
    {
        BounderList byBox = new([new(new LinearScreen(table), Domain.Hybrid)]),
            bySample = new([new(new LinearScreen(table), Domain.Hybrid)]);
        Box box = TablePasses.BoxOf(sample, region);
        byBox.Start(box, Method.Hybrid, signsOnly: true);
        bySample.Start(box, Method.Hybrid, signsOnly: true, continues: bySample.SettleAround(sample, region) is not null);
        return [byBox.Bound(goal), bySample.Bound(goal)];
    }

    /// <summary>A goal's exact value, given the exact scores.</summary>
    public static EFloat ValueAt(this Goal goal, EFloat[] scores) =>
        goal
            .Terms.ToArray()
            .Aggregate(Oracle.Of(goal.Offset), (sum, term) => sum.Add(scores[term.Score].Multiply(Oracle.Of(term.Weight))));
}
