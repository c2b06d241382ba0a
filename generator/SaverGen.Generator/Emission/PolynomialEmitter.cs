using SaverGen.Models;
using static SaverGen.Generator.Emission.Literals;

namespace SaverGen.Generator.Emission;

/// <summary>
/// Prints a polynomial model's primal coefficients by Horner's rule. A monomial's factors are in order, so its first factor
/// chooses the lane, and the rule runs over the others for four first factors at a time.
/// </summary>
internal sealed class PolynomialEmitter(ClassPlan plan, DualWeights dual, CodeWriter code)
{
    private const int Lanes = StrategyPlanner.Lanes;

    private readonly int _features = plan.Header.FeatureCount;
    private readonly int _degree = plan.Header.Kernel.Degree;
    private readonly Monomials _monomials = new(plan.Header.FeatureCount, plan.Header.Kernel.Degree);
    private readonly Title[] _titles = plan.ScoreTitles();

    /// <summary>How to read the code, as lines of XML documentation.</summary>
    public static string[] Overview =>
        [
            "Each score is multiplied out into a polynomial in the features, and evaluated by Horner's rule. The lanes of a",
            "<c>Create</c> hold the coefficients of four monomials that differ only in their first factor, which is 1 or a feature.",
            "<c>degreeK</c> gathers terms to which K further factors have been applied. The runtime allows for rounding.",
        ];

    public void Emit()
    {
        code.Paragraph(
            "/// <summary>Computes one of the scores at a point.</summary>",
            CodeWriter.Inline,
            "public double Score(int score, ReadOnlySpan<double> point) => score switch"
        );
        IEnumerable<string> arms = _titles.Select(
            (title, score) => $"{(score == _titles.Length - 1 ? "_" : Of(score))} => Score_{title.Identifier}(point),"
        );
        code.Block(() => code.Lines(arms), "{", "};");
        for (int score = 0; score < _titles.Length; score++)
        {
            Score(score);
        }
    }

    private static string Sum(int degree) => $"degree{Of(degree)}";

    private static string Times(string vector, int factor) => factor == 0 ? vector : $"{vector} * x{Of(factor - 1)}";

    private void Score(int score)
    {
        code.Paragraph(
            $"/// <summary>The score of {Xml(_titles[score].Text)}.</summary>",
            "[MethodImpl(MethodImplOptions.AggressiveOptimization)]",
            $"private static double Score_{_titles[score].Identifier}(ReadOnlySpan<double> point)"
        );
        code.Block(() =>
        {
            code.Lines(
                Enumerable.Range(0, _degree > 1 ? _features : 0).Select(j => $"Vector256<double> x{Of(j)} = Create(point[{Of(j)}]);")
            );
            code.Line($"Vector256<double> {string.Join(", ", Enumerable.Range(1, _degree - 1).Select(Sum).Prepend("total"))};");
            int start = score * (dual.Primal!.Length / _titles.Length);
            for (int first = 0; first <= _features; first += Lanes)
            {
                int used = Math.Min(Lanes, _features + 1 - first);
                string[] factors = [.. Enumerable.Range(first, used).Select(f => f == 0 ? "1.0" : $"point[{Of(f - 1)}]")];
                code.Paragraph($"// The monomials whose first factor is {string.Join(" or ", factors)}.");
                string terms = Horner(start, first, _degree - 1, _features);
                string lanes = string.Join(", ", factors.Concat(Enumerable.Repeat("0.0", Lanes - factors.Length)));
                code.Line($"total {(first == 0 ? "=" : "+=")} {terms} * Create({lanes});");
            }

            code.Paragraph($"return {Plus("Sum(total)", dual.Biases[score])};");
        });
    }

    /// <summary>
    /// Prints the sum of the monomials that still lack their factors up to this place, and returns an expression for it.
    /// </summary>
    /// <param name="position">Where those monomials start among the coefficients.</param>
    /// <param name="first">The first factor of the first lane.</param>
    /// <param name="place">The place of the last factor that they lack.</param>
    /// <param name="greatest">The greatest factor that can go there.</param>
    private string Horner(int position, int first, int place, int greatest)
    {
        if (place == 0)
        {
            return Vector(Enumerable.Range(first, Lanes).Select(factor => factor <= greatest ? dual.Primal![position + factor] : 0));
        }

        for (int factor = first; factor <= greatest; factor++)
        {
            string inner = Horner(position + _monomials.PositionOf(place, factor), first, place - 1, factor);
            code.Line($"{Sum(place)} {(factor == first ? "=" : "+=")} {Times(inner, factor)};");
        }

        return Sum(place);
    }
}
