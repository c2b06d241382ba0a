using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Tables;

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
        SparseMatrix storage = dual.Vectors.Storage;
        return Create<double, OneLane, SparseRows>(
            new SparseRows(storage.RowStarts, storage.Columns),
            new Aligned<double>(storage.Values),
            dual,
            features
        );
    }

    public static RowTable Complete<T, TLanes, TShape>(DualWeights dual, TShape shape)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>
        where TShape : struct, IModelShape
    {
        int stride = (shape.FeatureCount + TLanes.Count - 1) / TLanes.Count * TLanes.Count;
        Aligned<T> values = new(checked(dual.Vectors.Count * stride));
        dual.Vectors.ForEach(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (row, columns, entries) =>
            {
                Span<T> target = values.Span.Slice(row * stride, stride);
                for (int entry = 0; entry < columns.Length; entry++)
                {
                    target[columns[entry]] = T.CreateTruncating(entries[entry]);
                }
            }
        );
        return Create<T, TLanes, CompleteRows<TShape>>(new CompleteRows<TShape>(shape), values, dual, shape.FeatureCount);
    }

    public static RowTable Sparse<T, TLanes>(DualWeights dual, int features)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>
    {
        int room = checked(dual.ChunkCount * FeatureOrder.ChunkWidth);
        Aligned<T> values = new(room);
        int[] starts = new int[dual.Vectors.Count + 1],
            places = new int[room / TLanes.Count];

        // For each chunk of features, one more than its latest position in the table.
        int[] latest = new int[(features / TLanes.Count) + 1];
        dual.Vectors.ForEach(
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (row, columns, entries) =>
            {
                Span<T> table = values.Span;
                int start = starts[row],
                    count = start;
                (int[] featurePlaces, int[] positions, int[] chunkPlaces) = (dual.FeaturePlaces, latest, places);
                for (int entry = 0; entry < columns.Length; entry++)
                {
                    int place = featurePlaces[columns[entry]];
                    ref int position = ref positions[(uint)place / (uint)TLanes.Count];
                    if (position <= start)
                    {
                        chunkPlaces[count] = place & -TLanes.Count;
                        position = ++count;
                    }

                    table[((position - 1) * TLanes.Count) + (place & (TLanes.Count - 1))] = T.CreateTruncating(entries[entry]);
                }

                starts[row + 1] = count;
            }
        );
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
            () => new VectorRowPass<T, TLanes, TLayout>(layout, values, dual, features, precision.Negligible),
            precision,
            isSingle ? (features / TLanes.Count) + 1 + TLanes.Count : features,
            Cancels: isSingle || !TLayout.IsComplete
        );
    }
}
