namespace SaverGen.Models;

/// <summary>
/// A classifier exactly as its file states it. Every format is read into this one shape:
/// score k is <c>sum_i Coefficients[k, i] * K(Vectors[i], scaled x) + BiasScale * Biases[k]</c>.
/// </summary>
/// <param name="Header">Everything but the weights.</param>
/// <param name="Vectors">A row for each support vector, a column for each feature.</param>
/// <param name="Coefficients">A row for each score, a column for each support vector.</param>
/// <param name="Biases">One for each score.</param>
internal sealed record SvmModel(ModelHeader Header, SparseMatrix Vectors, SparseMatrix Coefficients, double[] Biases)
{
    /// <summary>LIBLINEAR's bias feature, kept apart because the product rounds. Only linear models may set it.</summary>
    public double BiasScale { get; init; } = 1;

    /// <summary>The file gave primal weights, so <see cref="Vectors"/> says nothing about where the data lies.</summary>
    public bool VectorsAreWeights { get; init; }
}
