using SaverGen.Engines;
using SaverGen.Models;
using SaverGen.Proofs;

namespace SaverGen.Verification;

/// <summary>
/// One thread's path from a block of samples to their votes or verdicts. It is a short cut, and leaves null whatever needs
/// the path of a lone sample: a faulty sample and those after it, or one that has to be refined.
/// </summary>
internal sealed class BlockVerifier(Engine engine, ThreadVerifier alone)
{
    private readonly BlockProof _block = new(engine);

    /// <param name="samples">Gives the sample at each place in the block.</param>
    /// <param name="votes">As long as the block.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void Classify(Func<int, double[]> samples, Span<Vote?> votes, CancellationToken cancellation)
    {
        Start(samples, _ => null, votes.Length, cancellation);
        for (int place = 0; place < _block.Count; place++)
        {
            votes[place] = _block[place].Vote;
        }
    }

    /// <param name="samples">Gives the sample at each place in the block.</param>
    /// <param name="regions">Gives the region around it.</param>
    /// <param name="options">The method.</param>
    /// <param name="verdicts">As long as the block.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void Verify(
        Func<int, double[]> samples,
        Func<int, Perturbation?> regions,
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

        Start(samples, regions, verdicts.Length, cancellation);
        _block.BoundOwnDuels(method, cancellation);

        // A search follows the order in which a lone sample's bounds rank its rivals, so a sample to refine starts again alone.
        bool refines = method == Method.Refined;
        if (!refines)
        {
            _block.BoundOtherDuels(method, cancellation);
        }

        for (int place = 0; place < _block.Count; place++)
        {
            BlockSample sample = _block[place];
            if (!refines || (sample.IsProved && !sample.Vote.IsDraw))
            {
                verdicts[place] = alone.Verify(sample.Values, sample.Perturbation, method, options, cancellation, sample);
            }
        }
    }

    private void Start(Func<int, double[]> samples, Func<int, Perturbation?> regions, int count, CancellationToken cancellation)
    {
        _block.Clear();
        while (_block.Count < count && _block.TryAdd(samples(_block.Count), regions(_block.Count))) { }

        _block.Classify(cancellation);
    }
}
