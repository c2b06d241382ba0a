using SaverGen.Models;

namespace SaverGen.Generator.Emission;

/// <summary>A kernel model's constants in groups of four support vectors, one in each lane.</summary>
internal sealed class VectorGroups(DualWeights dual, int featureCount)
{
    private const int Lanes = StrategyPlanner.Lanes;

    public int Count => (dual.Vectors.Count + Lanes - 1) / Lanes;

    /// <summary>Names the group's support vectors, for a comment.</summary>
    public string Describe(int group)
    {
        int first = group * Lanes,
            last = Math.Min(first + Lanes, dual.Vectors.Count) - 1;
        return first == last
            ? $"support vector {Literals.Of(first)}"
            : $"support vectors {Literals.Of(first)} {(last == first + 1 ? "and" : "to")} {Literals.Of(last)}";
    }

    /// <summary>
    /// The group's values of each feature, as a vector constant. Lanes past the last support vector repeat it, with no
    /// weight, so they overflow only if it does.
    /// </summary>
    public IEnumerable<(int Feature, string Constant)> Features(int group, bool keepZeros) =>
        Enumerable
            .Range(0, featureCount)
            .Select(feature => (Feature: feature, Values: Values(group, feature)))
            .Where(term => keepZeros || term.Values.Any(value => value != 0))
            .Select(term => (term.Feature, Literals.Vector(term.Values)));

    /// <summary>The score's weights, as a vector constant for each group that it uses.</summary>
    public IEnumerable<(int Group, string Constant)> Weights(int score, bool negated = false) =>
        dual
            .Coefficients.ColumnsOf(score)
            .ToArray()
            .Select(row => row / Lanes)
            .Distinct()
            .Select(group => (group, Literals.Vector(Rows(group).Select(row => Weight(score, row, negated)))));

    private static IEnumerable<int> Rows(int group) => Enumerable.Range(group * Lanes, Lanes);

    private static double At(SparseMatrix matrix, int row, int column) =>
        matrix.ColumnsOf(row).BinarySearch(column) is >= 0 and int entry ? matrix.ValuesOf(row)[entry] : 0;

    private double[] Values(int group, int feature) =>
        [.. Rows(group).Select(row => At(dual.Vectors.Matrix, Math.Min(row, dual.Vectors.Count - 1), feature))];

    // Zero is not negated, so that it is never printed as -0.0.
    private double Weight(int score, int row, bool negated)
    {
        double weight = At(dual.Coefficients, score, row);
        return negated && weight != 0 ? -weight : weight;
    }
}
