using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SaverGen.Regions;

/// <summary>The least and the greatest value of each column, in the user's own units. Both are NaN where a cell is missing.</summary>
internal abstract class RawBounds(int columns)
{
    protected const int Lanes = 8;

    public ReadOnlySpan<double> Low => Lows.AsSpan(0, columns);

    public ReadOnlySpan<double> High => Highs.AsSpan(0, columns);

    /// <summary>The part of the ranges that counts, or null if all of them do.</summary>
    public Outline? Outline { get; protected set; }

    // Both are padded to whole vectors.
    protected double[] Lows { get; } = new double[(columns + Lanes - 1) & -Lanes];

    protected double[] Highs { get; } = new double[(columns + Lanes - 1) & -Lanes];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Contains(ReadOnlySpan<double> row)
    {
        if (row.Length != columns)
        {
            return false;
        }

        ref double cells = ref MemoryMarshal.GetReference(row),
            lows = ref MemoryMarshal.GetArrayDataReference(Lows),
            highs = ref MemoryMarshal.GetArrayDataReference(Highs);
        int j = 0;
        for (; j <= row.Length - Lanes; j += Lanes)
        {
            Vector512<double> x = Vector512.LoadUnsafe(ref cells, (nuint)j);
            if (
                !Vector512.GreaterThanOrEqualAll(x, Vector512.LoadUnsafe(ref lows, (nuint)j))
                || !Vector512.LessThanOrEqualAll(x, Vector512.LoadUnsafe(ref highs, (nuint)j))
            )
            {
                break;
            }
        }

        // The rest, which may hold missing cells.
        while (j < row.Length && (double.IsNaN(row[j]) ? double.IsNaN(Lows[j]) : row[j] >= Lows[j] && row[j] <= Highs[j]))
        {
            j++;
        }

        return j == row.Length && Outline?.Contains(row) != false;
    }

    /// <summary>Writes the row within the bounds that is nearest to <paramref name="row"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clamp(ReadOnlySpan<double> row, Span<double> nearest)
    {
        for (int j = 0; j < row.Length; j++)
        {
            nearest[j] = Lows[j] < Highs[j] ? Math.Clamp(row[j], Lows[j], Highs[j]) : Lows[j];
        }

        Outline?.Pull(nearest);
    }
}
