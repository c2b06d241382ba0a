using SaverGen.Models;
using static SaverGen.Generator.Emission.Literals;

namespace SaverGen.Generator.Emission;

/// <summary>
/// Prints a linear model's margins and spreads as sums with its weights written in, four pairs to a vector constant.
/// The runtime adds the rounding terms.
/// </summary>
internal sealed class LinearEmitter(ClassPlan plan, LinearWeights linear, CodeWriter code)
{
    private readonly Pair[][] _groups =
    [
        .. plan.Pairs().GroupBy(pair => pair.Index / StrategyPlanner.Lanes).Select(group => group.ToArray()),
    ];

    public void Emit()
    {
        Method(
            "// Each margin is w.x + b.",
            "Margins",
            "x",
            "margins",
            pair => Margin(pair, score => linear.Biases[score]),
            weight => weight
        );
        Method(
            "// Over a box it moves by exactly sum |w_j| r_j, so intervals and affine forms agree.",
            "Spreads",
            "r",
            "spreads",
            _ => 0,
            Math.Abs
        );
    }

    private static double Margin(Pair pair, Func<int, double> ofScore) =>
        ofScore(pair.Plus) - (pair.Minus is { } minus ? ofScore(minus) : 0);

    private static double[] Lanes(Pair[] group, Func<Pair, double> value) =>
        [.. group.Select(value), .. new double[StrategyPlanner.Lanes - group.Length]];

    private void Method(
        string comment,
        string name,
        string input,
        string output,
        Func<Pair, double> constant,
        Func<double, double> factor
    )
    {
        List<string> steps = [];
        foreach (Pair[] group in _groups)
        {
            steps.Add($"// {string.Join("; ", group.Select(pair => pair.Title))}");
            double[] start = Lanes(group, constant);
            steps.Add($"sum = {(start.Any(value => value != 0) ? Vector(start) : "default")};");
            steps.AddRange(
                Enumerable
                    .Range(0, linear.FeatureCount)
                    .Select(j => (Index: Of(j), Weights: Lanes(group, pair => factor(Margin(pair, score => linear.Row(score)[j])))))
                    .Where(feature => feature.Weights.Any(weight => weight != 0))
                    .Select(feature => $"sum += {Vector(feature.Weights)} * {input}[{feature.Index}];")
            );
            steps.Add($"{output}[{Of(group[0].Index / StrategyPlanner.Lanes)}] = sum;");
        }

        string[] parameters = [$"ReadOnlySpan<double> {input}", $"Span<Vector256<double>> {output}"];
        code.Paragraph([comment, .. CodeWriter.InlineIfShort(steps), $"public void {name}({string.Join(", ", parameters)})"]);
        code.Body(["Vector256<double> sum = default;"], steps, [], [.. parameters, "ref Vector256<double> sum"]);
    }
}
