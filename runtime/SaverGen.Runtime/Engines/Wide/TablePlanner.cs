using System.Numerics;
using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Wide;

/// <summary>
/// The table that defines a wide model's <c>Predict</c>, and a quicker one in single precision if the model suits it.
/// </summary>
internal sealed record RowTables(RowTable Exact, RowTable? Quick);

/// <summary>Chooses a kernel model's tables. The choice changes speed and the size of the rounding terms, never soundness.</summary>
internal static class TablePlanner
{
    // Below this many entries, the second pass and the conversions cost more than single precision saves.
    private const int FewestEntriesForSingle = 1 << 15;

    // Single precision's bound grows with the length of its sums.
    private const int LongestSingleSum = 1 << 16;

    // Past this gamma |s|^2, |s|^2 - 2 s.x + |x|^2 cancels so much that direct differences are worth their cost.
    private const double WellConditioned = 256;

    private const long MostCompleteEntries = 1 << 26;

    public static RowTables Plan<TShape>(PreparedModel model, TShape shape)
        where TShape : struct, IModelShape
    {
        DualWeights dual = model.Dual!;
        int features = shape.FeatureCount;
        long entries = (long)dual.Vectors.Count * features;
        double largestSquare = dual.LargestSquaredNorm;
        bool cancels = model.Header.Kernel.Kind == KernelKind.Rbf && shape.Gamma * largestSquare > WellConditioned;
        if (entries < FewestEntriesForSingle || features <= 8 || (cancels && entries <= MostCompleteEntries))
        {
            return new(
                Vector512.IsHardwareAccelerated && features > 4
                    ? RowTable.Complete<double, WideLanes<double>, TShape>(dual, shape)
                    : RowTable.Complete<double, PortableLanes<double>, TShape>(dual, shape),
                null
            );
        }

        bool suitsSingle =
            !cancels
            && largestSquare is > 1e-12 and < 1e24
            && KernelScale.LongestGoal(model) <= LongestSingleSum
            && features <= LongestSingleSum;
        RowTable scalar = RowTable.Scalar(dual, features);
        return suitsSingle
            ? new(scalar, Vectorised<float, TShape>(dual, shape))
            : new(Vectorised<double, TShape>(dual, shape) ?? scalar, null);
    }

    private static RowTable? Vectorised<T, TShape>(DualWeights dual, TShape shape)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TShape : struct, IModelShape =>
        Vector512.IsHardwareAccelerated
            ? Vectorised<T, WideLanes<T>, TShape>(dual, shape)
            : Vectorised<T, PortableLanes<T>, TShape>(dual, shape);

    /// <summary>Null when the rows are so sparse that chunks would be nearly all zeros.</summary>
    private static RowTable? Vectorised<T, TLanes, TShape>(DualWeights dual, TShape shape)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>
        where TShape : struct, IModelShape
    {
        long stored = (long)dual.ChunkCount * FeatureOrder.ChunkWidth;

        // Rows of varying length cost an index and a mispredicted branch, so leaving zeros out must save a few chunks a row.
        double worthSkipping =
            dual.Vectors.Count * Math.Min(0.85 * shape.FeatureCount, shape.FeatureCount - (2 * FeatureOrder.ChunkWidth));
        return stored > 6L * dual.Vectors.EntryCount ? null
            : stored > worthSkipping ? RowTable.Complete<T, TLanes, TShape>(dual, shape)
            : RowTable.Sparse<T, TLanes>(dual, shape.FeatureCount);
    }
}
