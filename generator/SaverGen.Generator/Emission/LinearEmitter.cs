using SaverGen.Models;
using static SaverGen.Generator.Emission.Literals;

namespace SaverGen.Generator.Emission;

/// <summary>Prints a linear model's scores and spreads as sums with its weights written in. The runtime adds the rounding terms.</summary>
internal sealed class LinearEmitter(ClassPlan plan, LinearWeights linear, CodeWriter code)
{
    private const int TermsPerLine = 4;

    public void Emit()
    {
        string[] titles = plan.ScoreTitles();
        List<string> scores = [.. titles.SelectMany((title, score) => Sum($"scores[{Of(score)}]", linear.Biases[score], linear.Row(score).ToArray(), "x", title))];
        Method("// Each score is w.x + b.", "Scores", scores, "ReadOnlySpan<double> x", "Span<double> scores");

        List<string> spreads = [.. plan.Pairs().SelectMany(pair => Sum($"spreads[{Of(pair.Index)}]", 0, Magnitudes(pair), "r", pair.Title))];
        Method("// Over a box, a margin moves by exactly sum |w_j| r_j: intervals and affine forms agree.", "Spreads", spreads, "ReadOnlySpan<double> r", "Span<double> spreads");
    }

    private static IEnumerable<string> Sum(string target, double constant, double[] weights, string vector, string title)
    {
        List<(double Value, string Factor)> terms = [.. weights.Select((weight, j) => (weight, $" * {vector}[{Of(j)}]")).Where(term => term.weight != 0)];
        if (constant != 0 || terms.Count == 0)
        {
            terms.Add((constant, ""));
        }

        yield return $"// {title}";
        for (int start = 0, count; start < terms.Count; start += count)
        {
            count = terms.Count - start <= TermsPerLine + 1 ? terms.Count - start : TermsPerLine;
            IEnumerable<string> parts = terms.GetRange(start, count).Select((term, i) =>
                (i == 0 ? Of(term.Value) : (term.Value < 0 ? " - " : " + ") + Of(Math.Abs(term.Value))) + term.Factor);
            yield return $"{target} {(start == 0 ? "=" : "+=")} {string.Concat(parts)};";
        }
    }

    private double[] Magnitudes(Pair pair) =>
        [.. linear.Row(pair.Plus).ToArray().Select((weight, j) => Math.Abs(pair.Minus is { } minus ? weight - linear.Row(minus)[j] : weight))];

    private void Method(string comment, string name, List<string> steps, params string[] parameters)
    {
        code.Paragraph(comment);
        if (CodeWriter.FitsOneMethod(steps))
        {
            code.Line("[MethodImpl(MethodImplOptions.AggressiveInlining)]");
        }

        code.Line($"public void {name}({string.Join(", ", parameters)})");
        code.Body([], steps, [], parameters);
    }
}
