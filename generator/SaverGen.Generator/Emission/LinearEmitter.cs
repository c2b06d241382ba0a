using SaverGen.Models;
using static SaverGen.Generator.Emission.Literals;

namespace SaverGen.Generator.Emission;

/// <summary>
/// Prints a linear model's margins, and how far they move over a box, as sums with its weights written in. Four pairs of
/// labels share a vector constant. The runtime adds the rounding terms.
/// </summary>
internal sealed class LinearEmitter(ClassPlan plan, LinearWeights linear, CodeWriter code)
{
    private const int Lanes = StrategyPlanner.Lanes;
    private const string Vectors = "Span<Vector256<double>>";

    private static readonly Parameter Margins = new(Vectors, "margins", "Receives the margins, four pairs to a vector.");
    private static readonly Parameter Spreads = new(Vectors, "spreads", "Receives the distances, in the order of the margins.");

    private readonly Pair[][] _groups = [.. plan.Pairs().GroupBy(pair => pair.Index / Lanes).Select(group => group.ToArray())];
    private readonly double[][] _rows =
    [
        .. linear.Biases.Select((_, score) => linear.Rows.DenseRow(score, new double[linear.FeatureCount]).ToArray()),
    ];

    /// <summary>How to read the code, as lines of XML documentation.</summary>
    public static string[] Overview =>
        [
            "Each pair of labels has a margin, <c>bias + sum_j weight_j * point[j]</c>, which is positive where the first label",
            "beats the second. Each <c>Create</c> holds four pairs' constants, one in each lane, and spare lanes are zero.",
            "The runtime allows for rounding, and picks the winner.",
        ];

    public void Emit()
    {
        Method(
            new("Computes each pair's margin at a point.", "public void Margins", Parameter.Point, Margins),
            Margins,
            group => [$"sum = {Vector(OfMargins(group, score => linear.Biases[score]))}; // the biases", .. MarginSteps(group)]
        );
        Method(
            new(
                "Computes how far each margin can move over a box, which is exactly <c>sum_j |weight_j| * radius[j]</c>.",
                "public void Spreads",
                Parameter.Radius,
                Spreads
            ),
            Spreads,
            SpreadSteps
        );
    }

    /// <summary>A weight or bias of each pair's margin, from that of the scores. It has a value for every lane.</summary>
    private static double[] OfMargins(Pair[] group, Func<int, double> ofScore) =>
        [
            .. group.Select(pair => ofScore(pair.PlusScore) - (pair.MinusScore is { } minus ? ofScore(minus) : 0)),
            .. new double[Lanes - group.Length],
        ];

    private IEnumerable<string> MarginSteps(Pair[] group) =>
        Terms(group).Select(term => $"sum += {Vector(term.Weights)} * point[{Of(term.Feature)}];");

    private IEnumerable<string> SpreadSteps(Pair[] group) =>
        Terms(group)
            .Select(term => $"{Vector(term.Weights.Select(Math.Abs))} * radius[{Of(term.Feature)}]")
            .Select((product, index) => $"sum {(index == 0 ? "=" : "+=")} {product};")
            .DefaultIfEmpty($"sum = {ZeroVector};");

    /// <summary>The features that some pair of the group gives a weight.</summary>
    private IEnumerable<(int Feature, double[] Weights)> Terms(Pair[] group) =>
        Enumerable
            .Range(0, linear.FeatureCount)
            .Select(j => (Feature: j, Weights: OfMargins(group, score => _rows[score][j])))
            .Where(term => term.Weights.Any(weight => weight != 0));

    private void Method(MethodHeader header, Parameter output, Func<Pair[], IEnumerable<string>> sumOfGroup)
    {
        List<string> steps = [];
        foreach (Pair[] group in _groups)
        {
            string titles = string.Join("; ", group.Select(pair => Comment(pair.Title.Text)));
            steps.Add($"// {(group.Length == 1 ? "First lane" : "Lanes")}: {titles}");
            steps.AddRange(sumOfGroup(group));
            steps.Add($"{output.Name}[{Of(group[0].Index / Lanes)}] = sum;");
        }

        const string Sum = "Vector256<double> sum";
        code.Method(header with { Attributes = CodeWriter.InlineIfShort(steps) });
        code.Body([CodeWriter.Declare(Sum, steps)], steps, [], header.Declarations, Sum);
    }
}
