using System.Buffers;
using System.Runtime.CompilerServices;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Regions;

/// <summary>
/// A region's features where a column moves several of them, as under a projection. They lie within <see cref="Errors"/> of
/// <c>centre + sum_j e_j reach_j slopes_j</c>, where column j's noise <c>e_j</c> is in [-1, 1]. The <see cref="Box"/> around that
/// set is far larger, and its corners are not rows. See docs/soundness.md, "Projections".
/// </summary>
internal abstract class Zonotope(ModelHeader header)
{
    /// <summary>Exceeds what a sum over the features loses to underflow, once a reach has multiplied it.</summary>
    public const double Underflow = Rounding.Tiny * Largest;

    /// <summary>
    /// Slopes and reaches stay within this and its inverse, or count as errors, so no product of four of them underflows.
    /// </summary>
    protected const double Largest = 1e60;

    // Each thread keeps the slopes in full, and this holds them to 32 MB. A larger map is enclosed in its box alone.
    private const long MostSlopes = 1 << 22;

    // Up to this many columns it pays to compare every two of them for the largest square.
    private const int MostColumnsToPair = 128;

    private readonly int _features = header.FeatureCount;

    /// <summary>How far each column moves either way.</summary>
    public ReadOnlySpan<double> Reaches => OwnReaches;

    /// <summary>How far each feature can be from the exact linear function of the noise.</summary>
    public ReadOnlySpan<double> Errors => OwnErrors;

    /// <summary>About how far each column moves the features. It is zero only for a column that does not move them.</summary>
    public ReadOnlySpan<double> Widths => OwnWidths;

    /// <summary>The relative error of a sum over the features and then the columns, or the other way about.</summary>
    public double OfSums { get; } = Rounding.OfSums((double)header.FeatureCount + header.ColumnCount);

    /// <summary>No noise moves the features by more than the root of this.</summary>
    public double LargestSquare => KnownLargestSquare ??= BoundLargestSquare();

    /// <summary>No point is further from the centre than the root of this.</summary>
    public double LargestSquareWithErrors =>
        (LargestSquare * (1 + OfSums)) + (4 * Math.Sqrt(SquaredRadius) * Math.Sqrt(Spans.Dot(Errors, Errors) + Rounding.Tiny));

    /// <summary>The sum of the squares of the box's radii, which sizes the rounding of any square.</summary>
    public double SquaredRadius { get; protected set; }

    protected double[] OwnSlopes { get; } = new double[header.ColumnCount * header.FeatureCount];

    protected double[] OwnReaches { get; } = new double[header.ColumnCount];

    protected double[] OwnWidths { get; } = new double[header.ColumnCount];

    protected double[] OwnErrors { get; } = new double[header.FeatureCount];

    protected double? KnownLargestSquare { get; set; }

    public static bool Suits(ModelHeader header) =>
        !header.Map.IsColumnwise
        && (long)header.ColumnCount * header.FeatureCount <= MostSlopes
        && (header.Map.HasProjection || Enumerable.Range(0, header.ColumnCount).Any(j => header.Map.SlopesOf(j).Features.Length > 1));

    /// <summary>How far each feature moves when the column rises by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> SlopesOf(int column) => OwnSlopes.AsSpan(column * _features, _features);

    /// <summary>The slope in one column's noise of a linear function of the features.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SlopeIn(int column, ReadOnlySpan<double> slopes) =>
        OwnWidths[column] == 0 ? 0 : Spans.Dot(SlopesOf(column), slopes) * OwnReaches[column];

    /// <summary>The reach of a linear function of the features, given its reach over the box, which sizes the rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Reach(ReadOnlySpan<double> slopes, double overBox)
    {
        double reach = Slack(slopes, overBox);
        for (int column = 0; column < OwnReaches.Length; column++)
        {
            reach += Math.Abs(SlopeIn(column, slopes));
        }

        return reach;
    }

    /// <summary>How far a linear function of the features can be from the one in the noise that <see cref="SlopeIn"/> gives.</summary>
    public double Slack(ReadOnlySpan<double> slopes, double overBox) =>
        (Box.Reach(slopes, Errors) * (1 + OfSums)) + (OfSums * overBox) + Underflow;

    /// <summary>Writes how far the features move at a noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offset(ReadOnlySpan<double> noise, Span<double> offset)
    {
        offset.Clear();
        for (int column = 0; column < noise.Length; column++)
        {
            if (OwnWidths[column] != 0)
            {
                Spans.AddMultiple(noise[column] * OwnReaches[column], SlopesOf(column), offset);
            }
        }
    }

    /// <summary>
    /// With G the columns' movements, the square is at most the sum of |G'G|, and the columns times any row sum of |GG'|.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double BoundLargestSquare()
    {
        int moving = OwnWidths.Length - Widths.Count(0);
        double byColumns = moving <= MostColumnsToPair ? 0 : double.PositiveInfinity,
            byFeatures = 0;
        for (int a = 0; moving <= MostColumnsToPair && a < OwnWidths.Length; a++)
        {
            for (int b = 0; OwnWidths[a] != 0 && b <= a; b++)
            {
                byColumns += (a == b ? 1 : 2) * Math.Abs(SlopeIn(b, SlopesOf(a)) * OwnReaches[a]);
            }
        }

        double[] row = ArrayPool<double>.Shared.Rent(_features);
        for (int k = 0; k < _features; k++)
        {
            Span<double> products = row.AsSpan(0, _features);
            products.Clear();
            for (int column = 0; column < OwnWidths.Length; column++)
            {
                Spans.AddMultiple(SlopesOf(column)[k] * OwnReaches[column] * OwnReaches[column], SlopesOf(column), products);
            }

            double sum = 0;
            foreach (double product in products)
            {
                sum += Math.Abs(product);
            }

            byFeatures = Math.Max(byFeatures, sum);
        }

        ArrayPool<double>.Shared.Return(row);
        double rounding = Rounding.OfSums((double)moving * moving) + OfSums;
        return Math.Min(byColumns, moving * byFeatures)
            + (rounding * (1 + ((double)moving * _features)) * SquaredRadius)
            + Rounding.Tiny;
    }
}
