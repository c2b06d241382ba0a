using SaverGen.Models;

namespace SaverGen.Formats.Onnx;

/// <summary>The kernel sums that one operator computes, without their biases.</summary>
/// <param name="Features">How the graph's inputs reach the operator.</param>
/// <param name="Width">The length of a vector.</param>
/// <param name="Kernel">The kernel.</param>
/// <param name="Vectors">Support vectors, or a row of weights for each sum.</param>
/// <param name="Coefficients">A row for each sum and a column for each support vector. Null if the vectors are weights.</param>
/// <param name="Notes">What a user should know about the operator.</param>
internal sealed record KernelSums(
    FeatureTensor Features,
    int Width,
    Kernel Kernel,
    SparseMatrix Vectors,
    SparseMatrix? Coefficients,
    string[] Notes
);

/// <summary><paramref name="Slope"/> times sum number <paramref name="Row"/>, plus <paramref name="Bias"/>.</summary>
internal sealed record Score(KernelSums Sums, int Row, double Slope, double Bias)
{
    /// <summary>A note for any model whose label depends on this score: see <see cref="Skl2OnnxFaults"/>.</summary>
    public string? Warning { get; init; }

    public Score Negated => Affine(-1, 0);

    /// <summary>Each vector that counts, and its coefficient.</summary>
    public IEnumerable<(int Vector, double Coefficient)> Terms =>
        Sums.Coefficients is { } matrix
            ? matrix.ColumnsOf(Row).ToArray().Zip(matrix.ValuesOf(Row).ToArray(), (vector, value) => (vector, Slope * value))
            : [(Row, Slope)];

    public Score Affine(double factor, double term) => this with { Slope = Slope * factor, Bias = (Bias * factor) + term };

    /// <summary>Whether it is the negation of another score of the same features.</summary>
    public bool Mirrors(Score other) =>
        Bias == -other.Bias
        && (
            (Sums.Coefficients ?? other.Sums.Coefficients) is null
                ? Weights().SequenceEqual(other.Negated.Weights())
                : ReferenceEquals(Sums, other.Sums) && Row == other.Row && Slope == -other.Slope
        );

    /// <summary>Each feature that counts in a score without support vectors, and its weight.</summary>
    public IEnumerable<(int, double)> Weights() =>
        Sums
            .Vectors.ColumnsOf(Row)
            .ToArray()
            .Zip(Sums.Vectors.ValuesOf(Row).ToArray(), (feature, weight) => (feature, Slope * weight));
}
