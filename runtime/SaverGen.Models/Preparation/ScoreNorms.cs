using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SaverGen.Models;

/// <summary>
/// An upper bound on each RBF score's norm, <c>sqrt(sum_ik w_i w_k K(s_i, s_k))</c>, which bounds the remainder of its Taylor
/// series about any point. No sum crosses the lanes and nothing is fused, so every host gets the same bits.
/// See docs/derivations.md, "The norm".
/// </summary>
internal static class ScoreNorms
{
    /// <summary>The operations that all of a model's norms may take, which is a few seconds.</summary>
    public const double MostWork = 1e11;

    /// <summary>The absolute error of <see cref="Decay"/>.</summary>
    public const double DecayError = /* term: norm-exp */ (4096 * Rounding.Unit);

    // The operations in one kernel value, beside three for each feature.
    private const int PerDecay = 36;

    // The support vectors that stay in the cache while all the others meet them.
    private const int Tile = 256;

    // exp(-40) is below the error that is allowed anyway, and 40 / 2^7 is small enough for a short series.
    private const double FarthestExponent = 40;
    private const int Squarings = 7;
    private const int SeriesDegree = 12;

    // Outside this range of gamma, a squared distance that overflowed or underflowed could matter.
    private const double LargestGamma = 1e100;

    // Raises a sum of weights so that its square, times the unit, exceeds all underflow.
    private const double WeightFloor = 1e-100;

    private static readonly double[] InverseFactorials =
    [
        .. Enumerable.Range(0, SeriesDegree + 1).Select(k => 1 / Enumerable.Range(1, k).Aggregate(1.0, (product, j) => product * j)),
    ];

    /// <summary>A norm that cannot be bounded is infinite.</summary>
    /// <param name="model">A narrow RBF model.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <param name="mostWork">Past this, each score is dealt into parts whose norms are added, which is cheaper and looser.</param>
    public static double[] Of(PreparedModel model, CancellationToken cancellation, double mostWork = MostWork)
    {
        int[] scores = [.. Enumerable.Range(0, model.Dual!.Coefficients.RowCount)];
        int parts = PartsWithin(model, mostWork);
        return Array.ConvertAll(
            scores,
            score =>
                Enumerable.Range(0, parts).Sum(part => NormOfPart(model, score, part, parts, cancellation))
                * (1 + /* term: norm-parts */ Rounding.OfSums(parts))
        );
    }

    /// <summary>How many parts each score is dealt into, to keep within so many operations.</summary>
    public static int PartsWithin(PreparedModel model, double mostWork)
    {
        SparseMatrix coefficients = model.Dual!.Coefficients;
        double pairs = Enumerable
            .Range(0, coefficients.RowCount)
            .Sum(score => 0.5 * Math.Pow(coefficients.ColumnsOf(score).Length, 2));
        return 1 + (int)(pairs * ((3 * model.Header.FeatureCount) + PerDecay) / mostWork);
    }

    /// <summary><c>exp(-exponent)</c> for an exponent that is not negative, as the 128th power of a series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Decay(Vector<double> exponent)
    {
        Vector<double> small = Vector.Min(exponent, new Vector<double>(FarthestExponent)) * (-1.0 / (1 << Squarings)),
            value = new(InverseFactorials[SeriesDegree]);
        for (int k = SeriesDegree - 1; k >= 0; k--)
        {
            value = (value * small) + new Vector<double>(InverseFactorials[k]);
        }

        for (int k = 0; k < Squarings; k++)
        {
            value *= value;
        }

        return value;
    }

    private static double NormOfPart(PreparedModel model, int score, int part, int parts, CancellationToken cancellation)
    {
        (DualWeights dual, int features, double gamma) = (model.Dual!, model.Header.FeatureCount, model.Header.Kernel.Gamma);
        int[] rows = [.. dual.Coefficients.ColumnsOf(score).ToArray().Where((_, term) => term % parts == part)];
        double[] weights = [.. dual.Coefficients.ValuesOf(score).ToArray().Where((_, term) => term % parts == part)],
            vector = new double[features],
            tile = new double[features * Tile],
            sums = new double[Tile],
            exponents = new double[Tile];
        double square = 0;
        for (int start = 0; start < rows.Length; start += Tile)
        {
            int count = Math.Min(Tile, rows.Length - start);
            for (int k = 0; k < count; k++)
            {
                dual.Vectors.Matrix.CopyRow(rows[start + k], vector);
                for (int j = 0; j < features; j++)
                {
                    tile[(j * Tile) + k] = vector[j];
                }
            }

            // A support vector of an earlier tile stands for both orders of each pair.
            Array.Clear(sums, 0, Tile);
            for (int i = 0; i < start + count; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                dual.Vectors.Matrix.CopyRow(rows[i], vector);
                AddKernels(vector, i < start ? 2 * weights[i] : weights[i], gamma, tile, count, exponents, sums);
            }

            for (int k = 0; k < count; k++)
            {
                square += weights[start + k] * sums[k];
            }
        }

        // The terms nearly cancel, and each one's error is relative to its own size.
        double total = weights.Sum(Math.Abs) + /* term: norm-floor */ WeightFloor,
            rounding = DecayError + /* term: norm-sums */ Rounding.OfSums(features + (2.0 * rows.Length));
        double bound = Math.Sqrt(square + /* term: norm-cancellation */ (total * total * rounding));
        return gamma is >= 1 / LargestGamma and <= LargestGamma && bound <= double.MaxValue ? bound : double.PositiveInfinity;
    }

#if NET
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
#endif
    private static void AddKernels(
        double[] vector,
        double weight,
        double gamma,
        double[] tile,
        int count,
        double[] room,
        double[] totals
    )
    {
        int length = (count + Vector<double>.Count - 1) / Vector<double>.Count;
        Span<Vector<double>> distances = MemoryMarshal.Cast<double, Vector<double>>(room.AsSpan()).Slice(0, length),
            sums = MemoryMarshal.Cast<double, Vector<double>>(totals.AsSpan()).Slice(0, length);
        distances.Clear();
        for (int j = 0; j < vector.Length; j++)
        {
            Span<Vector<double>> others = MemoryMarshal.Cast<double, Vector<double>>(tile.AsSpan(j * Tile, Tile)).Slice(0, length);
            Vector<double> own = new(vector[j]);
            for (int k = 0; k < distances.Length; k++)
            {
                Vector<double> offset = others[k] - own;
                distances[k] += offset * offset;
            }
        }

        for (int k = 0; k < distances.Length; k++)
        {
            sums[k] += Decay(distances[k] * gamma) * weight;
        }
    }
}
