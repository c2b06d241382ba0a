using System.Numerics;
using System.Runtime.CompilerServices;

namespace SaverGen.Regions;

/// <summary>The least and the greatest value of each column, in the user's own units. Both are NaN where a cell is missing.</summary>
internal abstract class RawBounds(int columns)
{
    public ReadOnlySpan<double> Low => Lows;

    public ReadOnlySpan<double> High => Highs;

    protected double[] Lows { get; } = new double[columns];

    protected double[] Highs { get; } = new double[columns];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Contains(ReadOnlySpan<double> row)
    {
        if (row.Length != Lows.Length)
        {
            return false;
        }

        Vector<long> inside = Vector<long>.AllBitsSet;
        int j = 0;
        for (; j <= row.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> x = new(row[j..]);
            inside &=
                Vector.GreaterThanOrEqual(x, new Vector<double>(Lows, j)) & Vector.LessThanOrEqual(x, new Vector<double>(Highs, j));
        }

        while (j < row.Length && row[j] >= Low[j] && row[j] <= High[j])
        {
            j++;
        }

        return (j == row.Length && inside == Vector<long>.AllBitsSet) || ContainsWithMissing(row);
    }

    /// <summary>Writes the row within the bounds that is nearest to <paramref name="row"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clamp(ReadOnlySpan<double> row, Span<double> nearest)
    {
        for (int j = 0; j < row.Length; j++)
        {
            nearest[j] = Lows[j] < Highs[j] ? Math.Clamp(row[j], Lows[j], Highs[j]) : Lows[j];
        }
    }

    private bool ContainsWithMissing(ReadOnlySpan<double> row)
    {
        int j = 0;
        while (j < row.Length && (double.IsNaN(row[j]) ? double.IsNaN(Lows[j]) : row[j] >= Lows[j] && row[j] <= Highs[j]))
        {
            j++;
        }

        return j == row.Length;
    }
}
