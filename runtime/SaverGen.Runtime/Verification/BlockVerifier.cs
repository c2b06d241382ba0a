using System.Collections.Concurrent;
using SaverGen.Bounds;
using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Votes;

namespace SaverGen.Verification;

/// <summary>
/// The path from a block of samples to their votes or verdicts, for any thread. It is a fast path, and leaves null whatever needs
/// the path of a lone sample: a faulty sample and those after it, or one that has to be refined.
/// </summary>
internal sealed class BlockVerifier(Engine engine, ThreadLocal<ThreadVerifier> alone)
{
    // A block takes megabytes, so there are only as many as have been in use at once.
    private readonly ConcurrentStack<BlockProof> _spare = new();

    /// <param name="samples">Gives the sample at each place in the block.</param>
    /// <param name="votes">As long as the block.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void Classify(Func<int, double[]> samples, Span<Vote?> votes, CancellationToken cancellation)
    {
        BlockProof block = Fill(samples, _ => null, votes.Length);
        block.Classify(cancellation);
        for (int place = 0; place < block.Count; place++)
        {
            votes[place] = block[place].Vote;
        }

        _spare.Push(block);
    }

    /// <param name="samples">Gives the sample at each place in the block.</param>
    /// <param name="regions">Gives the region around it.</param>
    /// <param name="options">The method.</param>
    /// <param name="verdicts">As long as the block.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void Verify(
        Func<int, double[]> samples,
        Func<int, Perturbation> regions,
        VerifyOptions options,
        Span<Verdict?> verdicts,
        CancellationToken cancellation
    )
    {
        Method method = options.Method;
        if (!method.IsKnown)
        {
            return;
        }

        BlockProof block = Fill(samples, place => regions(place), verdicts.Length);
        block.BoundOwnDuels(method, cancellation);

        // A search follows the order in which a lone sample's bounds rank its rivals, so a sample to refine starts again alone.
        bool refines = method == Method.Refined;
        if (!refines)
        {
            block.BoundOtherDuels(method, cancellation);
            block.Classify(cancellation);
        }

        for (int place = 0; place < block.Count; place++)
        {
            BlockSample sample = block[place];
            if (!refines || (sample.IsProved && sample.Vote is { IsDraw: false }))
            {
                verdicts[place] = alone.Value!.Verify(sample.Values, sample.Perturbation, method, options, cancellation, sample);
            }
        }

        _spare.Push(block);
    }

    private BlockProof Fill(Func<int, double[]> samples, Func<int, Perturbation?> regions, int count)
    {
        BlockProof block = _spare.TryPop(out BlockProof? spare) ? spare : new BlockProof(engine);
        block.Clear();
        while (block.Count < count && block.TryAdd(samples(block.Count), regions(block.Count))) { }

        return block;
    }
}
