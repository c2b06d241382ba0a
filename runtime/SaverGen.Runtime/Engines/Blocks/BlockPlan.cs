using SaverGen.Bounds;
using SaverGen.Models;
using SaverGen.Regions;

namespace SaverGen.Engines.Blocks;

/// <summary>
/// An engine's way to handle a block: many samples that share one pass over the model. It is shared; each thread takes its
/// own bounder. Blocks change only the speed. Whatever one leaves undecided is done again for that sample alone.
/// </summary>
/// <param name="setUpCost">How many predictions in blocks it takes to repay getting the first one ready.</param>
internal abstract class BlockPlan(long setUpCost)
{
    // A verdict repays as much as this many predictions. It saves more than that, but also takes more to set up.
    private const int PredictsPerVerify = 4;

    private long _unpaid = setUpCost;

    /// <summary>The most samples in a block. It is a multiple of <see cref="Lanes"/>.</summary>
    public abstract int MostSamples { get; }

    /// <summary>Samples are handled this many at a time, so part of such a group costs as much as the whole.</summary>
    public abstract int Lanes { get; }

    /// <summary>A smaller block is slower than its samples would be alone.</summary>
    public abstract int FewestSamples { get; }

    /// <summary>
    /// Notes that more samples are to be classified or verified, and says whether blocks are worth setting up by now.
    /// </summary>
    public bool IsWorthStarting(long samples, bool verifies) =>
        Interlocked.Add(ref _unpaid, -samples * (verifies ? PredictsPerVerify : 1)) <= 0;

    public abstract BlockBounder CreateBounder();
}

/// <summary>
/// One thread's bounds for a block. A sample is named by its place in the block, and its bounds depend neither on that
/// place nor on the other samples. Each holds the exact value, and the one that <c>Predict</c> goes by.
/// </summary>
internal abstract class BlockBounder
{
    public abstract void SetPoint(int place, ReadOnlySpan<double> point);

    /// <summary>Passes over the model for the first <paramref name="count"/> points.</summary>
    public abstract void EnclosePoints(int count, CancellationToken cancellation);

    /// <summary>A goal's bound at a point. Points and boxes share their memory, so setting one forgets the other.</summary>
    public abstract Interval BoundAtPoint(int place, Goal goal);

    /// <summary>Takes a box, which must not change while its goals are bounded.</summary>
    public abstract void SetBox(int place, FeatureRegion box);

    /// <summary>Passes over the model for the first <paramref name="count"/> boxes.</summary>
    public abstract void EncloseBoxes(int count, CancellationToken cancellation);

    /// <summary>About a goal's value at the centre of a box. Nothing rests on it.</summary>
    public abstract double Guess(int place, Goal goal);

    /// <summary>
    /// Gives one kind of bound on a goal over some of the boxes, well enough for its sign. A bound is null where it comes too close to
    /// zero to say what <see cref="Bounder.Bound"/> would.
    /// </summary>
    public abstract void Bound(Goal goal, Domain domain, ReadOnlySpan<int> places, Span<Interval?> bounds);
}
