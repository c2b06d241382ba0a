using SaverGen.Models;
using static SaverGen.Generator.Emission.Literals;

namespace SaverGen.Generator.Emission;

/// <summary>
/// Prints a kernel model with four support vectors to a vector constant: a method for each group of four, which
/// evaluates or encloses their kernels, and a method for each score, which weighs the groups that it uses.
/// </summary>
internal sealed class KernelEmitter(ClassPlan plan, DualWeights dual, CodeWriter code)
{
    private const int Lanes = StrategyPlanner.Lanes;
    private const string Point = "ReadOnlySpan<double> x";
    private const string Centre = "ReadOnlySpan<double> c";
    private const string Radius = "ReadOnlySpan<double> r";
    private const string Tolerance = "in Tolerance tolerance";
    private const string Values = "Span<Vector256<double>> k";
    private const string Forms = "Span<KernelForm> k";
    private const string Gradient = "Span<Vector256<double>> gradient";
    private const string Bounds = "Span<Interval> bounds";

    private readonly Kernel _kernel = plan.Header.Kernel;
    private readonly int[] _groups = [.. Enumerable.Range(0, (dual.Vectors.Count + Lanes - 1) / Lanes)];
    private readonly Pair[] _pairs = [.. plan.Pairs()];
    private readonly string[] _titles = plan.ScoreTitles();

    // In a tiny model the calls cost as much as the sums. In a larger one, inlining would exhaust the JIT's budget.
    private readonly string[] _inlining = StrategyPlanner.UnrolledConstants(plan.Model) <= 600 ? [CodeWriter.Inline] : [];

    private bool IsRadial => _kernel.Kind == KernelKind.Rbf;

    public void Emit()
    {
        code.Line($"public int GroupCount => {Of(_groups.Length)};");
        code.Paragraph($"private static {_kernel.Kind}Kernel Kernel => new({KernelArguments()});");
        EntryPoints();
        KernelFunctions();
        Array.ForEach(_groups, Group);
        for (int score = 0; score < _titles.Length; score++)
        {
            Score(score);
        }

        Array.ForEach(_pairs, PairBounds);
    }

    private static IEnumerable<int> Rows(int group) => Enumerable.Range(group * Lanes, Lanes);

    private static double At(SparseMatrix matrix, int row, int column) =>
        matrix.ColumnsOf(row).BinarySearch(column) is >= 0 and int entry ? matrix.ValuesOf(row)[entry] : 0;

    /// <summary>A power by repeated squaring, as the runtime computes it.</summary>
    private static IEnumerable<string> Power(int degree)
    {
        List<string> factors = [];
        for (int power = 1; power <= degree; power *= 2)
        {
            yield return power == 1
                ? "Vector256<double> z1 = Kernel.Base(sums);"
                : $"Vector256<double> z{Of(power)} = z{Of(power / 2)} * z{Of(power / 2)};";
            if ((degree & power) != 0)
            {
                factors.Add($"z{Of(power)}");
            }
        }

        yield return $"return {(degree == 0 ? "Vector256<double>.One" : string.Join(" * ", factors))};";
    }

    private string KernelArguments() =>
        _kernel.Kind switch
        {
            KernelKind.Rbf => $"gamma: {Of(_kernel.Gamma)}",
            KernelKind.Sigmoid => $"gamma: {Of(_kernel.Gamma)}, coef0: {Of(_kernel.Coef0)}",
            _ => $"gamma: {Of(_kernel.Gamma)}, coef0: {Of(_kernel.Coef0)}, degree: {Of(_kernel.Degree)}",
        };

    private void EntryPoints()
    {
        code.Paragraph($"public void Scores({Point}, {Values}, Span<double> scores)");
        code.Body(
            [],
            [
                .. _groups.Select(Of).Select(group => $"k[{group}] = Kernels{group}(x);"),
                .. _titles.Select((_, score) => $"scores[{Of(score)}] = Score{Of(score)}(k);"),
            ],
            [],
            Point,
            Values,
            "Span<double> scores"
        );

        code.Paragraph($"public void IntervalBounds({Centre}, {Radius}, {Tolerance}, {Forms}, {Bounds})");
        code.Body([], Steps("Range", pair => $"Interval{pair}(k, tolerance)"), [], Centre, Radius, Tolerance, Forms, Bounds);

        code.Paragraph($"public void AffineBounds({Centre}, {Radius}, {Tolerance}, {Forms}, {Gradient}, {Bounds})");
        code.Body(
            [],
            Steps("Line", pair => $"Affine{pair}(k, gradient, c, r, tolerance)"),
            [],
            Centre,
            Radius,
            Tolerance,
            Forms,
            Gradient,
            Bounds
        );

        string[] Steps(string form, Func<string, string> bound) =>
            [
                .. _groups.Select(Of).Select(group => $"k[{group}] = {form}(Sums{group}(c, r), tolerance);"),
                .. _pairs.Select(pair => Of(pair.Index)).Select(pair => $"bounds[{pair}] = {bound(pair)};"),
            ];
    }

    private void KernelFunctions()
    {
        code.Paragraph(CodeWriter.Inline, "private static Vector256<double> Value(in FeatureSums sums)");
        code.Block(() => code.Lines(_kernel.Kind == KernelKind.Polynomial ? Power(_kernel.Degree) : ["return Kernel.Value(sums);"]));
        code.Paragraph(
            "// One copy of each enclosure, with the kernel's constants folded in, keeps the code in the instruction cache."
        );
        foreach (string form in (string[])["Range", "Line"])
        {
            code.Line("[MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]");
            code.Line($"private static KernelForm {form}(in FeatureSums sums, {Tolerance}) => Kernel.{form}(sums, tolerance);");
        }
    }

    private void Group(int group)
    {
        // A zero adds nothing to a dot product, but does to a distance.
        (string Index, string Vector)[] features = [.. Features(group, keepZeros: IsRadial)];
        string add = IsRadial ? "sums.Distance" : "sums.Dot";
        string[] start = ["FeatureSums sums = default;"];
        int last = Math.Min((group + 1) * Lanes, dual.Vectors.Count) - 1;
        code.Paragraph([
            $"// Support vectors {Of(group * Lanes)} to {Of(last)}, one in each lane.",
            .. _inlining,
            $"private static Vector256<double> Kernels{Of(group)}({Point})",
        ]);
        code.Body(
            start,
            [.. features.Select(s => $"{add}({s.Vector}, x[{s.Index}]);")],
            ["return Value(sums);"],
            Point,
            "ref FeatureSums sums"
        );
        code.Paragraph([.. _inlining, $"private static FeatureSums Sums{Of(group)}({Centre}, {Radius})"]);
        code.Body(
            start,
            [.. features.Select(s => $"{add}({s.Vector}, c[{s.Index}], r[{s.Index}]);")],
            ["return sums;"],
            Centre,
            Radius,
            "ref FeatureSums sums"
        );
    }

    private void Score(int score)
    {
        code.Paragraph([$"// {_titles[score]}", .. _inlining, $"private static double Score{Of(score)}({Values})"]);
        code.Body(
            ["Vector256<double> sum = default;"],
            [.. Weights(score, 1).Select(term => $"sum += {term.Vector} * k[{Of(term.Group)}];")],
            [$"return Sum(sum) + {Of(dual.Biases[score])};"],
            Values,
            "ref Vector256<double> sum"
        );
    }

    private void PairBounds(Pair pair)
    {
        (int Group, string Vector)[] terms = [.. Weights(pair.Plus, 1), .. pair.Minus is { } minus ? Weights(minus, -1) : []];
        string biases =
            $"plusBias: {Of(dual.Biases[pair.Plus])}, minusBias: {Of(pair.Minus is null ? 0 : dual.Biases[pair.Minus.Value])}";
        code.Paragraph($"// {pair.Title}, by intervals", $"private static Interval Interval{Of(pair.Index)}({Forms}, {Tolerance})");
        code.Body(
            ["ScoreSum sum = default;"],
            [.. terms.Select(Add)],
            [$"return tolerance.Bound(sum, {biases});"],
            Forms,
            "ref ScoreSum sum"
        );

        code.Paragraph(
            $"// {pair.Title}, by reduced affine forms: the terms' linear parts cancel in the gradient",
            $"private static Interval Affine{Of(pair.Index)}({Forms}, {Gradient}, {Centre}, {Radius}, {Tolerance})"
        );
        HashSet<string> started = [];
        string[] slopes = terms.Length == 0 ? [] : ["Vector256<double> slopes"];
        code.Body(
            ["ScoreSum sum = default;", .. slopes.Select(variable => variable + " = default;")],
            [
                .. terms.SelectMany(term =>
                    Features(term.Group, keepZeros: false)
                        .Select(s => $"gradient[{s.Index}] {(started.Add(s.Index) ? "=" : "+=")} slopes * {s.Vector};")
                        .Prepend("slopes = " + Add(term))
                ),
                .. Enumerable
                    .Range(0, plan.Header.FeatureCount)
                    .Select(Of)
                    .Where(started.Add)
                    .Select(j => $"gradient[{j}] = default;"),
            ],
            [$"return tolerance.Bound(sum, gradient, c, r, {biases});"],
            [Forms, Gradient, "ref ScoreSum sum", .. slopes.Select(variable => "ref " + variable)]
        );

        static string Add((int Group, string Vector) term) => $"sum.Add({term.Vector}, k[{Of(term.Group)}]);";
    }

    // Lanes past the last support vector repeat it, with no weight, so they overflow only if it does.
    private IEnumerable<(string Index, string Vector)> Features(int group, bool keepZeros) =>
        Enumerable
            .Range(0, plan.Header.FeatureCount)
            .Select(j =>
                (
                    Index: Of(j),
                    Lanes: Rows(group).Select(row => At(dual.Vectors.Matrix, Math.Min(row, dual.Vectors.Count - 1), j)).ToArray()
                )
            )
            .Where(feature => keepZeros || feature.Lanes.Any(value => value != 0))
            .Select(feature => (feature.Index, Vector(feature.Lanes)));

    private IEnumerable<(int Group, string Vector)> Weights(int score, double sign) =>
        dual
            .Coefficients.ColumnsOf(score)
            .ToArray()
            .Select(row => row / Lanes)
            .Distinct()
            .Select(group => (group, Vector(Rows(group).Select(row => (sign * At(dual.Coefficients, score, row)) + 0.0))));
}
