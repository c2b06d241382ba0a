using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Models;

namespace SaverGen.Tables;

/// <summary>Support vectors laid out for this processor's vectors. It is shared; each thread takes its own pass.</summary>
/// <param name="CreatePass">Makes a thread's pass.</param>
/// <param name="Precision">The number type's limits.</param>
/// <param name="LongestSum">The most additions, in that type, between a term and a row's sum.</param>
/// <param name="Cancels">Whether a distance's error grows with the vectors' norms, and not just with the distance.</param>
internal sealed record RowTable(Func<RowPass> CreatePass, Precision Precision, int LongestSum, bool Cancels)
{
    /// <summary>The model's own sparse rows, as they are.</summary>
    public static RowTable Scalar(DualWeights dual, int features)
    {
        SparseRows layout = new(dual.Vectors.RowStarts, dual.Vectors.Columns);
        return Create<double, OneLane, SparseRows>(layout, new Aligned<double>(dual.Vectors.Values), dual, features);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RowTable Complete<T, TLanes, TShape>(DualWeights dual, TShape shape)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>
        where TShape : struct, IModelShape
    {
        SparseMatrix vectors = dual.Vectors;
        int stride = (shape.FeatureCount + TLanes.Count - 1) / TLanes.Count * TLanes.Count;
        Aligned<T> values = new(checked(vectors.RowCount * stride));
        Span<T> table = values.Span;
        for (int row = 0; row < vectors.RowCount; row++)
        {
            for (int entry = vectors.RowStarts[row]; entry < vectors.RowStarts[row + 1]; entry++)
            {
                table[(row * stride) + vectors.Columns[entry]] = T.CreateTruncating(vectors.Values[entry]);
            }
        }

        return Create<T, TLanes, CompleteRows<TShape>>(new CompleteRows<TShape>(shape), values, dual, shape.FeatureCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RowTable Sparse<T, TLanes>(DualWeights dual, int features)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>
    {
        SparseMatrix vectors = dual.Vectors;
        Aligned<T> values = new(checked(dual.ChunkCount * FeatureOrder.ChunkWidth));
        Span<T> table = values.Span;
        int[] featurePlaces = dual.FeaturePlaces, starts = new int[vectors.RowCount + 1], places = new int[table.Length / TLanes.Count];

        // For each chunk of features, one more than its latest position in the table.
        int[] latest = new int[(features / TLanes.Count) + 1];
        for (int row = 0, count = 0; row < vectors.RowCount; starts[++row] = count)
        {
            ReadOnlySpan<int> columns = vectors.ColumnsOf(row);
            ReadOnlySpan<double> entries = vectors.ValuesOf(row);
            for (int entry = 0, start = count; entry < columns.Length; entry++)
            {
                // Masks stand in for a branch on whether the chunk is new to this row, which could not be predicted.
                int place = featurePlaces[columns[entry]];
                ref int position = ref latest[(uint)place / (uint)TLanes.Count];
                int isOld = (start - position) >> 31;
                count += 1 + isOld;
                position = (position & isOld) | (count & ~isOld);
                places[position - 1] = place & -TLanes.Count;
                table[((position - 1) * TLanes.Count) + (place & (TLanes.Count - 1))] = T.CreateTruncating(entries[entry]);
            }
        }

        return Create<T, TLanes, SparseRows>(new SparseRows(starts, places), values, dual, features);
    }

    private static RowTable Create<T, TLanes, TLayout>(TLayout layout, Aligned<T> values, DualWeights dual, int features)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>
        where TLayout : struct, IRowLayout
    {
        bool isSingle = typeof(T) == typeof(float);
        Precision precision = isSingle ? Precision.Single : Precision.Double;
        return new RowTable(
            () => new VectorRowPass<T, TLanes, TLayout>(layout, values, dual.FeaturePlaces, dual.SquaredNorms, features, precision.Negligible),
            precision,
            isSingle ? (features / TLanes.Count) + 1 + TLanes.Count : features,
            Cancels: isSingle || !TLayout.IsComplete);
    }
}
