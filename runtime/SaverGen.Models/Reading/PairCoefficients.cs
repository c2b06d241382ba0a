namespace SaverGen.Models;

/// <summary>
/// LIBSVM's layout of one-vs-one coefficients, which SAVer and ONNX share: vectors are grouped by class, and each
/// has a coefficient for every class but its own.
/// </summary>
internal static class PairCoefficients
{
    /// <summary>Rearranges the coefficients into a row for each pair.</summary>
    /// <param name="byVector">A row for each vector, a column for each other class. It is overwritten.</param>
    /// <param name="classSizes">How many vectors each class has.</param>
    public static SparseMatrix ByPair(SparseMatrix byVector, IReadOnlyList<int> classSizes)
    {
        int classes = classSizes.Count,
            vector = 0;
        for (int own = 0; own < classes; own++)
        {
            int first = byVector.RowStarts[vector];
            vector += classSizes[own];
            for (int entry = first; entry < byVector.RowStarts[vector]; entry++)
            {
                int column = byVector.Columns[entry];
                (int i, int j) = column < own ? (column, own) : (own, column + 1);
                byVector.Columns[entry] = (i * ((2 * classes) - i - 1) / 2) + (j - i - 1);
            }
        }

        return byVector.Transpose(classes * (classes - 1) / 2);
    }
}
