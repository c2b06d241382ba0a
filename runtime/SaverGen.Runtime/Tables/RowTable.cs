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
    public static RowTable Sparse<T, TLanes>(DualWeights dual, ChunkIndex index, int features)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>
    {
        SparseMatrix vectors = dual.Vectors;
        Aligned<T> values = new(checked(index.Count * TLanes.Count));
        Span<T> table = values.Span;
        int[] featurePlaces = dual.FeaturePlaces, storedAt = new int[(features / TLanes.Count) + 1];
        for (int row = 0; row < vectors.RowCount; row++)
        {
            for (int chunk = index.Starts[row]; chunk < index.Starts[row + 1]; chunk++)
            {
                storedAt[index.Places[chunk] / TLanes.Count] = chunk * TLanes.Count;
            }

            ReadOnlySpan<int> columns = vectors.ColumnsOf(row);
            ReadOnlySpan<double> entries = vectors.ValuesOf(row);
            for (int entry = 0; entry < columns.Length; entry++)
            {
                uint place = (uint)featurePlaces[columns[entry]];
                table[storedAt[place / (uint)TLanes.Count] + (int)(place % (uint)TLanes.Count)] = T.CreateTruncating(entries[entry]);
            }
        }

        return Create<T, TLanes, SparseRows>(new SparseRows(index.Starts, index.Places), values, dual, features);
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
