using SaverGen.Models;
using static SaverGen.Generator.Emission.KernelFunctionEmitter;
using static SaverGen.Generator.Emission.Literals;
using static SaverGen.Generator.Emission.Parameter;

namespace SaverGen.Generator.Emission;

/// <summary>
/// Prints a kernel model: methods for each group of four support vectors, which compute their kernels at a point and their
/// sums over a box, and methods for each score and each pair of labels, which weigh the groups that they use.
/// </summary>
internal sealed class KernelEmitter(ClassPlan plan, DualWeights dual, CodeWriter code)
{
    // In a tiny model the calls cost as much as the sums. In a larger one, inlining would exhaust the JIT's budget.
    private const int MostConstantsToInline = 600;

    private const string Vectors = "Span<Vector256<double>>";

    private static readonly Parameter Kernels = new(Vectors, "kernels", "Working space: each group's kernels.");
    private static readonly Parameter Forms = new("Span<KernelForm>", "forms", "Working space: each group's enclosed kernels.");
    private static readonly Parameter Gradient = new(Vectors, "gradient", "Working space: the sums for a margin's gradient.");
    private static readonly Parameter Scores = new("Span<double>", "scores", "Receives the scores.");
    private static readonly Parameter Bounds = new("Span<Interval>", "bounds", "Receives a bound for each pair of labels.");

    private readonly VectorGroups _groups = new(dual, plan.Header.FeatureCount);
    private readonly Pair[] _pairs = [.. plan.Pairs()];
    private readonly Title[] _scores = plan.ScoreTitles();
    private readonly string[] _inlining =
        StrategyPlanner.UnrolledConstants(plan.Model) <= MostConstantsToInline ? [CodeWriter.Inline] : [];

    private IEnumerable<string> GroupNumbers => Enumerable.Range(0, _groups.Count).Select(Of);

    /// <summary>How to read the code, as lines of XML documentation.</summary>
    public static string[] Overview(ClassPlan plan) =>
        [
            "A score at the point x is a bias plus a weighted sum of kernels, one for each support vector s:",
            $"<c>{Formula(plan.Header.Kernel)}</c>. A pair of labels has a margin, which is positive where the first label beats",
            plan.IsOneVsRest
                ? "the second: the first's score, with the bias <c>plusBias</c>, less the second's, with <c>minusBias</c>."
                : "the second. Here the margin is the pair's score, whose bias is <c>plusBias</c>, and no other is subtracted.",
            "Support vectors go in groups of four. Each <c>Create</c> holds a group's values of one feature, or its weights, with",
            "one support vector in each lane. Spare lanes repeat the last support vector, and have no weight.",
        ];

    public void Emit()
    {
        code.Paragraph("// The number of groups of four support vectors.", $"public int GroupCount => {Of(_groups.Count)};");
        EmitScores();
        EmitBounds(
            new(
                "Bounds each pair's margin over a box, by intervals.",
                "public void IntervalBounds",
                [Centre, Radius, Tolerance, Forms, Bounds]
            ),
            EncloseInIntervals,
            IntervalBoundCall
        );
        EmitBounds(
            new(
                "Bounds each pair's margin over a box, by reduced affine forms, in which the kernels' slopes can cancel.",
                "public void AffineBounds",
                [Centre, Radius, Tolerance, Forms, Gradient, Bounds]
            ),
            EncloseInAffineForms,
            AffineBoundCall
        );
        new KernelFunctionEmitter(plan.Header.Kernel, code).Emit();
        for (int group = 0; group < _groups.Count; group++)
        {
            EmitGroup(group);
        }

        for (int score = 0; score < _scores.Length; score++)
        {
            EmitScore(score);
        }

        foreach (Pair pair in _pairs)
        {
            EmitIntervalBound(pair);
            EmitAffineBound(pair);
        }
    }

    private static string IntervalBoundCall(Pair pair) => $"IntervalBound_{pair.Title.Identifier}(forms, tolerance)";

    private static string AffineBoundCall(Pair pair) =>
        $"AffineBound_{pair.Title.Identifier}(forms, gradient, centre, radius, tolerance)";

    private static string AddToMargin((int Group, string Constant) weights) =>
        $"margin.Add({weights.Constant}, forms[{Of(weights.Group)}]);";

    private void EmitScores()
    {
        MethodHeader header = new("Computes each score at a point.", "public void Scores", Point, Kernels, Scores);
        string[] steps =
        [
            .. GroupNumbers.Select(group => $"kernels[{group}] = KernelsOfGroup{group}(point);"),
            .. _scores.Select((title, score) => $"scores[{Of(score)}] = Score_{title.Identifier}(kernels);"),
        ];
        code.Method(header);
        code.Body([], steps, [], header.Declarations);
    }

    private void EmitBounds(MethodHeader header, string enclose, Func<Pair, string> boundCall)
    {
        string[] steps =
        [
            .. GroupNumbers.Select(group => $"forms[{group}] = {enclose}(BoxSumsOfGroup{group}(centre, radius), tolerance);"),
            .. _pairs.Select(pair => $"bounds[{Of(pair.Index)}] = {boundCall(pair)};"),
        ];
        code.Method(header);
        code.Body([], steps, [], header.Declarations);
    }

    private void EmitGroup(int group)
    {
        // A zero adds nothing to a dot product, but does to a distance.
        bool isRadial = plan.Header.Kernel.Kind == KernelKind.Rbf;
        (int Feature, string Constant)[] features = [.. _groups.Features(group, keepZeros: isRadial)];
        string vectors = _groups.Describe(group),
            sum = isRadial ? "squared distance to" : "dot product with";
        EmitSums(
            new($"The kernel at a point, for {vectors}.", $"private static Vector256<double> KernelsOfGroup{Of(group)}", Point),
            $"{Evaluate}(sums)"
        );
        EmitSums(
            new(
                $"The {sum} a box's centre, and how far it can move, for {vectors}.",
                $"private static FeatureSums BoxSumsOfGroup{Of(group)}",
                [Centre, Radius]
            ),
            "sums"
        );

        void EmitSums(MethodHeader header, string result)
        {
            code.Method(header with { Attributes = _inlining });
            code.Body(
                ["FeatureSums sums = default;"],
                [.. features.Select(term => $"sums.{(isRadial ? "Distance" : "Dot")}({term.Constant}, {Arguments(term.Feature)});")],
                [$"return {result};"],
                header.Declarations,
                "FeatureSums sums"
            );

            string Arguments(int feature) => string.Join(", ", header.Parameters.Select(span => $"{span.Name}[{Of(feature)}]"));
        }
    }

    private void EmitScore(int score)
    {
        const string Sum = "Vector256<double> sum";
        Title title = _scores[score];
        MethodHeader header = new($"The score of {Xml(title.Text)}.", $"private static double Score_{title.Identifier}", Kernels);
        code.Method(header with { Attributes = _inlining });
        code.Body(
            [$"{Sum} = {ZeroVector};"],
            [.. _groups.Weights(score).Select(weights => $"sum += {weights.Constant} * kernels[{Of(weights.Group)}];")],
            [$"return {Plus("Sum(sum)", dual.Biases[score])};"],
            header.Declarations,
            Sum
        );
    }

    private void EmitIntervalBound(Pair pair)
    {
        string summary = $"Bounds the margin of {Xml(pair.Title.Text)} by intervals.";
        code.Method(new(summary, $"private static Interval IntervalBound_{pair.Title.Identifier}", Forms, Tolerance));
        code.Body(
            ["ScoreSum margin = default;"],
            [.. MarginWeights(pair).Select(AddToMargin)],
            [$"return tolerance.Bound(margin, {BiasArguments(pair)});"],
            [Forms.Declaration],
            "ScoreSum margin"
        );
    }

    private void EmitAffineBound(Pair pair)
    {
        const string Slopes = "Vector256<double> slopes";
        string summary = $"Bounds the margin of {Xml(pair.Title.Text)} by reduced affine forms.";
        string[] steps = [.. GradientSteps(pair)],
            slopes = MarginWeights(pair).Any() ? [Slopes] : [];
        code.Method(
            new(summary, $"private static Interval AffineBound_{pair.Title.Identifier}", Forms, Gradient, Centre, Radius, Tolerance)
        );
        code.Body(
            ["ScoreSum margin = default;", .. slopes.Select(variable => CodeWriter.Declare(variable, steps))],
            steps,
            [$"return tolerance.Bound(margin, gradient, centre, radius, {BiasArguments(pair)});"],
            [Forms.Declaration, Gradient.Declaration],
            ["ScoreSum margin", .. slopes]
        );
    }

    /// <summary>Adds each group to the margin and to its gradient. That arrives uncleared, so a first term is assigned.</summary>
    private IEnumerable<string> GradientSteps(Pair pair)
    {
        HashSet<int> assigned = [];
        foreach ((int Group, string Constant) weights in MarginWeights(pair))
        {
            yield return "slopes = " + AddToMargin(weights);
            foreach ((int feature, string values) in _groups.Features(weights.Group, keepZeros: false))
            {
                yield return $"gradient[{Of(feature)}] {(assigned.Add(feature) ? "=" : "+=")} slopes * {values};";
            }
        }

        foreach (int feature in Enumerable.Range(0, plan.Header.FeatureCount).Except(assigned))
        {
            yield return $"gradient[{Of(feature)}] = {ZeroVector};";
        }
    }

    private IEnumerable<(int Group, string Constant)> MarginWeights(Pair pair) =>
        _groups.Weights(pair.PlusScore).Concat(pair.MinusScore is { } minus ? _groups.Weights(minus, negated: true) : []);

    private string BiasArguments(Pair pair) =>
        $"plusBias: {Of(dual.Biases[pair.PlusScore])}, minusBias: {Of(pair.MinusScore is { } minus ? dual.Biases[minus] : 0)}";
}
