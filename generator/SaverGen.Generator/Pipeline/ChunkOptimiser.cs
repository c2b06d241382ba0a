using SaverGen.Models;

namespace SaverGen.Generator.Pipeline;

/// <summary>
/// Improves on <see cref="FeatureOrder"/>'s greedy order, by swapping features between chunks while that leaves fewer
/// chunks to read. It takes as long as parsing the model, which a build can afford and a load at run time cannot.
/// </summary>
internal static class ChunkOptimiser
{
    private const int MostSweeps = 8;

    public static PreparedModel Improve(PreparedModel model, CancellationToken cancellation)
    {
        int features = model.Header.FeatureCount;
        if (model.Dual is not { } dual || features is <= FeatureOrder.ChunkWidth or > FeatureOrder.MostFeaturesToGroup)
        {
            return model;
        }

        ulong[][] presence = Presence.Of(dual.Vectors.Matrix, features);
        int[] order = [.. Enumerable.Range(0, features).OrderBy(feature => dual.FeaturePlaces[feature])];

        // Narrower processors read half or a quarter of a chunk at a time, so each level is then arranged within the last.
        for (int width = FeatureOrder.ChunkWidth, span = features; width >= 4; span = width, width /= 2)
        {
            for (int sweep = 0; sweep < MostSweeps && Sweep(order, presence, width, span, cancellation);)
            {
                sweep++;
            }
        }

        int[] places = [.. Enumerable.Range(0, features).OrderBy(place => order[place])];
        return model with
        {
            Dual = dual with { FeaturePlaces = places, ChunkCount = FeatureOrder.CountChunks(dual.Vectors.Matrix, places) },
        };
    }

    /// <summary>Tries each swap between chunks of this width that lie in one span, and returns whether any helped.</summary>
    private static bool Sweep(int[] order, ulong[][] presence, int width, int span, CancellationToken cancellation)
    {
        // For each place, the rows that need its chunk because of the other features in it.
        ulong[][] others = [.. order.Select((_, place) => Others(place))];
        int[] costs = [.. order.Select((feature, place) => Union(others[place], presence[feature]))];
        bool helped = false;
        for (int a = 0; a < order.Length; a++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int b = ((a / width) + 1) * width; b < Math.Min(((a / span) + 1) * span, order.Length); b++)
            {
                if (Union(others[a], presence[order[b]]) + Union(others[b], presence[order[a]]) < costs[a] + costs[b])
                {
                    (order[a], order[b], helped) = (order[b], order[a], true);
                    foreach (int place in Chunk(a).Concat(Chunk(b)))
                    {
                        others[place] = Others(place);
                        costs[place] = Union(others[place], presence[order[place]]);
                    }
                }
            }
        }

        return helped;

        IEnumerable<int> Chunk(int place) => Enumerable.Range(place / width * width, width).Where(member => member < order.Length);

        ulong[] Others(int place)
        {
            ulong[] rows = new ulong[presence[0].Length];
            foreach (int member in Chunk(place).Where(member => member != place))
            {
                for (int word = 0; word < rows.Length; word++)
                {
                    rows[word] |= presence[order[member]][word];
                }
            }

            return rows;
        }
    }

    private static int Union(ulong[] left, ulong[] right)
    {
        int count = 0;
        for (int word = 0; word < left.Length; word++)
        {
            count += Presence.Count(left[word] | right[word]);
        }

        return count;
    }
}
