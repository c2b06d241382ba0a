using System.Runtime.Intrinsics;
using SaverGen.Compiled;
using SaverGen.Engines.Wide;
using SaverGen.Kernels;
using SaverGen.Models;
using SaverGen.Numerics;

namespace SaverGen.Engines.Blocks;

/// <summary>
/// When a kernel model's samples go in blocks, and how many at a time. Its table is built when the first block needs it.
/// </summary>
internal sealed class KernelBlockPlan<TKernel, TShape> : BlockPlan
    where TKernel : struct, IKernel<TKernel>
    where TShape : struct, IModelShape
{
    // A margin's gradient fills its lanes from the samples that need it, which with ten labels is a fifth of the block.
    private const int LargestBlock = 128;

    // A thread keeps a slope for each support vector and sample, and a few numbers for each feature and sample.
    private const long MostBytesPerThread = 32 << 20;
    private const int BytesPerFeature = 24;

    // A smaller table stays in a core's own cache, where a lone sample reads it fast enough.
    private const int FewestEntries = 1 << 17;

    // A block sums every score, where a lone sample asks for a few for each label.
    private const int MostLabels = 32;

    private readonly PreparedModel _model;
    private readonly TShape _shape;
    private readonly RowTable _quick;
    private readonly Lazy<EntryTable> _table;
    private readonly ChunkIndex?[] _indexes;

    public KernelBlockPlan(PreparedModel model, TShape shape, RowTable quick, int mostSamples)
        : base(SetUpCost(model.Dual!.Vectors, quick.Chunks!))
    {
        (_model, _shape, _quick, MostSamples) = (model, shape, quick, mostSamples);
        _indexes = new ChunkIndex?[model.Header.ScoreCount];
        _table = new(() => new EntryTable(model.Dual!, shape.FeatureCount, Lanes));
    }

    public override int MostSamples { get; }

    public override int Lanes => LaneCount;

    // Three quarters full, the lanes beat lone samples even on a dense model, which gains least.
    public override int FewestSamples => 12;

    private static int LaneCount => Vector512.IsHardwareAccelerated ? WideLanes<float>.Count : PortableLanes<float>.Count;

    /// <summary>Null if blocks would not pay. They need a single-precision table, whose rounding terms they share.</summary>
    public static BlockPlan? For(PreparedModel model, TShape shape, RowTable? quick)
    {
        SupportVectors vectors = model.Dual!.Vectors;
        long bytesPerSample = (sizeof(double) * (long)vectors.Count) + (BytesPerFeature * (long)shape.FeatureCount);
        int most = (int)Math.Min(LargestBlock, MostBytesPerThread / bytesPerSample) & -LaneCount;
        bool pays = vectors.EntryCount >= FewestEntries && shape.LabelCount <= MostLabels && most >= 2 * LaneCount;
        return pays && quick is { Chunks: { } chunks } && chunks.Values.Span.Length / LaneCount <= ChunkIndex.MostChunks
            ? new KernelBlockPlan<TKernel, TShape>(model, shape, quick, most)
            : null;
    }

    public override BlockBounder CreateBounder()
    {
        (TKernel kernel, EntryTable table) = (TKernel.Of(_shape), _table.Value);
        return Vector512.IsHardwareAccelerated
            ? new KernelBlock<TKernel, WideLanes<float>, WideLanes<double>>(_model, kernel, table, _quick, _indexes, MostSamples)
            : new KernelBlock<TKernel, PortableLanes<float>, PortableLanes<double>>(
                _model,
                kernel,
                table,
                _quick,
                _indexes,
                MostSamples
            );
    }

    /// <summary>The time to compile the loops and build the table, over the time that they save on one prediction.</summary>
    private static long SetUpCost(SupportVectors vectors, SingleChunks chunks)
    {
        // Nanoseconds on one core with AVX-512. Only their proportions matter.
        const double ToCompile = 35e6,
            ToBuildEntry = 20,
            AlonePerValue = 0.05,
            InBlockPerEntry = 0.03,
            SavedPerVector = 5;
        double saved = (AlonePerValue * chunks.Values.Span.Length) - (InBlockPerEntry * vectors.EntryCount);
        return (long)((ToCompile + (ToBuildEntry * vectors.EntryCount)) / (saved + (SavedPerVector * vectors.Count)));
    }
}
