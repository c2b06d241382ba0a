namespace SaverGen.Models;

/// <summary>A map's last step: <c>features = Weights encoded + Offsets</c>.</summary>
/// <param name="Weights">A row for each feature, a column for each encoded value.</param>
/// <param name="Offsets">One for each feature.</param>
internal sealed record Projection(SparseMatrix Weights, double[] Offsets);
