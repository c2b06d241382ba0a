using SaverGen.Engines.Blocks;

namespace SaverGen.Verification;

/// <summary>What a thread does with a block of consecutive samples.</summary>
internal enum BlockUse
{
    /// <summary>It handles them one by one.</summary>
    OneByOne,

    /// <summary>It handles them together, and then any that are left, one by one.</summary>
    Together,

    /// <summary>It settles together those that are easy. The rest may be slow, so all the threads share them.</summary>
    EasyFirst,
}

/// <summary>How a list of samples is cut into blocks for the threads. It changes no result.</summary>
internal readonly record struct Schedule(int BlockSize, BlockUse Use)
{
    // A prediction can cost less than taking a unit of work from under another core.
    private const int PredictionsAtATime = 64;

    /// <summary>One sample can cost a thousand times another, so without blocks threads take them one at a time.</summary>
    public static Schedule Singly => new(1, BlockUse.OneByOne);

    /// <param name="plan">The engine's blocks, if it has any.</param>
    /// <param name="method">The method, or null to predict.</param>
    /// <param name="samples">How many samples there are.</param>
    /// <param name="threads">How many threads will share them.</param>
    public static Schedule Of(BlockPlan? plan, Method? method, int samples, int threads)
    {
        int share = Parts(samples, threads);
        if (plan is null || share < plan.FewestSamples || !plan.IsWorthStarting(samples, verifies: method is not null))
        {
            return method is null ? new(Math.Clamp(share, 1, PredictionsAtATime), BlockUse.OneByOne) : Singly;
        }

        // Each thread gets as many blocks as the next, of about one size.
        int size = Parts(share, Parts(share, plan.MostSamples));
        return new(Parts(size, plan.Lanes) * plan.Lanes, method == Method.Refined ? BlockUse.EasyFirst : BlockUse.Together);
    }

    /// <summary>How many parts of at most <paramref name="size"/> it takes to make up <paramref name="count"/>.</summary>
    public static int Parts(int count, int size) => (int)(((long)count + size - 1) / size);
}
