using SaverGen.Models;

namespace SaverGen.Generator.Pipeline;

/// <summary>
/// Improves on <see cref="FeatureOrder"/>'s greedy order, by swapping features between chunks while that leaves fewer
/// chunks to read. It takes as long as parsing the model, which a build can afford and a load at run time cannot.
/// </summary>
internal static class ChunkOptimiser
{
    // Passes stop when no swap helps. This limit keeps a build short when they go on helping a little.
    private const int MostPasses = 8;

    // A quarter of a chunk: the fewest features that any processor reads at a time.
    private const int NarrowestWidth = 4;

    public static PreparedModel Improve(PreparedModel model, CancellationToken cancellation)
    {
        int features = model.Header.FeatureCount;
        if (model.Dual is not { } dual || features is <= FeatureOrder.ChunkWidth or > FeatureOrder.MostFeaturesToGroup)
        {
            return model;
        }

        ulong[][] bitsets = FeatureBitsets.Of(dual.Vectors.Matrix, features);
        int[] order = [.. Enumerable.Range(0, features).OrderBy(feature => dual.FeaturePlaces[feature])];

        // Narrower processors read half or a quarter of a chunk at a time, so the features are then arranged into
        // halves within each chunk, and into quarters within each half. The span is the width of the level before.
        for (int width = FeatureOrder.ChunkWidth, span = features; width >= NarrowestWidth; span = width, width /= 2)
        {
            bool helped = true;
            for (int pass = 0; helped && pass < MostPasses; pass++)
            {
                helped = TrySwaps(order, bitsets, width, span, cancellation);
            }
        }

        int[] places = [.. Enumerable.Range(0, features).OrderBy(place => order[place])];
        return model with
        {
            Dual = dual with { FeaturePlaces = places, ChunkCount = FeatureOrder.CountChunks(dual.Vectors.Matrix, places) },
        };
    }

    /// <summary>Tries each swap between chunks of this width that lie in one span, and returns whether any helped.</summary>
    private static bool TrySwaps(int[] order, ulong[][] bitsets, int width, int span, CancellationToken cancellation)
    {
        // For each place, the support vectors that need its chunk because of the other features in it. Its cost is how
        // many need the chunk in all.
        ulong[][] others = [.. order.Select((_, place) => Others(place))];
        int[] costs = [.. order.Select((feature, place) => CountUnion(others[place], bitsets[feature]))];
        bool helped = false;
        for (int a = 0; a < order.Length; a++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int b = ((a / width) + 1) * width; b < Math.Min(((a / span) + 1) * span, order.Length); b++)
            {
                if (CountUnion(others[a], bitsets[order[b]]) + CountUnion(others[b], bitsets[order[a]]) < costs[a] + costs[b])
                {
                    (order[a], order[b], helped) = (order[b], order[a], true);
                    foreach (int place in Chunk(a).Concat(Chunk(b)))
                    {
                        others[place] = Others(place);
                        costs[place] = CountUnion(others[place], bitsets[order[place]]);
                    }
                }
            }
        }

        return helped;

        IEnumerable<int> Chunk(int place) => Enumerable.Range(place / width * width, width).Where(member => member < order.Length);

        ulong[] Others(int place)
        {
            ulong[] rows = new ulong[bitsets[0].Length];
            foreach (int member in Chunk(place).Where(member => member != place))
            {
                for (int word = 0; word < rows.Length; word++)
                {
                    rows[word] |= bitsets[order[member]][word];
                }
            }

            return rows;
        }
    }

    private static int CountUnion(ulong[] left, ulong[] right)
    {
        int count = 0;
        for (int word = 0; word < left.Length; word++)
        {
            count += FeatureBitsets.CountBits(left[word] | right[word]);
        }

        return count;
    }
}
