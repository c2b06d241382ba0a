using System.Numerics;
using System.Runtime.CompilerServices;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Wide;

/// <summary>A single-precision table's chunks, for a block's own loops. The lists are null if every row has every chunk.</summary>
/// <param name="Values">The chunks, row by row.</param>
/// <param name="Starts">Each row's first chunk.</param>
/// <param name="Places">For each chunk, the place of its first feature.</param>
internal sealed record SingleChunks(Aligned<float> Values, int[]? Starts = null, int[]? Places = null);

/// <summary>Support vectors laid out for this processor's vectors. It is shared; each thread takes its own pass.</summary>
/// <param name="CreatePass">Makes a thread's pass.</param>
/// <param name="Precision">The number type's limits.</param>
/// <param name="LongestSum">The k of the rounding term for a row's sums. See docs/derivations.md, "Kernel arguments".</param>
/// <param name="Cancels">Whether a distance's error grows with the vectors' norms, and not just with the distance.</param>
internal sealed record RowTable(Func<RowPass> CreatePass, Precision Precision, int LongestSum, bool Cancels)
{
    /// <summary>In single precision, rows are combined in runs of this many, which keeps the chain of additions short.</summary>
    public const int RowsPerPartialSum = 128;

    /// <summary>A block sums a row's entries in this many interleaved parts, which also hides the wait for each addition.</summary>
    public const int PartsOfBlockSum = 4;

    /// <summary>Null in double precision.</summary>
    public SingleChunks? Chunks { get; private init; }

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
        return Create<T, TLanes, CompleteRows<TShape>>(new CompleteRows<TShape>(shape), values, dual, shape.FeatureCount) with
        {
            Chunks = values is Aligned<float> singles ? new(singles) : null,
        };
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
        return Create<T, TLanes, SparseRows>(new SparseRows(starts, places), values, dual, features) with
        {
            Chunks = values is Aligned<float> singles ? new(singles, starts, places) : null,
        };
    }

    /// <summary>The rounding terms of bounds from this table, for a lone sample and for a block alike.</summary>
    public KernelScale ScaleFor(PreparedModel model)
    {
        int terms = KernelScale.LongestGoal(model),
            inRuns = /* term: rows-in-a-run */ RowsPerPartialSum + /* term: runs */ (terms / RowsPerPartialSum) + 2;
        return new(model, Precision, LongestSum, Cancels, longestGradientSum: Chunks is null ? terms : Math.Min(terms, inRuns));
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
            isSingle ? SingleSumCharge(dual, features, TLanes.Count) : features,
            Cancels: /* term: rbf-single-cancels */ isSingle || !TLayout.IsComplete
        );
    }

    /// <summary>
    /// The rounding term pays for four sums of the length that it is given. Only one is in single precision, so it is given a
    /// quarter of the longest chain of additions, whether a lone sample's or a block's.
    /// </summary>
    private static int SingleSumCharge(DualWeights dual, int features, int lanes)
    {
        int[] starts = dual.Vectors.Storage.RowStarts;
        int mostEntries = 0;
        for (int row = 1; row < starts.Length; row++)
        {
            mostEntries = Math.Max(mostEntries, starts[row] - starts[row - 1]);
        }

        int chain =
            Math.Max(
                /* term: lone-chain */ ((features / lanes) + 1 + lanes),
                /* term: block-chain */ ((mostEntries / PartsOfBlockSum) + 3)
            );
        return (chain + 3) / 4;
    }
}
